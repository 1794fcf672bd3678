package safefile

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"golang.org/x/sys/windows"
)

// hold opens a file as another program would, which lets others do what share says.
func hold(t *testing.T, path string, share uint32) *os.File {
	t.Helper()
	handle, err := windows.CreateFile(windows.StringToUTF16Ptr(path), windows.GENERIC_READ|windows.GENERIC_WRITE, share, nil,
		windows.OPEN_EXISTING, 0, 0)
	must(t, err)
	file := os.NewFile(uintptr(handle), path)
	t.Cleanup(func() { _ = file.Close() })
	return file
}

func TestAFileThatIsOpenElsewhereIsNamedAndKept(t *testing.T) {
	for name, share := range map[string]uint32{
		"Excel": windows.FILE_SHARE_READ, "QGIS": windows.FILE_SHARE_READ | windows.FILE_SHARE_WRITE, "alone": 0,
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			folder := t.TempDir()
			path := filepath.Join(folder, "medição.csv")
			known, err := Update(path, "", holding("old"))
			must(t, err)
			file := hold(t, path, share)
			_, updateErr := Update(path, known, holding("new"))
			for _, err := range []error{updateErr, Check(path)} {
				if !strings.HasPrefix(fmt.Sprint(err), path+": cannot be written: it is open in another program") {
					t.Errorf("got %v", err)
				}
			}
			must(t, file.Close())
			if read(path) != "old" || len(names(folder)) != 1 {
				t.Errorf("it holds %q, and the files are %v", read(path), names(folder))
			}
		})
	}
}

func TestAScannerIsWaitedFor(t *testing.T) {
	path := filepath.Join(t.TempDir(), "a.csv")
	must(t, holding("old")(path))
	must(t, Replace(path, func(temporary string) error {
		must(t, holding("new")(temporary))
		for i, file := range []*os.File{hold(t, temporary, windows.FILE_SHARE_READ), hold(t, path, windows.FILE_SHARE_READ)} {
			time.AfterFunc(time.Duration(1+i)*50*time.Millisecond, func() { _ = file.Close() })
		}
		return nil
	}))
	if read(path) != "new" {
		t.Errorf("it holds %q", read(path))
	}
}

func TestNamesAsWindowsTakesThem(t *testing.T) {
	folder := t.TempDir()
	for _, name := range []string{"plan 10:30.csv", "which?.csv", `"a".csv`, "NUL"} {
		if err := Replace(filepath.Join(folder, name), holding("")); !strings.Contains(fmt.Sprint(err), "Windows allows") {
			t.Errorf("%s: got %v", name, err)
		}
	}
	if _, err := os.Open(filepath.Join(folder, "*.hgt")); fmt.Sprint(Cause(err)) != "there is no such file" {
		t.Errorf("got %v", err)
	}
	if !Same(`C:\Ausência\a.csv`, "c:/AUSÊNCIA/A.CSV") || len(names(folder)) > 0 {
		t.Errorf("case tells names apart, or there are files: %v", names(folder))
	}
}
