// Package safefile writes files so that a failure or a crash leaves the old one whole.
package safefile

import (
	"bufio"
	"crypto/rand"
	"errors"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"runtime"
	"strings"

	"alcance/internal/lockfile"
	"alcance/text"
)

// Write replaces the file at path with what write produces.
func Write(path string, write func(io.Writer) error) error {
	return Replace(path, func(temporary string) error {
		file, err := os.OpenFile(temporary, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
		if err != nil {
			return err
		}
		buffered := bufio.NewWriterSize(file, 1<<16)
		err = write(buffered)
		if err == nil {
			err = buffered.Flush()
		}
		return errors.Join(err, file.Close())
	})
}

// Replace has create make a file under a temporary name beside path, then flushes it to the disk and renames it.
// The file keeps the permissions of the one it replaces, and a symbolic link keeps pointing at it. What killed writers
// left in the folder is swept up first.
func Replace(path string, create func(temporary string) error) error {
	return replace(path, create, rename)
}

// replace has commit put the finished file in its place.
func replace(path string, create func(temporary string) error, commit func(temporary, target string) error) error {
	if err := writeBeside(resolve(path), create, commit); err != nil {
		return unwritable(path, err)
	}
	return nil
}

func unwritable(path string, err error) error {
	return text.New("%s: cannot be written: %s", path, Cause(err))
}

// Check returns the error that writing at path would end in, as far as that can be told without writing.
func Check(path string) error {
	err := checkPlace(path)
	if err == nil {
		err = patiently(func() error { return checkNotOpen(path) })
	}
	if err != nil {
		return unwritable(path, err)
	}
	return nil
}

func checkPlace(path string) error {
	name := filepath.Base(path) // on Windows a colon in it would hide the contents in a stream of another file
	if runtime.GOOS == "windows" && (strings.ContainsAny(name, `<>:"|?*`) || !filepath.IsLocal(name)) {
		return text.New(`Windows allows none of < > : " | ? * in a name, and no device's name such as CON`)
	}
	if old, err := os.Stat(path); err == nil && !IsPlain(old) {
		return text.New("it is not a plain file")
	}
	if folder, err := os.Stat(filepath.Dir(path)); err != nil || !folder.IsDir() {
		return text.New("its folder does not exist")
	}
	return nil
}

// IsPlain reports whether a file holds data, unlike a folder, a pipe or a device. Those that OneDrive keeps are plain,
// though Go may call them irregular.
func IsPlain(info fs.FileInfo) bool { return info.Mode().Type()&^fs.ModeIrregular == 0 }

// resolve follows symbolic links, if path leads to a file.
func resolve(path string) string {
	if target, err := filepath.EvalSymlinks(path); err == nil {
		return target
	}
	return path
}

func writeBeside(path string, create func(temporary string) error, commit func(temporary, target string) error) error {
	if err := checkPlace(path); err != nil {
		return err
	}
	// An absolute name can never be taken for one of GDAL's special ones.
	folder, err := filepath.Abs(filepath.Dir(path))
	if err != nil {
		return err
	}
	Sweep(path)
	stem := temporaryStem(folder, rand.Text())
	lock, _ := lockfile.Acquire(stem + lockExtension) // with no lock, the file's youth keeps it from being swept up
	defer lock.Release()
	temporary := stem + filepath.Ext(path)
	defer os.Remove(temporary)
	if err := create(temporary); err != nil {
		return err
	}
	if err := flush(temporary); err != nil {
		return err
	}
	if old, err := os.Stat(path); err == nil {
		_ = os.Chmod(temporary, old.Mode().Perm()) // some file systems have no permissions
	}
	return commit(temporary, path)
}

func flush(path string) error {
	file, err := openPatiently(path, os.O_RDWR)
	if err != nil {
		return err
	}
	return errors.Join(file.Sync(), file.Close())
}

// Cause returns a file system error without the operation and path that the system puts before it.
func Cause(err error) error {
	var message text.Message
	var pathErr *fs.PathError
	var linkErr *os.LinkError
	switch {
	case errors.As(err, &message):
		return err
	case isHeld(err):
		return text.New("it is open in another program, such as Excel or QGIS: close it there and try again")
	case errors.Is(err, fs.ErrNotExist), isMisnamed(err):
		return text.New("there is no such file")
	case errors.Is(err, fs.ErrPermission):
		return text.New("permission is denied")
	case errors.As(err, &pathErr):
		return pathErr.Err
	case errors.As(err, &linkErr):
		return linkErr.Err
	}
	return err
}

// Same reports whether two paths name one file.
func Same(a, b string) bool {
	infoA, errA := os.Stat(a)
	infoB, errB := os.Stat(b)
	if errA == nil && errB == nil {
		return os.SameFile(infoA, infoB)
	}
	absA, _ := filepath.Abs(a)
	absB, _ := filepath.Abs(b)
	between, err := filepath.Rel(absA, absB) // on Windows it ignores case
	return err == nil && between == "."
}
