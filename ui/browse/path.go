package browse

import (
	"os"
	"path/filepath"
	"strings"
)

// resolve returns the path that some typing means in a folder. It may be in quotes, as Windows's "Copy as path" gives it.
func resolve(folder, typed string) string {
	name := strings.TrimSpace(typed)
	if len(name) >= 2 && name[0] == '"' && name[len(name)-1] == '"' {
		name = name[1 : len(name)-1]
	}
	name = filepath.FromSlash(name)
	const separator = string(filepath.Separator)
	home, err := os.UserHomeDir()
	switch volume := filepath.VolumeName(name); {
	case err == nil && strings.HasPrefix(name+separator, "~"+separator):
		return filepath.Join(home, name[1:])
	case volume != "" && volume == name: // D: or \\server\share
		return volume + separator
	case filepath.IsAbs(name):
		return filepath.Clean(name)
	case strings.HasPrefix(name, separator): // from the root of the folder's drive
		return filepath.Clean(filepath.VolumeName(folder) + name)
	}
	return filepath.Join(folder, name)
}

// firstFolder returns where to start if nothing has been opened yet: the working folder, unless that is only where a
// menu starts programs, such as the program's own.
func firstFolder() string {
	working, _ := os.Getwd() // failing that, the dialog says why its list is empty
	program, _ := os.Executable()
	system := os.Getenv("SystemRoot")
	inSystem := system != "" && strings.HasPrefix(strings.ToLower(working), strings.ToLower(system))
	if !inSystem && !strings.EqualFold(working, filepath.Dir(program)) {
		return working
	}
	home, _ := os.UserHomeDir()
	if _, documents, _ := userFolders(home); isDirectory(documents) {
		return documents
	}
	return working
}

func isDirectory(path string) bool {
	info, err := os.Stat(path)
	return err == nil && info.IsDir()
}
