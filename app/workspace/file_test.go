package workspace

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"testing"
	"time"

	"github.com/paulmach/orb"

	"alcance/app/scene"
	"alcance/data/report"
	"alcance/data/safefile"
	"alcance/internal/harness"
)

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// atHome gives the test a folder of its own for preferences and autosaves.
func atHome(t *testing.T) {
	t.Helper()
	t.Setenv("HOME", t.TempDir())
	harness.NewHome(t)
}

func addGateway(s *State) { s.Draw(scene.Gateways, orb.Point{-35, -25}) }

// smallProject saves a project of one gateway, and returns its path.
func smallProject(t *testing.T) string {
	t.Helper()
	s, path := Empty(), filepath.Join(t.TempDir(), "park.alcance")
	addGateway(&s)
	must(t, s.Save(path))
	return path
}

// loadAndAdd opens a project and adds some gateways.
func loadAndAdd(t *testing.T, path string, gateways int) *Workspace {
	t.Helper()
	w, err := Load(path)
	must(t, err)
	for range gateways {
		w.Change(addGateway)
	}
	return w
}

func gatewaysIn(t *testing.T, path string) int {
	t.Helper()
	return loadAndAdd(t, path, 0).State().Scene.Layers[0].Len()
}

func save(s *Saving) error {
	err := s.Write()
	if err == nil {
		s.Finish()
	}
	return err
}

func isConflict(err error) bool { return errors.As(err, &safefile.ChangedError{}) }

func TestASaveNeverSilentlyReplacesAnothers(t *testing.T) {
	path, link := smallProject(t), filepath.Join(t.TempDir(), "link.alcance")
	if runtime.GOOS == "windows" { // links are for administrators, but a file has other names
		link = strings.ToUpper(path)
	} else {
		must(t, os.Symlink(path, link))
	}
	first, second := loadAndAdd(t, path, 1), loadAndAdd(t, link, 5)
	must(t, save(first.SaveTo(path)))
	first.Change(addGateway)
	must(t, save(first.SaveTo(path)))
	for _, name := range []string{path, link} {
		if err := save(second.SaveTo(name)); !isConflict(err) || !second.Dirty() || gatewaysIn(t, path) != 3 {
			t.Fatalf("saving to %s: %v", name, err)
		}
	}
	forced := second.SaveTo(link)
	forced.Overwrite = true
	must(t, save(forced))
	if err := save(first.SaveTo(path)); !isConflict(err) || second.Dirty() || gatewaysIn(t, path) != 6 {
		t.Fatalf("now the first is behind: %v", err)
	}
	copyPath := filepath.Join(t.TempDir(), "copy.alcance")
	must(t, save(first.SaveTo(copyPath)))
	if first.Path != copyPath || gatewaysIn(t, copyPath) != 3 || gatewaysIn(t, path) != 6 {
		t.Errorf("after saving a copy, the first is at %s", first.Path)
	}
}

func TestAnUnknownPlannerIsRefused(t *testing.T) {
	for name, spoil := range map[string]func(*State){
		"drones": func(s *State) { s.Planner = "drones" },
		"link":   func(s *State) { s.Planner = "link" },
		"kites":  func(s *State) { s.AddPlan(&report.Report{Planner: "kites"}) },
		"buoys": func(s *State) {
			s.AddPlan(&report.Report{Planner: "totems", Variants: []*report.Report{{Planner: "buoys"}}})
		},
	} {
		s, path := Empty(), filepath.Join(t.TempDir(), "p.alcance")
		spoil(&s)
		must(t, s.Save(path))
		if _, err := Load(path); !strings.HasPrefix(fmt.Sprint(err), fmt.Sprintf("%s: it needs the planner %q", path, name)) {
			t.Errorf("%s: got %v", name, err)
		}
	}
	if _, err := Load("absent.alcance"); fmt.Sprint(err) != "absent.alcance: there is no such file" {
		t.Error(err)
	}
}

func TestTheSettingsOfANewerPlannerAreKept(t *testing.T) {
	s, path := Empty(), filepath.Join(t.TempDir(), "p.alcance")
	s.Settings["drones"] = map[string]string{"height": "120"}
	must(t, s.Save(path))
	if got := loadAndAdd(t, path, 0).State().Settings["drones"]["height"]; got != "120" {
		t.Errorf("got %q", got)
	}
}

// crash lets go of an autosave's lock as the end of its process would, which leaves the lock's file.
func crash(t *testing.T, a *Autosave) {
	t.Helper()
	a.lock.Release()
	must(t, os.WriteFile(lockOf(a.path), nil, 0o600))
}

func recoveryFiles() []string {
	found, _ := filepath.Glob(filepath.Join(recoveryFolder(), "*"))
	return found
}

