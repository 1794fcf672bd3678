package safefile

import (
	"errors"
	"io/fs"
	"os"
	"time"
)

// patiently repeats a step for as long as a virus scanner or an indexer may hold its file, which on Windows keeps
// others from it.
func patiently(step func() error) error {
	const patience = 2 * time.Second // about the sum of the pauses
	err := step()
	for pause := time.Millisecond; isHeld(err) && pause < patience; pause *= 2 {
		time.Sleep(pause)
		err = step()
	}
	return err
}

func openPatiently(path string, flag int) (file *os.File, err error) {
	err = patiently(func() error {
		file, err = os.OpenFile(path, flag, 0)
		return err
	})
	return file, err
}

// rename puts a file in another's place. Where that one is open, Windows says only that access is denied.
func rename(from, to string) error {
	return patiently(func() error {
		err := os.Rename(from, to)
		if !errors.Is(err, fs.ErrPermission) {
			return err
		}
		if held := checkNotOpen(to); held != nil {
			return held
		}
		return os.Rename(from, to) // it may have been closed in between
	})
}
