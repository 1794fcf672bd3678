package ui

import (
	"context"
	"path/filepath"
	"slices"
	"time"

	"fyne.io/fyne/v2"

	"alcance/app/planner"
	"alcance/app/workspace"
	"alcance/data/safefile"
	"alcance/text"
)

const autosaveEvery = 15 * time.Second

// timeLayout reads alike in every language.
const timeLayout = "2006-01-02 15:04"

// keepAutosaving copies unsaved work aside every few seconds, for as long as the program runs.
func (w *window) keepAutosaving() {
	for range time.Tick(autosaveEvery) {
		w.autosaveOnce()
	}
}

// autosaveOnce brings the copy up to date. It is called off the window's thread.
func (w *window) autosaveOnce() {
	update := func() error { return nil } // while the window closes, Fyne drops the next call
	fyne.DoAndWait(func() { update = w.autosave.Update(w.work) })
	if err := update(); err != nil {
		fyne.Do(func() { w.status.tell(w.say("The autosave failed: %s", err)) })
	}
}

// offerRecovery offers, one by one, the work that windows which did not close properly left unsaved. That of the
// projects among the files being opened comes first.
func (w *window) offerRecovery(opening ...string) {
	var wanted, others []workspace.Recovery
	for _, r := range w.autosave.Recoveries() {
		if slices.ContainsFunc(opening, func(path string) bool { return safefile.Same(path, r.Project) }) {
			wanted = append(wanted, r)
		} else {
			others = append(others, r)
		}
	}
	w.offerEach(append(wanted, others...))
}

func (w *window) offerEach(recoveries []workspace.Recovery) {
	if len(recoveries) == 0 {
		return
	}
	r := recoveries[0]
	next := func() { w.offerEach(recoveries[1:]) }
	discard := func() {
		next()
		if err := r.Delete(); err != nil {
			w.showError(err)
		}
	}
	written := r.Written.Format(timeLayout)
	words := w.say("Alcance closed with unsaved work on an untitled project, and kept a copy of it from %s.", written)
	if r.Project != "" {
		words = w.say("Alcance closed with unsaved changes to %s, and kept a copy of them from %s.",
			filepath.Base(r.Project), written) + "\n\n" + w.say("The project is in %s", filepath.Dir(r.Project))
	}
	if w.task != nil || !w.work.State().IsEmpty() {
		words += "\n\n" + w.say("The recovered work takes the place of what this window has just opened.")
	}
	w.ask(w.say("Recover unsaved work"), paragraph(words), choice{w.say("Not now"), next},
		choice{w.say("Delete it"), discard}, choice{w.say("Recover it"), func() { w.restore(r) }})
}

// restore puts recovered work in the window. The offer has covered that since it started, so it holds nothing of the
// user's but what the command line opened.
func (w *window) restore(r workspace.Recovery) {
	w.dropTask()
	var work *workspace.Workspace
	w.perform(text.New("Recovering"), func(context.Context, func(planner.Progress)) (err error) {
		work, err = r.Open()
		return err
	}, func() {
		w.switchTo(work)
		if work.Path != "" {
			w.folder = filepath.Dir(work.Path)
		}
		if err := w.autosave.Adopt(r.Path); err != nil {
			w.showError(err)
		}
	})
}