func TestWorkIsRecoveredUnderItsProjectsName(t *testing.T) {
	atHome(t)
	path, first, second := smallProject(t), NewAutosave(), NewAutosave()
	must(t, first.Update(loadAndAdd(t, path, 2))())
	if found := second.Recoveries(); found != nil {
		t.Fatalf("the work of a running window is offered: %v", found)
	}
	crash(t, first)
	for _, folder := range []string{filepath.Dir(path), recoveryFolder()} {
		harness.Write(t, folder, ".alcance-KILLED2345.alcance", "half")
		harness.Write(t, folder, ".alcance-KILLED2345.writing", "")
	}
	harness.Write(t, recoveryFolder(), "1-1.lock", "")

	found := second.Recoveries()
	beside, _ := os.ReadDir(filepath.Dir(path))
	if len(found) != 1 || found[0].Project != path || len(beside) != 1 || len(recoveryFiles()) != 2 {
		t.Fatalf("found %v; left %v and %v", found, beside, recoveryFiles())
	}
	w, err := found[0].Open()
	must(t, errors.Join(err, second.Adopt(found[0].Path)))
	if w.Path != path || !w.Dirty() || gatewaysIn(t, path) != 1 || NewAutosave().Recoveries() != nil {
		t.Fatalf("recovered to %q", w.Path)
	}
	must(t, save(w.SaveTo(path)))
	must(t, second.Update(w)())
	if gatewaysIn(t, path) != 3 || recoveryFiles() != nil {
		t.Errorf("once it is saved, these are left: %v", recoveryFiles())
	}
}

func TestRecoveredWorkDoesNotReplaceALaterSave(t *testing.T) {
	atHome(t)
	path, a := smallProject(t), NewAutosave()
	w := loadAndAdd(t, path, 2)
	must(t, a.Update(w)())
	crash(t, a)
	must(t, save(loadAndAdd(t, path, 7).SaveTo(path)))
	r := NewAutosave().Recoveries()[0]
	recovered, err := r.Open()
	must(t, err)
	if err := save(recovered.SaveTo(path)); !isConflict(err) {
		t.Errorf("got %v", err)
	}
	must(t, r.Delete())
	if newest, _ := NewAutosave().Abandoned(); newest != "" || recoveryFiles() != nil {
		t.Errorf("once it is deleted, these are left: %v", recoveryFiles())
	}
}

func TestCopiesWithNoLockGoByTheirProcess(t *testing.T) {
	if os.Getppid() == 0 {
		t.Skip("there is no parent to stand for a living window")
	}
	atHome(t)
	must(t, os.MkdirAll(recoveryFolder(), 0o700))
	const noProcess = 1 << 30
	write := func(pid int, ending string) string {
		return harness.Write(t, recoveryFolder(), fmt.Sprint(pid, "-", ending), "damaged")
	}
	older, newer := write(noProcess, "1.alcance"), write(noProcess, "2.alcance")
	must(t, os.Chtimes(older, time.Time{}, time.Now().Add(-time.Hour)))
	write(os.Getppid(), "1.alcance")
	write(noProcess, "1.alcance.backup")
	// A lock outranks a process id, which may have gone to another program.
	reused := write(os.Getppid(), "2.alcance")
	write(os.Getppid(), "2.lock")
	must(t, os.Chtimes(reused, time.Time{}, time.Now().Add(-2*time.Hour)))

	found := NewAutosave().Recoveries()
	if len(found) != 3 || found[0].Path != newer || found[1].Path != older || found[2].Path != reused {
		t.Fatalf("found %v", found)
	}
	if newest, _ := NewAutosave().Abandoned(); newest != newer {
		t.Errorf("the newest is %s", newest)
	}
	if _, err := found[0].Open(); !strings.Contains(fmt.Sprint(err), "damaged") {
		t.Errorf("got %v", err)
	}
}

func TestAnAutosaveWritesOnlyChangesAndOutlivesAPanic(t *testing.T) {
	atHome(t)
	path, a := smallProject(t), NewAutosave()
	w := loadAndAdd(t, path, 1)
	must(t, a.Update(w)())
	before, _ := os.Stat(a.path)
	must(t, a.Update(w)())
	if after, _ := os.Stat(a.path); !os.SameFile(before, after) {
		t.Error("the same state was written again")
	}
	w.Change(func(s *State) { s.AddPlan(nil) })
	if err := a.Update(w)(); !strings.Contains(fmt.Sprint(err), "a fault in Alcance") || gatewaysIn(t, a.path) != 2 {
		t.Errorf("got %v", err)
	}
	w.Undo()
	must(t, save(w.SaveTo(path)))
	a.Close()
	must(t, a.Keep(w.State()))
	if gatewaysIn(t, path) != 2 || recoveryFiles() != nil {
		t.Errorf("after closing, these are left: %v", recoveryFiles())
	}
}
