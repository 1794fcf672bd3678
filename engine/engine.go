// Package engine holds what the planners have in common. Each planner is a package below it that takes metres and
// returns a verified plan.
package engine

import (
	"context"
	"runtime"
	"sync/atomic"
	"time"

	"alcance/internal/clock"
	"alcance/internal/guard"
	"alcance/text"
)

// Status tells how good a plan is known to be.
type Status string

// A plan is Optimal only when that is proven.
const (
	Optimal  Status = "optimal"
	Feasible Status = "feasible"
)

// NoPlanError reports that no plan can exist. The reason also says what would help.
type NoPlanError struct{ Reason text.Message }

func (e NoPlanError) Error() string { return e.Message().String() }

// Message returns the error in a form that can be translated.
func (e NoPlanError) Message() text.Message { return text.New("no plan can exist: %s", e.Reason) }

// Progress is a planner's news. Planners report it from one goroutine at a time.
type Progress[Result any] struct {
	Stage text.Message
	// Done is the share of the stage that is done.
	Done float64
	// Best, if not nil, is a new best plan so far. It has passed the verifier.
	Best *Result
}

// Limit returns a context for the part of a run that can stop early. It ends a little before limit has passed from
// now, or before ctx's own deadline, which leaves time to verify and write the plan. A limit of 0 is none.
func Limit(ctx context.Context, limit time.Duration) (context.Context, context.CancelFunc) {
	deadline, timed := ctx.Deadline()
	if timed && (limit <= 0 || time.Until(deadline) < limit) {
		limit = max(time.Until(deadline), time.Nanosecond)
	}
	if limit <= 0 {
		return context.WithCancel(ctx)
	}
	return context.WithTimeout(ctx, limit-min(limit/10, 2*time.Second))
}

// Share returns a context with one of so many equal parts of the time that ctx has left.
func Share(ctx context.Context, parts int) (context.Context, context.CancelFunc) {
	return clock.Part(ctx, func(left time.Duration) time.Duration { return left / time.Duration(parts) })
}

// Parallel does the jobs 0 to count-1 on all cores, until ctx ends. It calls newWorker once on each goroutine, for a
// function that may keep scratch memory between jobs. A panic in a job is raised again in the caller.
func Parallel(ctx context.Context, count int, newWorker func() func(job int)) error {
	workers := min(runtime.GOMAXPROCS(0), count)
	batch := int64(min(max(count/(16*max(workers, 1)), 1), 64))
	var next atomic.Int64
	var group guard.Group
	for range workers {
		group.Go(func() {
			work := newWorker()
			for !group.Failed() {
				from := next.Add(batch) - batch
				if from >= int64(count) {
					return
				}
				for job := from; job < min(from+batch, int64(count)); job++ {
					if clock.Stopped(ctx) {
						return
					}
					work(int(job))
				}
			}
		})
	}
	group.Wait()
	return ctx.Err()
}
