package ui

import (
	"context"
	"errors"
	"fmt"
	"sync"
	"time"

	"fyne.io/fyne/v2"

	"alcance/app/planner"
	"alcance/text"
)

// A task is the one piece of slow work under way. It runs off the window's thread, on a snapshot.
type task struct {
	cancel context.CancelFunc
	ended  chan struct{}

	mutex sync.Mutex
	news  *planner.Progress // not yet shown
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

// guarded turns a panic in work into an error, so that a fault does not cost the user the project.
func guarded(work func() error) (err error) {
	defer func() {
		if cause := recover(); cause != nil {
			err = text.New("Alcance met a fault of its own, and your project is unharmed: %s", fmt.Sprint(cause))
		}
	}()
	return work()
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
	t := &task{cancel: cancel, ended: make(chan struct{})}
	w.task = t
	w.status.progress(planner.Progress{Stage: stage})
	w.refresh()
	go func() {
		defer cancel()
		err := guarded(func() error { return work(ctx, func(news planner.Progress) { w.relay(t, news) }) })
		close(t.ended)
		fyne.Do(func() {
			if w.task != t {
				return
			}
			w.endTask()
			if err == nil {
				done()
			} else if !errors.Is(err, context.Canceled) && !w.planner.form.blame(err) {
				w.showError(err)
			}
			w.refresh()
		})
	}()
}

// relay passes news to the window's thread, keeping only the latest while that is behind.
func (w *window) relay(t *task, news planner.Progress) {
	t.mutex.Lock()
	defer t.mutex.Unlock()
	waiting := t.news != nil
	if waiting && news.Best == nil {
		news.Best = t.news.Best
	}
	if t.news = &news; waiting {
		return
	}
	fyne.Do(func() {
		t.mutex.Lock()
		latest := *t.news
		t.news = nil
		t.mutex.Unlock()
		if w.task != t {
			return
		}
		if w.status.progress(latest); latest.Best != nil {
			w.preview = latest.Best
			w.refresh()
		}
	})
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
		fyne.Do(func() {
			if w.task != t {
				return
			}
			best := w.preview
			if w.endTask(); best != nil {
				best.Warnings = append(best.Warnings, planner.Stopped())
				w.addPlan(best)
			}
			w.refresh()
		})
	})
}
