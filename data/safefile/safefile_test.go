package safefile

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"
)

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func holding(contents string) func(string) error {
	return func(path string) error { return os.WriteFile(path, []byte(contents), 0o600) }
}

func read(path string) string {
	contents, _ := os.ReadFile(path)
	return string(contents)
}

func names(folder string) []string {
	found, _ := fs.Glob(os.DirFS(folder), "*")
	return found
}

func TestAFailedWriteLeavesOnlyTheOldFile(t *testing.T) {
	folder := t.TempDir()
	path := filepath.Join(folder, "a.csv")
	must(t, Write(path, func(w io.Writer) error { _, err := io.WriteString(w, "old"); return err }))
	err := Write(path, func(w io.Writer) error {
		fmt.Fprint(w, strings.Repeat("new", 1<<16))
		return &fs.PathError{Op: "write", Path: "temporary", Err: errors.New("the disk is full")}
	})
	if fmt.Sprint(err) != path+": cannot be written: the disk is full" || read(path) != "old" || len(names(folder)) != 1 {
		t.Errorf("got %v and the files %v", err, names(folder))
	}
}

func TestReplaceKeepsLinksAndPermissions(t *testing.T) {
	if runtime.GOOS == "windows" {
		t.Skip("Windows has no such permissions, and links are for administrators")
	}
	target, link := filepath.Join(t.TempDir(), "a.csv"), filepath.Join(t.TempDir(), "link.csv")
	must(t, errors.Join(holding("old")(target), os.Chmod(target, 0o640), os.Symlink(target, link)))
	must(t, Replace(link, holding("new")))
	info, err := os.Stat(target)
	if err != nil || info.Mode().Perm() != 0o640 || read(target) != "new" || !Same(link, target) {
		t.Errorf("got %q, %v, %v", read(target), info.Mode(), err)
	}
	if !Same("absent", "./absent") || Same("absent", target) {
		t.Error("files that do not exist are told apart by their paths")
	}
}

func TestErrorsSayWhy(t *testing.T) {
	folder := t.TempDir()
	_, missing := DigestOf(filepath.Join(folder, "absent"))
	for want, err := range map[string]error{
		"it is not a plain file":    Replace(folder, holding("")),
		"its folder does not exist": Replace(filepath.Join(folder, "absent", "a"), holding("")),
		"folder does not exist":     Check(filepath.Join(folder, "absent", "b")),
		"<nil>":                     Check(filepath.Join(folder, "new")),
		"closed pipe":               Cause(&os.LinkError{Err: io.ErrClosedPipe}),
		"there is no such file":     Cause(missing),
		"permission is denied":      Cause(&fs.PathError{Err: fs.ErrPermission}),
		"EOF":                       Cause(io.EOF),
	} {
		if !strings.HasSuffix(fmt.Sprint(err), want) {
			t.Errorf("got %v, want %s", err, want)
		}
	}
}

func TestUpdateLeavesAChangedFileAlone(t *testing.T) {
	path := filepath.Join(t.TempDir(), "a")
	known, err := Update(path, "", holding("abc"))
	if err != nil || !strings.HasPrefix(string(known), "ba7816bf8f01cfea") { // FIPS 180's first example
		t.Fatalf("got %s, %v", known, err)
	}
	before, _ := os.Stat(path)
	_, err = Update(path, known, func(temporary string) error {
		// The other writer comes while this one writes, and keeps the size and the time.
		return errors.Join(holding("xyz")(path), os.Chtimes(path, time.Time{}, before.ModTime()), holding("mine")(temporary))
	})
	changed, ok := errors.AsType[ChangedError](err)
	if !ok || !changed.Modified.Equal(before.ModTime()) || read(path) != "xyz" || !strings.Contains(err.Error(), "another window") {
		t.Errorf("got %q, %v", read(path), err)
	}
	for what, prepare := range map[string]func(string) error{"written again alike": holding("abc"), "removed": os.Remove} {
		must(t, prepare(path))
		if _, err := Update(path, known, holding("mine")); err != nil || read(path) != "mine" {
			t.Errorf("%s: got %q, %v", what, read(path), err)
		}
	}
}

func TestOneOfManyUpdatesAtOnceWins(t *testing.T) {
	const writers = 8
	path := filepath.Join(t.TempDir(), "a")
	known, err := Update(path, "", holding(strings.Repeat("old", 1<<20)))
	must(t, err)
	var written, ended sync.WaitGroup
	var wins atomic.Int32
	written.Add(writers)
	for i := range writers {
		ended.Go(func() {
			_, err := Update(path, known, func(temporary string) error {
				defer written.Wait()
				defer written.Done()
				return holding(fmt.Sprint(i))(temporary)
			})
			if _, changed := errors.AsType[ChangedError](err); !changed {
				wins.Add(1)
			}
		})
	}
	ended.Wait()
	if left := names(filepath.Dir(path)); wins.Load() != 1 || len(left) != 1 {
		t.Errorf("%d writers were not refused, and the files are %v", wins.Load(), left)
	}
}

func TestOnlyWhatDeadWritersLeftIsSweptUp(t *testing.T) {
	folder := t.TempDir()
	longAgo := time.Now().Add(-2 * staleAfter)
	var want []string
	for _, file := range []struct {
		name       string
		old, stays bool
	}{
		{name: ".alcance-KILLED2345.writing"},
		{name: ".alcance-KILLED2345.tif"},
		{name: ".alcance-KILLED2345.tif.aux.xml"},
		{name: ".alcance-NOLOCKOLD2.csv", old: true},
		{name: ".alcance-NOLOCKNEW2.csv", stays: true},
		{name: ".alcance-MYSETTINGS.txt", old: true, stays: true},
		{name: ".alcance-notes.csv", old: true, stays: true},
		{name: "my.alcance-KILLED2345.csv", old: true, stays: true},
	} {
		path := filepath.Join(folder, file.name)
		must(t, holding("")(path))
		if file.old {
			must(t, os.Chtimes(path, longAgo, longAgo))
		}
		if file.stays {
			want = append(want, file.name)
		}
	}
	must(t, Replace(filepath.Join(folder, "slow.csv"), func(temporary string) error {
		must(t, errors.Join(holding("slow")(temporary), os.Chtimes(temporary, longAgo, longAgo)))
		return Replace(filepath.Join(folder, "quick.csv"), holding("quick"))
	}))
	want = append(want, "quick.csv", "slow.csv")
	slices.Sort(want)
	if got := names(folder); !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}
