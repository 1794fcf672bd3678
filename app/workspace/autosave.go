package workspace

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"sync"
	"syscall"
	"time"

	"alcance/data/project"
)

// An Autosave keeps a copy of unsaved work, in a file of this process's own, until the work is saved or given up.
type Autosave struct {
	path   string
	mutex  sync.Mutex
	closed bool
}

func recoveryFolder() string { return filepath.Join(Folder(), "recovery") }

// NewAutosave returns an autosave that has written nothing yet.
func NewAutosave() *Autosave {
	return &Autosave{path: filepath.Join(recoveryFolder(), fmt.Sprintf("%d-%d%s", os.Getpid(), time.Now().Unix(), project.Extension))}
}

// Keep writes s, or removes the copy if s is nil.
func (a *Autosave) Keep(s *State) error {
	a.mutex.Lock()
	defer a.mutex.Unlock()
	if s == nil || a.closed {
		_ = os.Remove(a.path) // there may be none
		return nil
	}
	if err := os.MkdirAll(recoveryFolder(), 0o700); err != nil {
		return err
	}
	return s.Save(a.path)
}

// Close removes the copy for good.
func (a *Autosave) Close() {
	a.mutex.Lock()
	defer a.mutex.Unlock()
	a.closed = true
	_ = os.Remove(a.path) // there may be none
}

// Adopt makes an abandoned copy this one's, so that it lasts until the next Keep.
func (a *Autosave) Adopt(abandoned string) error {
	a.mutex.Lock()
	defer a.mutex.Unlock()
	return os.Rename(abandoned, a.path)
}

// Abandoned returns the newest copy left by a process that is no longer running, and when it was written.
func (a *Autosave) Abandoned() (path string, written time.Time) {
	entries, _ := os.ReadDir(recoveryFolder()) // no folder, no copies
	for _, entry := range entries {
		var pid, started int
		info, err := entry.Info()
		candidate := filepath.Join(recoveryFolder(), entry.Name())
		if _, scanErr := fmt.Sscanf(entry.Name(), "%d-%d", &pid, &started); err == nil && scanErr == nil &&
			candidate != a.path && (pid == os.Getpid() || !running(pid)) && info.ModTime().After(written) {
			path, written = candidate, info.ModTime()
		}
	}
	return path, written
}

func running(pid int) bool {
	process, err := os.FindProcess(pid)
	if err != nil {
		return false
	}
	err = process.Signal(syscall.Signal(0))
	return !errors.Is(err, os.ErrProcessDone) && !errors.Is(err, syscall.EPERM) // another user's is not an Alcance of ours
}
