package ui

import (
	"cmp"
	"context"
	"errors"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"alcance/app"
	"alcance/app/planner"
	"alcance/app/workspace"
	"alcance/data/export"
	"alcance/data/project"
	"alcance/data/report"
	"alcance/data/safefile"
	"alcance/data/source"
	"alcance/text"
	"alcance/ui/browse"
)

// adopt puts a project in the window, in the place of the one there.
func (w *window) adopt(s workspace.State, path string) { w.switchTo(workspace.New(s, path)) }

func (w *window) switchTo(work *workspace.Workspace) {
	w.work.StopChecks()
	w.work, w.selection = work, nil
	w.views.SelectIndex(0)
	w.refresh()
	w.zoomToAll()
	w.findRecent()
}

// dropTask stops the task, if there is one, and forgets whatever it has done.
func (w *window) dropTask() {
	if w.task != nil {
		w.task.cancel()
		w.endTask()
	}
}

// unlessUnsaved goes on at once if nothing would be lost, and otherwise once the user has saved or said not to.
func (w *window) unlessUnsaved(goOn func()) {
	proceed := func() {
		w.dropTask()
		goOn()
	}
	if !w.work.Dirty() || w.work.State().IsEmpty() {
		proceed()
		return
	}
	// The project may change again while it is being saved.
	save := func() { w.save(func() { w.unlessUnsaved(goOn) }) }
	w.ask(w.say("Unsaved changes"), paragraph(w.say("This project has changes that are not saved.")),
		choice{w.say("Cancel"), nil}, choice{w.say("Discard them"), proceed}, choice{w.say("Save"), save})
}

func (w *window) openDemo(d app.Demo) {
	w.unlessUnsaved(func() {
		w.adopt(workspace.OfDemo(d), "")
		w.runPlanner()
	})
}

func (w *window) openProject(path string) {
	w.unlessUnsaved(func() {
		var work *workspace.Workspace
		w.perform(text.New("Opening %s", filepath.Base(path)), func(context.Context, func(planner.Progress)) (err error) {
			work, err = workspace.Load(path)
			return err
		}, func() {
			w.remember(path)
			w.switchTo(work)
			w.offerBaseMap()
		})
	})
}

// suggestedName returns a name for the project's files, with no ending.
func (w *window) suggestedName() string {
	if paths := w.work.State().Scene.Paths(); w.work.Path == "" && len(paths) > 0 {
		return strings.TrimSuffix(source.Stem(paths[len(paths)-1]), ".gdb") // of a zipped geodatabase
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

func (w *window) askSave(then func()) { w.askSaveAs(w.folder, w.suggestedName(), then) }

func (w *window) askSaveAs(folder, stem string, then func()) {
	if w.busy() {
		return
	}
	browse.Show(w, browse.Request{
		Title: w.say("Save the project"), Action: w.say("Save"), Language: w.language, Saving: true,
		Folder: folder, Name: stem + project.Extension, Extensions: []string{project.Extension},
	}, func(path string) { w.saveTo(path, then) })
}

func (w *window) saveTo(path string, then func()) { w.write(w.work.SaveTo(path), path, then) }

func (w *window) write(saving *workspace.Saving, path string, then func()) {
	var changed safefile.ChangedError
	conflict := false
	w.perform(text.New("Saving"), func(context.Context, func(planner.Progress)) error {
		err := saving.Write()
		conflict = errors.As(err, &changed)
		switch {
		case conflict:
			return nil
		case err != nil:
			return err
		}
		return w.autosave.Keep(nil) // or a crash would offer work that is older than the file
	}, func() {
		if conflict {
			w.askAboutConflict(path, changed.Modified, then)
			return
		}
		saving.Finish()
		w.remember(path)
		w.status.tell(w.say("Saved %s", path))
		if then != nil {
			then()
		}
	})
}

// askAboutConflict asks what to do with a save that would replace the work of another window or program.
func (w *window) askAboutConflict(path string, modified time.Time, then func()) {
	overwrite := func() {
		saving := w.work.SaveTo(path)
		saving.Overwrite = true
		w.write(saving, path, then)
	}
	saveCopy := func() { w.askSaveAs(filepath.Dir(path), w.nameForCopy(path), then) }
	words := w.say("Another window or program changed %s at %s, after this window last opened or saved it.",
		filepath.Base(path), modified.Format(timeLayout)) +
		"\n\n" + w.say("Replacing it loses those changes. A copy keeps both them and yours.")
	w.ask(w.say("The project has changed on disk"), paragraph(words),
		choice{w.say("Cancel"), nil}, choice{w.say("Replace it"), overwrite}, choice{w.say("Save a copy…"), saveCopy})
}

// nameForCopy returns a name, with no ending, that no project beside path has.
func (w *window) nameForCopy(path string) string {
	name := w.say("%s (copy)", source.Stem(path))
	for n := 2; ; n++ {
		if _, err := os.Lstat(filepath.Join(filepath.Dir(path), name+project.Extension)); err != nil {
			return name
		}
		name = w.say("%s (copy %d)", source.Stem(path), n)
	}
}

func (w *window) askExport() {
	if plan := w.work.State().Plan(); plan != nil {
		w.askExportAs(w.say("Export the plan"), export.FormatsOf(plan))
	}
}

// kitFormats returns the format of the field kit, if a plan has one.
func kitFormats(plan *report.Report) []export.Format {
	if plan == nil {
		return nil
	}
	return slices.DeleteFunc(export.FormatsOf(plan), func(f export.Format) bool { return f.Extension != ".zip" })
}

func (w *window) askExportKit() {
	w.askExportAs(w.say("Export the field kit"), kitFormats(w.work.State().Plan()))
}

func (w *window) askExportAs(title string, formats []export.Format) {
	s := w.work.State()
	if len(formats) == 0 || w.inDialog() || w.busy() {
		return
	}
	request := browse.Request{
		Title: title, Action: w.say("Export"), Language: w.language, Saving: true, Folder: w.folder,
	}
	for _, format := range formats {
		request.Extensions = append(request.Extensions, format.Extension)
		request.Formats = append(request.Formats, w.language.Say(format.Title))
	}
	request.Name = w.suggestedName() + "-" + w.say("plan") + request.Extensions[0]
	browse.Show(w, request, func(path string) { w.exportTo(path, s) })
}
