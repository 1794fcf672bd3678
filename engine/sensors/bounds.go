package sensors

import (
	"context"
	"math"
	"slices"

	"alcance/engine"
)

// floors holds, for each number of targets, a cost that no network covering so many falls below.
type floors []cost

func (f floors) raise(need int, c cost) {
	for ; need < len(f) && f[need] < c; need++ {
		f[need] = c
	}
}

// prices lists, rising, the costs that a large enough network can have, up to a limit. If they are too many it lists only
// the lowest.
func (l *layout) prices(limit cost) []cost {
	const mostListed = 200_000
	sizes := map[cost]int{0: 0} // the most nodes for each cost
	queue, list := []cost{0}, []cost(nil)
	for len(queue) > 0 && len(sizes) < mostListed {
		c := queue[0]
		if queue = queue[1:]; sizes[c] >= l.MinNodes {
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

// pricedFloor is the Lagrangian bound of covering need targets with no regard for links: for a worth w of each target and
// prices under it, the cost is at least w·need, less what targets keep above their price and sites earn above their cost.
func (l *layout) pricedFloor(ctx context.Context, need int) cost {
	const mostSteps, mostWork = 250, 2e7
	steps := int(min(mostSteps, 2+mostWork/(l.meanCover()*float64(l.sites)+20*float64(len(l.Targets)))))
	prices, loads := make([]float64, len(l.Targets)), make([]int, len(l.Targets))
	for target := range prices {
		prices[target] = float64(l.costs[l.cheapest]) / float64(len(l.Targets))
	}
	sum := func(p patch) (total float64) {
		for target := range p.words.all() {
			total += prices[p.first<<6+target]
		}
		return total
	}
	best := 0.0
	for step := 0; step < steps && ctx.Err() == nil; step++ {
		// For given prices the best worth makes it the sum of the lowest of them.
		sorted, bound := slices.Sorted(slices.Values(prices)), 0.0
		for _, price := range sorted[:need] {
			bound += price
		}
		clear(loads)
		for site := range l.sites {
			chosen, profit := -1, 0.0
			for radio, c := range l.costs {
				if earned := sum(l.covers[l.option(site, radio)]) - float64(c); earned > profit {
					chosen, profit = l.option(site, radio), earned
				}
			}
			if bound -= profit; chosen >= 0 {
				for target := range l.covers[chosen].words.all() {
					loads[l.covers[chosen].first<<6+target]++
				}
			}
		}
		best = max(best, bound)
		rate := 0.25 * math.Pow(0.01, float64(step)/float64(steps))
		for target, load := range loads {
			if wanted := prices[target] <= sorted[need-1]; load == 0 && wanted {
				prices[target] *= 1 + rate
			} else if load > 1 || load == 1 && !wanted {
				prices[target] *= 1 - rate
			}
		}
	}
	return cost(best * (1 - 1e-9))
}

// proofSteps is the branch-and-bound steps for all points together, at an effort of 1, with 100 options to look at in each.
const proofSteps = 2_000_000

// prove raises the floors, and improves the front if the exact search finds better. It gives each open point the same
// number of steps, and more in each round, so that the easy ones come first.
func (r *searcher) prove(ctx context.Context, low floors, progress func(done float64)) {
	points := r.front.points()
	if r.sites > maxProofSites || len(points) == 0 {
		return
	}
	prices, table := r.prices(points[len(points)-1].cost), newReachTable(r.layout)
	above := func(c cost) cost { // the least price from c up
		at, _ := slices.BinarySearch(prices, c)
		return max(c, prices[min(at, len(prices)-1)])
	}
	total := r.Effort * proofSteps * 100 / float64(max(len(r.sends), 60)) / max(1, r.scale/400)
	if r.ProveUntilLimit {
		total = math.MaxFloat64
	}
	r.raiseFloors(ctx, table, low, above)
	for spent, limit := 0.0, 500; spent < total && ctx.Err() == nil; limit = min(limit*3/2, math.MaxInt32) {
		questions := r.openQuestions(low, prices)
		if len(questions) == 0 {
			return
		}
		answers := make([]answer, len(questions))
		_ = engine.Parallel(ctx, len(questions), func() func(int) { // ending early leaves questions unanswered
			return func(k int) { answers[k] = r.ask(ctx, table, questions[k], limit) }
		})
		for k, a := range answers {
			if spent += float64(a.steps); a.no {
				low.raise(questions[k].need, above(questions[k].budget+1))
			} else if a.found != nil {
				r.keep(a.found)
			}
		}
		progress(min(1, spent/total))
	}
}

// raiseFloors gives every point what bounds come cheaply: the one that ignores links, and then each next price that a
// short exact search rules out.
func (r *searcher) raiseFloors(ctx context.Context, table *reachTable, low floors, above func(cost) cost) {
	const mostPoints, shortSearch = 40, 200_000 // steps, times the options in each
	needs, points := []int{max(r.Cover, 1)}, r.front.points()
	for k := len(points) - 2; k >= 0; k -= len(points)/mostPoints + 1 {
		needs = append(needs, points[k].covered+1)
	}
	raised := make([]cost, len(needs))
	_ = engine.Parallel(ctx, len(needs), func() func(int) { // ending early leaves floors as they are
		return func(k int) {
			need := needs[k]
			floor := above(max(low[need], r.pricedFloor(ctx, need)))
			for floor < r.front[need].cost && r.ask(ctx, table, question{need, floor}, shortSearch/len(r.sends)+len(r.sends)).no {
				floor = above(floor + 1)
			}
			raised[k] = floor
		}
	})
	for k, floor := range raised {
		low.raise(needs[k], floor)
	}
}

// openQuestions returns what would prove the points that are not proven: the last, where so little may be missed
// that the search is narrow, and the first few. With a coverage asked for, that comes first.
func (r *searcher) openQuestions(low floors, prices []cost) []question {
	var open []question
	need := 1
	for _, p := range r.front.points() {
		if low[need] < p.cost {
			open = append(open, question{need, p.cost - 1})
		}
		need = p.covered + 1
	}
	const first, last = 4, 1
	if len(open) > first+last {
		open = slices.Delete(open, first, len(open)-last)
	}
	if r.Cover > 0 && low[r.Cover] < r.front[r.Cover].cost {
		at, _ := slices.BinarySearch(prices, low[r.Cover])
		open = []question{{r.Cover, r.front[r.Cover].cost - 1}, {r.Cover, min(r.front[r.Cover].cost-1, prices[min(at+1, len(prices)-1)])}}
	}
	return slices.Compact(open)
}
