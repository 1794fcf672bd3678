// Package lockfile tells a living process's files from a dead one's. A lock is an empty file that the system holds for
// its owner and lets go however that process ends, so, unlike a process id, it cannot come to stand for another.
package lockfile

import (
	"errors"
	"os"
)

// ErrHeld tells that a lock has another owner, which may be in this process.
var ErrHeld = errors.New("the file is in use")

// A Lock is held until it is released or its process ends.
type Lock struct{ file *os.File }

// Acquire takes the lock at path without waiting, and creates its file if there is none.
func Acquire(path string) (*Lock, error) {
	file, err := createLocked(path)
	if err != nil {
		return nil, err
	}
	return &Lock{file}, nil
}

// Release removes the lock's file and lets it go. A nil Lock has nothing to release.
func (l *Lock) Release() {
	if l != nil {
		removeAndClose(l.file)
	}
}

// Probe returns nil if the lock at path has lost its owner, ErrHeld if it has one, and fs.ErrNotExist if there is none.
func Probe(path string) error {
	file, err := openLocked(path, false)
	if err != nil {
		return err
	}
	return file.Close()
}
