package sensors

import (
	"context"
	"math"
	"slices"

	"alcance/engine"
	"alcance/internal/clock"
)

// lowerBounds holds, for each number of targets, a cost that no network covering so many falls below.
type lowerBounds []cost

func (b lowerBounds) raise(need int, c cost) {
	for ; need < len(b) && b[need] < c; need++ {
		b[need] = c
	}
}

// attainable lists, rising, the costs that a large enough network can have. It has all of them up to its last.
type attainable []cost

// attainableCosts lists those up to a limit. If they are too many, or ctx ends, it lists only the lowest.
func (l *layout) attainableCosts(ctx context.Context, limit cost) attainable {
	const mostListed = 200_000
	sizes := map[cost]int{0: 0} // the most nodes for each cost
	queue, list := []cost{0}, attainable(nil)
	for len(queue) > 0 && len(sizes) < mostListed && !clock.Stopped(ctx) {
		c := queue[0]
		queue = queue[1:]
		if sizes[c] >= l.MinNodes {
			list = append(list, c)
		}
		for _, step := range l.costs {
			if at, known := slices.BinarySearch(queue, c+step); !known && c+step <= limit {
				queue = slices.Insert(queue, at, c+step)
			}
			sizes[c+step] = max(sizes[c+step], sizes[c]+1)
		}
	}
	return list
}

// ceil returns the least attainable cost from c up, or c itself past the end of the list.
func (a attainable) ceil(c cost) cost {
	if at, _ := slices.BinarySearch(a, c); at < len(a) {
		return a[at]
	}
	return c
}

// proofWork is the work of the exact search for all points together, at an effort of 1.
const proofWork = 3e9

// prove raises the bounds, and improves the front if the exact search finds better. It allows each question the same
// work, and more in each round, so that the easy ones come first.
func (r *searcher) prove(ctx context.Context, progress func(done float64)) {
	if r.sites > maxProofSites || !r.hasPlan() {
		return
	}
	table, err := newReachTable(ctx, r.layout)
	if err != nil {
		return
	}
	points := r.front.points()
	costs := r.attainableCosts(ctx, points[len(points)-1].cost)
	total := min(r.Effort*proofWork, math.MaxInt64/2)
	if r.ProveUntilLimit {
		total = math.MaxInt64 / 2
	}
	exact := newExactSearch(table)
	r.raiseBounds(ctx, exact, costs)
	const firstLimit, growth = 1e7, 8
	for spent, limit := 0.0, firstLimit; ; limit *= growth {
		last := limit >= total-spent
		var failed []question
		for q, open := r.nextQuestion(costs, failed); open; q, open = r.nextQuestion(costs, failed) {
			if clock.Stopped(ctx) || spent >= total {
				return
			}
			a := exact.decide(ctx, q, int64(min(limit, total-spent)))
			spent += float64(a.work)
			switch {
			case a.infeasible:
				r.bounds.raise(q.need, costs.ceil(q.budget+1))
			case a.found != nil:
				r.keep(a.found)
			default:
				failed = append(failed, q)
			}
			progress(min(1, spent/total))
		}
		if last || failed == nil {
			return
		}
	}
}

// raiseBounds gives every point what bounds come cheaply: the Lagrangian one, and then each next attainable cost that a
// short exact search rules out.
func (r *searcher) raiseBounds(ctx context.Context, exact *exactSearch, costs attainable) {
	const mostPoints, shareEach, leastWork = 40, 1.0 / 300, 1e6
	needs, points := []int{r.wanted()}, r.front.points()
	for k := len(points) - 2; k >= 0; k -= len(points)/mostPoints + 1 {
		needs = append(needs, points[k].covered+1)
	}
	slices.Sort(needs)
	shortSearch := int64(max(leastWork, min(r.Effort, 1)*proofWork*shareEach))
	relaxed := make([]cost, len(needs))
	_ = engine.Parallel(ctx, len(needs), func() func(int) { // ending early leaves bounds as they are
		return func(k int) { relaxed[k] = r.lagrangianBound(ctx, needs[k]) }
	})
	for k, need := range needs {
		r.bounds.raise(need, costs.ceil(max(r.bounds[need], relaxed[k])))
		for left := shortSearch; left > 0 && r.bounds[need] < r.front[need].cost && !clock.Stopped(ctx); {
			a := exact.decide(ctx, question{need, r.bounds[need]}, left)
			if !a.infeasible {
				break
			}
			left -= a.work
			r.bounds.raise(need, costs.ceil(r.bounds[need]+1))
			if len(costs) == 0 || r.bounds[need] > costs[len(costs)-1] {
				break // past the list, each search would gain a picoampere
			}
		}
	}
}

// nextQuestion returns the first of the open questions that has not failed, if there is one.
func (r *searcher) nextQuestion(costs attainable, failed []question) (question, bool) {
	for _, q := range r.openQuestions(costs) {
		if !slices.Contains(failed, q) {
			return q, true
		}
	}
	return question{}, false
}

// openQuestions returns what would prove the points that are not proven: the last, where so little may be missed
// that the search is narrow, and the first few. With a coverage asked for, that comes first.
func (r *searcher) openQuestions(costs attainable) []question {
	if r.Cover > 0 && r.bounds[r.Cover] < r.front[r.Cover].cost {
		closing := question{r.Cover, r.front[r.Cover].cost - 1}
		step := question{r.Cover, min(closing.budget, costs.ceil(costs.ceil(r.bounds[r.Cover])+1))}
		return slices.Compact([]question{closing, step})
	}
	var open []question
	need := 1
	for _, p := range r.front.points() {
		if r.bounds[need] < p.cost {
			open = append(open, question{need, p.cost - 1})
		}
		need = p.covered + 1
	}
	const first, last = 4, 1
	if len(open) > first+last {
		open = slices.Delete(open, first, len(open)-last)
	}
	return open
}
