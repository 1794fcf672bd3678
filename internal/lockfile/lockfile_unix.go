//go:build unix

package lockfile

import (
	"errors"
	"os"
	"syscall"
)

func createLocked(path string) (*os.File, error) {
	for {
		file, err := openLocked(path, true)
		if err != nil || isAt(file, path) {
			return file, err
		}
		_ = file.Close() // its last owner removed it after it was opened here
	}
}

func isAt(file *os.File, path string) bool {
	opened, err := file.Stat()
	if err != nil {
		return true // there is no telling, and trying again would not help
	}
	named, err := os.Stat(path)
	return !errors.Is(err, os.ErrNotExist) && (err != nil || os.SameFile(opened, named))
}

func openLocked(path string, create bool) (*os.File, error) {
	flags := os.O_RDWR | syscall.O_NOFOLLOW
	if create {
		flags |= os.O_CREATE
	}
	file, err := os.OpenFile(path, flags, 0o666)
	if err != nil {
		return nil, err
	}
	err = syscall.Flock(int(file.Fd()), syscall.LOCK_EX|syscall.LOCK_NB)
	if err == nil {
		return file, nil
	}
	if errors.Is(err, syscall.EWOULDBLOCK) {
		return nil, errors.Join(ErrHeld, file.Close())
	}
	if create {
		_ = os.Remove(path) // this file system has no locks, so the file would say nothing
	}
	return nil, errors.Join(err, file.Close())
}

// removeAndClose removes first, so that it cannot remove a lock that another has just taken.
func removeAndClose(file *os.File) {
	_ = os.Remove(file.Name()) // one that stays is swept up later
	_ = file.Close()           // nothing was written
}
