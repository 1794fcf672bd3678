// Package clock records whether time shaped a result. Searches count work, so that a seed repeats its plan; a search
// that is stopped, or that hurries to meet a deadline, does not repeat, and says so here.
package clock

import (
	"context"
	"errors"
	"sync/atomic"
	"time"
)

type key struct{}

// Watch returns a context for a run, and a function that reports whether Mark was called in it.
func Watch(ctx context.Context) (watched context.Context, marked func() bool) {
	mark := new(atomic.Bool)
	return context.WithValue(ctx, key{}, mark), mark.Load
}

// Mark records that time, and not counted work, decided what the run of ctx did.
func Mark(ctx context.Context) {
	if mark, watched := ctx.Value(key{}).(*atomic.Bool); watched {
		mark.Store(true)
	}
}

// Stopped reports whether ctx has ended, and marks it if so. It is the test for a loop that gives up work.
func Stopped(ctx context.Context) bool {
	if ctx.Err() == nil {
		return false
	}
	Mark(ctx)
	return true
}

// IsStop reports whether an error is the end of a context, by cancelling or by its deadline.
func IsStop(err error) bool {
	return errors.Is(err, context.Canceled) || errors.Is(err, context.DeadlineExceeded)
}

// Part returns a context that has, of the time that ctx has left, what part makes of that. With no deadline it has all.
func Part(ctx context.Context, part func(left time.Duration) time.Duration) (context.Context, context.CancelFunc) {
	if deadline, timed := ctx.Deadline(); timed {
		return context.WithTimeout(ctx, part(time.Until(deadline)))
	}
	return context.WithCancel(ctx)
}
