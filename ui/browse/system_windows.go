package browse

import (
	"io/fs"
	"syscall"

	"golang.org/x/sys/windows"

	"alcance/text"
)

// userFolders asks Windows, since OneDrive and the user may have moved them.
func userFolders(string) (desktop, documents, downloads string) {
	find := func(id *windows.KNOWNFOLDERID) string {
		path, _ := windows.KnownFolderPath(id, windows.KF_FLAG_DONT_VERIFY) // one that is missing is not offered
		return path
	}
	return find(windows.FOLDERID_Desktop), find(windows.FOLDERID_Documents), find(windows.FOLDERID_Downloads)
}

// drives touches no network drive, which would take many seconds if it were out of reach.
func drives(l text.Language) (all []place) {
	present, _ := windows.GetLogicalDrives() // paths can still be typed
	for i := range 26 {
		if present&(1<<i) == 0 {
			continue
		}
		letter := string(rune('A'+i)) + ":"
		root, name := windows.StringToUTF16Ptr(letter+`\`), l.Sayf("Network")
		if windows.GetDriveType(root) != windows.DRIVE_REMOTE {
			var label [windows.MAX_PATH + 1]uint16
			if windows.GetVolumeInformation(root, &label[0], uint32(len(label)), nil, nil, nil, nil, 0) == windows.ERROR_NOT_READY {
				continue // a card reader with no card
			}
			name = windows.UTF16ToString(label[:])
		}
		if name == "" {
			name = l.Sayf("Disk")
		}
		all = append(all, drive(name+" ("+letter+")", letter+`\`))
	}
	return all
}

// markedHidden keeps a folder that is only marked as the system's, as some that are synchronised are.
func markedHidden(entry fs.DirEntry) bool {
	info, err := entry.Info()
	if err != nil {
		return false
	}
	marks := uint32(windows.FILE_ATTRIBUTE_HIDDEN)
	if !entry.IsDir() {
		marks |= windows.FILE_ATTRIBUTE_SYSTEM
	}
	data, ok := info.Sys().(*syscall.Win32FileAttributeData)
	return ok && data.FileAttributes&marks != 0
}
