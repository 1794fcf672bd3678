package workspace

import (
	"bytes"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"syscall"
	"testing"

	"alcance/app"
)

// TestSaveInChild is the other process of TestAFailedSaveLeavesTheOldFile. Its files cannot grow past a size or, with
// none given, it is killed as soon as the new file has bytes.
func TestSaveInChild(t *testing.T) {
	path := os.Getenv("SAVE_TO")
	if path == "" {
		t.Skip("it is run by another test")
	}
	if room, err := strconv.ParseUint(os.Getenv("SAVE_ROOM"), 10, 64); err != nil {
		go func() {
			for {
				found, _ := filepath.Glob(filepath.Join(filepath.Dir(path), ".alcance-*"))
				if info, err := os.Stat(append(found, "")[0]); err == nil && info.Size() > 0 {
					_ = syscall.Kill(os.Getpid(), syscall.SIGKILL)
				}
			}
		}()
	} else if err := syscall.Setrlimit(syscall.RLIMIT_FSIZE, &syscall.Rlimit{Cur: room, Max: room}); err != nil {
		t.Fatal(err)
	}
	s := OfDemo(app.Demos()[0])
	if err := s.Save(path); err == nil {
		t.Error("the save did not fail")
	}
}

func TestAFailedSaveLeavesTheOldFile(t *testing.T) {
	old, err := os.ReadFile(versionOne)
	if err != nil {
		t.Fatal(err)
	}
	full := filepath.Join(t.TempDir(), "full.alcance")
	if s := OfDemo(app.Demos()[0]); s.Save(full) != nil {
		t.Fatal("the demo cannot be saved")
	}
	info, _ := os.Stat(full)
	for _, room := range []string{"0", "5000", "150000", strconv.FormatInt(info.Size()-5000, 10), "crash"} {
		path := filepath.Join(t.TempDir(), "p.alcance")
		if err := os.WriteFile(path, old, 0o600); err != nil {
			t.Fatal(err)
		}
		child := exec.CommandContext(t.Context(), os.Args[0], "-test.run=TestSaveInChild")
		child.Env = append(os.Environ(), "SAVE_TO="+path, "SAVE_ROOM="+room)
		out, err := child.CombinedOutput()
		after, _ := os.ReadFile(path)
		left, _ := os.ReadDir(filepath.Dir(path))
		if !bytes.Equal(after, old) || room != "crash" && (err != nil || len(left) != 1) {
			t.Errorf("room %s: the old file is whole: %t; %d files are left; %v: %s", room, bytes.Equal(after, old), len(left), err, out)
		}
	}
}
