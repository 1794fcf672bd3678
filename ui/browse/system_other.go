//go:build !windows

package browse

import (
	"io/fs"
	"os"
	"path/filepath"
	"regexp"

	"fyne.io/fyne/v2/theme"

	"alcance/text"
)

func userFolders(home string) (desktop, documents, downloads string) {
	return userFolder(home, "DESKTOP", "Desktop"), userFolder(home, "DOCUMENTS", "Documents"),
		userFolder(home, "DOWNLOAD", "Downloads")
}

// userFolder returns a folder of the user's. Linux desktops name them in the user's language, and list them in a file.
func userFolder(home, key, usual string) string {
	config, _ := os.UserConfigDir()
	listed, _ := os.ReadFile(filepath.Join(config, "user-dirs.dirs")) // without it, the usual name holds
	found := regexp.MustCompile(`(?m)^XDG_` + key + `_DIR="(\$HOME)?(/.+)"`).FindStringSubmatch(string(listed))
	switch {
	case found == nil:
		return filepath.Join(home, usual)
	case found[1] == "":
		return found[2]
	}
	return filepath.Join(home, found[2])
}

func drives(l text.Language) []place {
	all := []place{{l.Sayf("Computer"), "/", theme.ComputerIcon()}}
	home, _ := os.UserHomeDir()
	for _, mounts := range []string{"/Volumes", "/media/" + filepath.Base(home), "/run/media/" + filepath.Base(home)} {
		mounted, _ := os.ReadDir(mounts) // a system has one of these at most
		for _, entry := range mounted {
			if path := filepath.Join(mounts, entry.Name()); isDirectory(path) {
				all = append(all, drive(entry.Name(), path))
			}
		}
	}
	return all
}

func markedHidden(fs.DirEntry) bool { return false }
