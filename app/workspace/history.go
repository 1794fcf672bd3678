package workspace

import (
	"slices"

	"alcance/data/report"
)

// maxUndo is how many steps can be taken back.
const maxUndo = 200

// A Workspace is a state with its history and its file. It is for one goroutine, which hands snapshots to others.
type Workspace struct {
	// Path is the project's file, or empty if it has none yet.
	Path string

	steps       []step
	at          int
	last, saved Revision
}

// A Revision tells states apart.
type Revision int

type step struct {
	State
	id       Step
	revision Revision
}

// A Step names a step of the history.
type Step int

// New returns a workspace that holds a state as saved at path.
func New(s State, path string) *Workspace { return &Workspace{Path: path, steps: []step{{State: s}}} }

// State returns the present state, which stays as it is whatever is done to the workspace afterwards.
func (w *Workspace) State() *State { return new(w.steps[w.at].State) }

// Revision returns that of the present state.
func (w *Workspace) Revision() Revision { return w.steps[w.at].revision }

// Change makes an edit that can be undone.
func (w *Workspace) Change(edit func(*State)) {
	w.steps = append(w.steps[max(0, w.at+1-maxUndo):w.at+1], w.steps[w.at])
	w.at = len(w.steps) - 1
	w.Amend(edit)
	w.steps[w.at].id = Step(w.last)
}

// Amend makes an edit that is undone together with the one before.
func (w *Workspace) Amend(edit func(*State)) {
	w.Look(edit)
	w.last++
	w.steps[w.at].revision = w.last
}

// Look makes an edit that changes only what is on show, and so needs no saving.
func (w *Workspace) Look(edit func(*State)) {
	s := w.steps[w.at].clone()
	edit(&s)
	w.steps[w.at].State = s
}

// Step returns the present step.
func (w *Workspace) Step() Step { return w.steps[w.at].id }

// Settle puts a plan that has been checked again in the place of the edited one, in a step that may no longer be the
// present one. If the step is gone, or no longer shows that plan, it does nothing.
func (w *Workspace) Settle(id Step, edited, checked *report.Report) {
	present := w.at
	if w.at = slices.IndexFunc(w.steps, func(s step) bool { return s.id == id && s.Plan() == edited }); w.at >= 0 {
		w.Amend(func(s *State) { s.ReplacePlan(checked) })
	}
	w.at = present
}

// CanUndo reports whether there is a change to take back.
func (w *Workspace) CanUndo() bool { return w.at > 0 }

// CanRedo reports whether there is an undone change to make again.
func (w *Workspace) CanRedo() bool { return w.at+1 < len(w.steps) }

// Undo takes back the last change, if there is one.
func (w *Workspace) Undo() { w.at = max(w.at-1, 0) }

// Redo makes the last undone change again, if there is one.
func (w *Workspace) Redo() { w.at = min(w.at+1, len(w.steps)-1) }

// Dirty reports whether the present state is not the saved one.
func (w *Workspace) Dirty() bool { return w.Revision() != w.saved }

// MarkSaved records that the state with a revision is in the file at path.
func (w *Workspace) MarkSaved(revision Revision, path string) { w.saved, w.Path = revision, path }

// MarkUnsaved records that no state is in a file, as after a recovery.
func (w *Workspace) MarkUnsaved() { w.saved = -1 }
