package browse

import (
	"io/fs"
	"os"
	"slices"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/theme"

	"alcance/text"
)

// A place is a folder that is one click away.
type place struct {
	name, path string
	icon       fyne.Resource
}

func drive(name, path string) place { return place{name, path, theme.StorageIcon()} }

// places returns those of the usual folders that exist, and the drives.
func places(l text.Language) []place {
	home, err := os.UserHomeDir()
	if err != nil {
		return drives(l)
	}
	desktop, documents, downloads := userFolders(home)
	usual := []place{
		{l.Sayf("Home"), home, theme.HomeIcon()},
		{l.Sayf("Desktop"), desktop, theme.DesktopIcon()},
		{l.Sayf("Documents"), documents, theme.DocumentIcon()},
		{l.Sayf("Downloads"), downloads, theme.DownloadIcon()},
	}
	return append(slices.DeleteFunc(usual, func(p place) bool { return !isDirectory(p.path) }), drives(l)...)
}

// sizeOf writes a file's size, and nothing for a folder.
func sizeOf(l text.Language, info fs.FileInfo) string {
	switch size := float64(info.Size()); {
	case info.IsDir():
		return ""
	case size < 1000:
		return l.Sayf("%.0f B", size)
	case size < 999_500:
		return l.Sayf("%.0f kB", size/1e3)
	case size < 999_950_000:
		return l.Sayf("%.1f MB", size/1e6)
	default:
		return l.Sayf("%.1f GB", size/1e9)
	}
}

// dateOf writes when a file was last changed.
func dateOf(l text.Language, info fs.FileInfo) string {
	if l == text.Portuguese {
		return info.ModTime().Format("02/01/2006 15:04")
	}
	return info.ModTime().Format("2006-01-02 15:04")
}
