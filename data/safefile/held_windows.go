package safefile

import (
	"errors"

	"golang.org/x/sys/windows"
)

// isHeld reports whether an error comes of another program's having the file open.
func isHeld(err error) bool {
	return errors.Is(err, windows.ERROR_SHARING_VIOLATION) || errors.Is(err, windows.ERROR_LOCK_VIOLATION) ||
		errors.Is(err, windows.ERROR_USER_MAPPED_FILE)
}

// isMisnamed reports whether an error comes of a name that no file can have, such as *.hgt.
func isMisnamed(err error) bool { return errors.Is(err, windows.ERROR_INVALID_NAME) }

// checkNotOpen returns an error that isHeld, or nil. It asks for the file to itself, which any other user prevents.
func checkNotOpen(path string) error {
	name, err := windows.UTF16PtrFromString(path)
	if err != nil {
		return err
	}
	handle, err := windows.CreateFile(name, windows.GENERIC_READ, 0, nil, windows.OPEN_EXISTING, 0, 0)
	switch {
	case err == nil:
		return windows.CloseHandle(handle)
	case isHeld(err):
		return err
	}
	return nil
}
