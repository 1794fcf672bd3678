package lockfile

import (
	"errors"
	"os"
	"syscall"
	"time"
)

const sharingViolation = syscall.Errno(32)

// createLocked tries again where it is denied, as it is for the moment in which the last owner removes the file.
func createLocked(path string) (*os.File, error) {
	const retries, pause = 10, 5 * time.Millisecond
	for try := 0; ; try++ {
		file, err := openLocked(path, true)
		if try == retries || !errors.Is(err, syscall.ERROR_ACCESS_DENIED) {
			return file, err
		}
		time.Sleep(pause)
	}
}

// openLocked opens the file without sharing it, which is as good as a lock.
func openLocked(path string, create bool) (*os.File, error) {
	name, err := syscall.UTF16PtrFromString(path)
	if err != nil {
		return nil, err
	}
	var mode uint32 = syscall.OPEN_EXISTING
	if create {
		mode = syscall.OPEN_ALWAYS
	}
	handle, err := syscall.CreateFile(name, syscall.GENERIC_READ, 0, nil, mode, syscall.FILE_ATTRIBUTE_NORMAL, 0)
	if errors.Is(err, sharingViolation) {
		return nil, ErrHeld
	}
	if err != nil {
		return nil, err
	}
	return os.NewFile(uintptr(handle), path), nil
}

// removeAndClose closes first, since an open file cannot be removed: nor, then, can one that another has just taken.
func removeAndClose(file *os.File) {
	_ = file.Close()           // nothing was written
	_ = os.Remove(file.Name()) // one that stays is swept up later
}
