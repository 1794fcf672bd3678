package ui

import (
	"context"
	"errors"
	"sync"
	"time"

	"fyne.io/fyne/v2"

	"alcance/app/planner"
	"alcance/data/report"
	"alcance/text"
)

// A task is the one piece of slow work under way. It runs off the window's thread, on a snapshot.
type task struct {
	cancel context.CancelFunc
	ended  chan struct{}
	// stopped is what to say if it is cancelled with nothing to keep.
	stopped text.Message
	news    mailbox
}

// A mailbox holds the latest progress that the window has not yet shown.
type mailbox struct {
	mutex  sync.Mutex
	unread *planner.Progress
}

// put replaces the unread progress, whose plan is kept unless news has one, and reports whether there was none.
func (m *mailbox) put(news planner.Progress) (wasEmpty bool) {
	m.mutex.Lock()
	defer m.mutex.Unlock()
	wasEmpty = m.unread == nil
	if !wasEmpty && news.Best == nil {
		news.Best = m.unread.Best
	}
	m.unread = &news
	return wasEmpty
}

// take empties the mailbox, which must not be empty.
func (m *mailbox) take() planner.Progress {
	m.mutex.Lock()
	defer m.mutex.Unlock()
	news := *m.unread
	m.unread = nil
	return news
}

// cancelGrace is how long a cancelled task has to hand over what it has before the window goes on without it.
const cancelGrace = 800 * time.Millisecond

// abandon cancels the task and gives it a moment to end its child processes.
func (t *task) abandon() {
	t.cancel()
	select {
	case <-t.ended:
	case <-time.After(cancelGrace):
	}
}

// busy reports whether a task is under way, and says so if it is.
func (w *window) busy() bool {
	if w.task != nil {
		w.status.tell(w.say("Wait for the work under way, or cancel it."))
	}
	return w.task != nil
}

// perform runs work as the task, and then done on the window's thread if it succeeded.
func (w *window) perform(stage text.Message, work func(context.Context, func(planner.Progress)) error, done func()) {
	if w.busy() {
		return
	}
	ctx, cancel := context.WithCancel(context.Background())
	t := &task{cancel: cancel, ended: make(chan struct{}), stopped: text.New("stopped before it was done")}
	w.task = t
	w.status.progress(planner.Progress{Stage: stage})
	w.refresh()
	background(func() error {
		defer close(t.ended)
		defer cancel()
		return work(ctx, func(news planner.Progress) { w.relay(t, news) })
	}, func(err error) { w.conclude(t, err, done) })
}

// search performs work that makes a plan, and keeps the plan.
func (w *window) search(work func(context.Context, func(planner.Progress)) (*report.Report, error)) {
	if w.busy() {
		return
	}
	var plan *report.Report
	w.perform(text.New("Planning"), func(ctx context.Context, progress func(planner.Progress)) (err error) {
		plan, err = work(ctx, progress)
		return err
	}, func() { w.addPlan(plan) })
	w.task.stopped = text.New("stopped before there was a plan")
}

// relay passes news to the window's thread, keeping only the latest while that is behind.
func (w *window) relay(t *task, news planner.Progress) {
	wasEmpty := t.news.put(news)
	if wasEmpty {
		fyne.Do(func() { w.showProgress(t, t.news.take()) })
	}
}

func (w *window) showProgress(t *task, news planner.Progress) {
	if w.task != t {
		return
	}
	w.status.progress(news)
	if news.Best != nil {
		w.preview = news.Best
		w.refresh()
	}
}

// conclude ends a task with the outcome of its work, unless the window has gone on without it.
func (w *window) conclude(t *task, err error, done func()) {
	if w.task != t {
		return
	}
	best := w.preview
	w.endTask()
	switch {
	case err == nil:
		done()
	case !errors.Is(err, context.Canceled):
		w.showFailure(err)
	case best != nil:
		w.addPlan(stoppedEarly(best))
	default:
		w.status.tell(w.explain(t.stopped))
	}
	w.refresh()
}

// showFailure shows err under the setting that it is about, or else in a dialog.
func (w *window) showFailure(err error) {
	blamed := w.planner.form.blame(err)
	if !blamed {
		w.showError(err)
	}
}

// stoppedEarly returns a copy of a run's interim plan, with a warning that it is no more than that.
func stoppedEarly(interim *report.Report) *report.Report {
	plan := *interim
	plan.Warnings = append([]text.Message{planner.Stopped()}, interim.Warnings...)
	return &plan
}

func (w *window) endTask() {
	w.task, w.preview = nil, nil
	w.status.idle()
}

// cancelTask stops the task. If that is slow to answer, its best plan so far is kept all the same.
func (w *window) cancelTask() {
	t := w.task
	if t == nil {
		return
	}
	t.cancel()
	time.AfterFunc(cancelGrace, func() {
		fyne.Do(func() { w.conclude(t, context.Canceled, nil) })
	})
}
