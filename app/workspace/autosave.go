package workspace

import (
	"fmt"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"sync"
	"sync/atomic"
	"time"

	"alcance/data/project"
	"alcance/internal/guard"
	"alcance/internal/lockfile"
)

// An Autosave keeps a copy of unsaved work, in a file of its own, until the work is saved or given up. While there is a
// copy it holds a lock, by which other windows know that the work is not abandoned. It is safe for concurrent use.
type Autosave struct {
	path string

	mutex  sync.Mutex
	lock   *lockfile.Lock
	kept   version // of the copy, if Update wrote it
	closed bool
}

// A version tells apart the states of all workspaces, and the files that they belong to.
type version struct {
	work     *Workspace
	revision Revision
	origin   project.Origin
}

// copyName is the form of a copy's name: the id of its process, and when that started.
const copyName = "%d-%d" + project.Extension

const lockExtension = ".lock"

// recoveryFolder is beside the preferences, except on Windows, where those follow the user from machine to machine.
func recoveryFolder() string {
	if local, err := os.UserCacheDir(); err == nil && runtime.GOOS == "windows" {
		return filepath.Join(local, "alcance", "recovery")
	}
	return filepath.Join(Folder(), "recovery")
}

func lockOf(copyPath string) string {
	return strings.TrimSuffix(copyPath, project.Extension) + lockExtension
}

// NewAutosave returns an autosave that has written nothing yet.
func NewAutosave() *Autosave {
	name := fmt.Sprintf(copyName, os.Getpid(), time.Now().UnixNano()+autosavesMade.Add(1))
	return &Autosave{path: filepath.Join(recoveryFolder(), name)}
}

// autosavesMade keeps names apart where the clock is coarse.
var autosavesMade atomic.Int64

// Update returns the work that brings the copy up to date with w as it is now. That may run on another goroutine.
func (a *Autosave) Update(w *Workspace) func() error {
	s, wanted := w.stateToSave(), version{w, w.Revision(), w.origin()}
	if !w.Dirty() || s.IsEmpty() {
		s = nil
	}
	return func() error {
		a.mutex.Lock()
		defer a.mutex.Unlock()
		if s != nil && wanted == a.kept {
			return nil
		}
		if err := a.keep(s, wanted.origin); err != nil {
			return err
		}
		if s != nil {
			a.kept = wanted
		}
		return nil
	}
}

// Keep writes s as an untitled project, or removes the copy if s is nil. A panic is returned as an error, and leaves the
// last copy whole.
func (a *Autosave) Keep(s *State) error {
	a.mutex.Lock()
	defer a.mutex.Unlock()
	return a.keep(s, project.Origin{})
}

func (a *Autosave) keep(s *State, origin project.Origin) error {
	a.kept = version{}
	if s == nil || a.closed {
		a.remove()
		return nil
	}
	if err := a.claim(); err != nil {
		return err
	}
	return guard.Call(func() error {
		c := s.contents()
		c.Origin = origin
		return project.Save(a.path, c)
	})
}

// claim makes the folder and takes the lock, which must come before the copy.
func (a *Autosave) claim() error {
	if err := os.MkdirAll(filepath.Dir(a.path), 0o700); err != nil {
		return err
	}
	if a.lock == nil {
		a.lock, _ = lockfile.Acquire(lockOf(a.path)) // with no lock, others go by the process id in the name
	}
	return nil
}

func (a *Autosave) remove() {
	_ = os.Remove(a.path) // there may be none
	a.lock.Release()
	a.lock = nil
}

// Close removes the copy for good.
func (a *Autosave) Close() {
	a.mutex.Lock()
	defer a.mutex.Unlock()
	a.closed = true
	a.remove()
}

// Adopt makes an abandoned copy this one's, so that it lasts until the next Keep.
func (a *Autosave) Adopt(abandoned string) error {
	a.mutex.Lock()
	defer a.mutex.Unlock()
	if err := a.claim(); err != nil {
		return err
	}
	a.kept = version{}
	if err := os.Rename(abandoned, a.path); err != nil {
		return err
	}
	_ = os.Remove(lockOf(abandoned)) // there may be none
	return nil
}
