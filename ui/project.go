package ui

import (
	"cmp"
	"context"
	"os"
	"path/filepath"
	"time"

	"fyne.io/fyne/v2"

	"alcance/app"
	"alcance/app/planner"
	"alcance/app/workspace"
	"alcance/data/export"
	"alcance/data/project"
	"alcance/data/source"
	"alcance/text"
	"alcance/ui/browse"
)

const autosaveEvery = 15 * time.Second

// adopt puts a project in the window, in the place of the one there.
func (w *window) adopt(s workspace.State, path string) {
	w.work, w.selection = workspace.New(s, path), nil
	w.views.SelectIndex(0)
	w.refresh()
	w.zoomToAll()
}

// unlessUnsaved goes on at once if nothing would be lost, and otherwise once the user has saved or said not to.
func (w *window) unlessUnsaved(goOn func()) {
	proceed := func() {
		if w.task != nil {
			w.task.cancel()
			w.endTask()
		}
		goOn()
	}
	if !w.work.Dirty() || w.work.State().IsEmpty() {
		proceed()
		return
	}
	w.ask(w.say("Unsaved changes"), paragraph(w.say("This project has changes that are not saved.")),
		choice{w.say("Cancel"), nil}, choice{w.say("Discard them"), proceed}, choice{w.say("Save"), func() { w.save(goOn) }})
}

func (w *window) openDemo(d app.Demo) {
	w.unlessUnsaved(func() {
		w.adopt(workspace.OfDemo(d), "")
		w.runPlanner()
	})
}

// readProject reads a project file and hands its state to then.
func (w *window) readProject(path string, then func(workspace.State)) {
	var s workspace.State
	w.perform(text.New("Opening %s", filepath.Base(path)), func(context.Context, func(planner.Progress)) (err error) {
		s, err = workspace.Open(path)
		return err
	}, func() { then(s) })
}

func (w *window) openProject(path string) {
	w.unlessUnsaved(func() {
		w.readProject(path, func(s workspace.State) {
			w.remember(path)
			w.adopt(s, path)
		})
	})
}

func (w *window) remember(path string) {
	w.preferences.AddRecent(path)
	w.folder = filepath.Dir(w.preferences.Recent[0])
	w.savePreferences()
}

// suggestedName returns a name for the project's files, with no ending.
func (w *window) suggestedName() string {
	if paths := w.work.State().Scene.Paths(); w.work.Path == "" && len(paths) > 0 {
		return source.Stem(paths[len(paths)-1])
	}
	return source.Stem(cmp.Or(w.work.Path, "alcance"))
}

// save saves the project, and then calls then unless that is nil.
func (w *window) save(then func()) {
	if w.work.Path == "" {
		w.askSave(then)
	} else {
		w.saveTo(w.work.Path, then)
	}
}

func (w *window) askSave(then func()) {
	browse.Show(w, browse.Request{
		Title: w.say("Save the project"), Action: w.say("Save"), Language: w.language, Saving: true,
		Folder: w.folder, Name: w.suggestedName() + project.Extension, Extensions: []string{project.Extension},
	}, func(path string) { w.saveTo(path, then) })
}

func (w *window) saveTo(path string, then func()) {
	s, revision := w.work.State(), w.work.Revision()
	w.perform(text.New("Saving"), func(context.Context, func(planner.Progress)) error { return s.Save(path) }, func() {
		w.work.MarkSaved(revision, path)
		w.remember(path)
		if w.status.tell(w.say("Saved %s", path)); then != nil {
			then()
		}
	})
}

func (w *window) askExport() {
	s := w.work.State()
	if s.Plan() == nil || w.busy() {
		return
	}
	request := browse.Request{Title: w.say("Export the plan"), Action: w.say("Export"), Language: w.language, Saving: true, Folder: w.folder}
	for _, format := range export.FormatsOf(s.Plan()) {
		request.Extensions, request.Formats = append(request.Extensions, format.Extension), append(request.Formats, w.language.Say(format.Title))
	}
	request.Name = w.suggestedName() + "-" + w.say("plan") + request.Extensions[0]
	browse.Show(w, request, func(path string) {
		w.perform(text.New("Exporting"), func(context.Context, func(planner.Progress)) error {
			return app.Export(path, s.Plan(), &s.Scene, w.language)
		}, func() {
			w.folder = filepath.Dir(path)
			w.status.tell(w.say("Saved %s", path))
		})
	})
}

// keepAutosaving copies unsaved work aside every few seconds, for as long as the program runs.
func (w *window) keepAutosaving() {
	var keptIn *workspace.Workspace
	var kept workspace.Revision
	for range time.Tick(autosaveEvery) {
		var s *workspace.State
		changed := false
		fyne.DoAndWait(func() {
			if w.work.Dirty() && !w.work.State().IsEmpty() {
				s = w.work.State()
			}
			changed, keptIn, kept = s == nil || keptIn != w.work || kept != w.work.Revision(), w.work, w.work.Revision()
		})
		if !changed {
			continue
		}
		if err := guarded(func() error { return w.autosave.Keep(s) }); err != nil {
			fyne.Do(func() { w.status.tell(w.say("The autosave failed: %s", err)) })
		}
	}
}

// offerRecovery offers the work that an Alcance which did not close properly left unsaved.
func (w *window) offerRecovery() {
	path, written := w.autosave.Abandoned()
	if path == "" {
		return
	}
	discard := func() {
		if err := os.Remove(path); err != nil {
			w.showError(err)
		}
	}
	restore := func() {
		w.readProject(path, func(s workspace.State) {
			w.adopt(s, "")
			w.work.MarkUnsaved()
			if err := w.autosave.Adopt(path); err != nil {
				w.showError(err)
			}
		})
	}
	w.ask(w.say("Recover unsaved work"), paragraph(w.say("Alcance closed with unsaved work, and kept a copy of it at %s.", written.Format("2006-01-02 15:04"))),
		choice{w.say("Not now"), nil}, choice{w.say("Delete it"), discard}, choice{w.say("Recover it"), restore})
}
