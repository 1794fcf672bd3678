package ui

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"alcance/app/scene"
	"alcance/app/workspace"
)

// saveAs saves an untitled project in the fixture's folder, and returns its path.
func (f *fixture) saveAs(name string) string {
	f.menu("File", "Save")
	f.fill("", name)
	f.tap("Save")
	return filepath.Join(f.folder, name+".alcance")
}

func (f *fixture) openFiles(paths ...string) {
	f.w.open(paths)
	f.Settle()
}

// addSights draws some points of interest, by which tests tell one window's work from another's.
func (f *fixture) addSights(count int) {
	for i := range count {
		f.w.draw(scene.Interest, lonLat(float64(10*i), 5))
		f.Settle()
	}
}

func sightsOf(s *workspace.State) int {
	if !s.Scene.Has(scene.Interest) {
		return 0
	}
	return s.Scene.Features(scene.Interest)[0].Len()
}

func (f *fixture) wantSaved(name string, sights int) {
	f.t.Helper()
	s, err := workspace.Open(filepath.Join(f.folder, name))
	if err != nil || sightsOf(&s) != sights {
		f.t.Fatalf("%s has %d points of interest, want %d: %v", name, sightsOf(&s), sights, err)
	}
}

func (f *fixture) wantTitleStart(start string) {
	f.t.Helper()
	if !strings.HasPrefix(f.w.Title(), start) {
		f.t.Fatalf("the title is %q, want %q", f.w.Title(), start)
	}
}

// behindAnother runs body on a window with two unsaved points, in a project that another has since saved with one.
func behindAnother(t *testing.T, body func(second *fixture)) {
	t.Helper()
	withTrail(t, func(first *fixture) {
		second := first.another()
		second.openFiles(first.saveAs("park"))
		first.addSights(1)
		first.menu("File", "Save")
		second.addSights(2)
		body(second)
	})
}

func TestASecondWindowIsOfferedACopy(t *testing.T) {
	behindAnother(t, func(f *fixture) {
		f.menu("File", "Save")
		f.wantWords("Another window or program changed park.alcance")
		f.tap("Cancel")
		f.wantTitleStart("park.alcance*")
		if err := os.WriteFile(filepath.Join(f.folder, "park (copy).alcance"), nil, 0o600); err != nil {
			f.t.Fatal(err)
		}
		f.menu("File", "Save")
		f.tap("Save a copy…")
		f.tap("Save")
		f.wantTitleStart("park (copy 2).alcance -")
		f.wantSaved("park.alcance", 1)
		f.wantSaved("park (copy 2).alcance", 2)
	})
}

func TestClosingAProjectWaitsForTheAnswerToAConflict(t *testing.T) {
	behindAnother(t, func(f *fixture) {
		f.menu("File", "New project")
		f.tap("Save")
		f.wantTitleStart("park.alcance*")
		f.tap("Replace it")
		f.wantSaved("park.alcance", 2)
		f.wantWords("Or try it on made-up data:", "Open…")
	})
}

func TestAFailedSaveKeepsTheWork(t *testing.T) {
	withTrail(t, func(f *fixture) {
		stick := filepath.Join(f.folder, "stick")
		if err := os.Mkdir(stick, 0o700); err != nil {
			f.t.Fatal(err)
		}
		f.saveAs("stick/park")
		f.addSights(1)
		if err := os.RemoveAll(stick); err != nil {
			f.t.Fatal(err)
		}
		f.menu("File", "Save")
		f.wantWords("its folder does not exist")
		f.tap("Close")
		f.wantTitleStart("park.alcance*")
		f.menu("File", "New project")
		f.tap("Discard them")
		f.wantTitleStart("Alcance")
	})
}

func TestThePlanIsExportedUnderTheProjectsName(t *testing.T) {
	withPlan(t, func(f *fixture) {
		f.saveAs("park")
		f.menu("File", "Export plan…")
		f.tap("Export")
		exported, err := os.ReadFile(filepath.Join(f.folder, "park-plan.zip"))
		if err != nil || !strings.Contains(string(exported), "park-plan.gpx") {
			f.t.Errorf("got %.40s, %v", exported, err)
		}
	})
}
