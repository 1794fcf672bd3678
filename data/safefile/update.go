package safefile

import (
	"crypto/sha256"
	"encoding/base32"
	"encoding/hex"
	"errors"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"time"

	"alcance/internal/lockfile"
	"alcance/text"
)

// A Digest is the SHA-256 of a file, in hexadecimal. Unlike a time and a size, it changes just when the contents do.
type Digest string

// DigestOf reads a file and returns its digest.
func DigestOf(path string) (Digest, error) {
	file, err := openPatiently(path, os.O_RDONLY)
	if err != nil {
		return "", err
	}
	defer file.Close()
	sum := sha256.New()
	if _, err := io.Copy(sum, file); err != nil {
		return "", err
	}
	return Digest(hex.EncodeToString(sum.Sum(nil))), nil
}

// A ChangedError tells that a file is no longer the one that its writer knew.
type ChangedError struct {
	// Modified is when the file was last written.
	Modified time.Time
}

func (e ChangedError) Error() string { return e.Message().String() }

// Message returns the error in a form that can be translated.
func (ChangedError) Message() text.Message {
	return text.New("it was changed by another window or program, and was left as it is")
}

// Update is Replace as a compare-and-swap: if there is a file at path whose digest is not known, that is left alone and
// the error is a ChangedError. An empty known matches any file. Update returns the new file's digest.
func Update(path string, known Digest, create func(temporary string) error) (Digest, error) {
	var written Digest
	err := replace(path, create, func(temporary, target string) (err error) {
		written, err = DigestOf(temporary)
		if err != nil {
			return err
		}
		turn := takeTurn(target)
		defer turn.Release()
		if err := checkUnchanged(target, known); err != nil {
			return err
		}
		return rename(temporary, target)
	})
	if err != nil {
		return "", err
	}
	return written, nil
}

// takeTurn keeps other updates of a file from coming between the comparison and the swap. It returns nil where there
// are no locks, or if their owner hangs.
func takeTurn(path string) *lockfile.Lock {
	const patience, pause = 10 * time.Second, 5 * time.Millisecond
	name := sha256.Sum256([]byte(filepath.Base(path)))
	lockPath := temporaryStem(filepath.Dir(path), base32.StdEncoding.EncodeToString(name[:])) + lockExtension
	for start := time.Now(); time.Since(start) < patience; time.Sleep(pause) {
		lock, err := lockfile.Acquire(lockPath)
		if !errors.Is(err, lockfile.ErrHeld) {
			return lock
		}
	}
	return nil
}

func checkUnchanged(path string, known Digest) error {
	info, err := os.Stat(path)
	if known == "" || errors.Is(err, fs.ErrNotExist) {
		return nil
	}
	if err != nil {
		return err
	}
	present, err := DigestOf(path)
	if err == nil && present != known {
		return ChangedError{Modified: info.ModTime()}
	}
	return err
}
