package meters

import (
	"context"
	"math"

	"alcance/engine/meters/internal/choicelp"
	"alcance/engine/radio"
	"alcance/internal/clock"
)

// Changing one meter at a time cannot move an SF's level far, since thousands of meters have arranged themselves around
// it. So once the annealing has cooled, each crowded cell is planned afresh, as a large neighbourhood: a random search
// over its levels, each judged by its relaxation with the other cells as they stand. The rounded solution is kept if
// the whole network gains.

// replan does so for the cells where meters miss the target, which share a budget of trials by how many do.
func (a *annealer) replan(ctx context.Context) {
	const trialsAtFullEffort, mostTrials, trialsPerMiss, fewestTrials = 6000, 2000, 8, 20
	own := make([][]int32, len(a.histograms))
	missing := 0.0
	for i, u := range a.uplinks {
		if a.choices[i].SF != 0 {
			g := u.links[0].gateway
			own[g], missing = append(own[g], int32(i)), missing+1
		}
	}
	for _, met := range a.met {
		missing -= met
	}
	for g, meters := range own {
		misses := float64(len(meters)) - a.met[g]
		trials := a.Effort * min(mostTrials, misses*min(trialsPerMiss, trialsAtFullEffort/max(missing, 1)))
		swamped := a.capacity.at(a.histograms[g].erlangs) < 0
		if trials >= fewestTrials && !swamped && !clock.Stopped(ctx) {
			a.replanCell(ctx, &a.histograms[g], meters, int(trials))
		}
	}
}

func (a *annealer) replanCell(ctx context.Context, h *histogram, own []int32, trials int) {
	meters, foreignErlangs := make([]cellMeter, len(own)), h.erlangs
	for k, i := range own {
		// The middle of its bin stands for the meter's power, as in the histograms.
		receivedDB := (math.Floor((a.gainDB()-a.uplinks[i].lossDB)*binsPerDB) + 0.5) / binsPerDB
		meters[k] = cellMeter{int(i), a.gainDB() - receivedDB, a.uplinks[i].neededDB}
		foreignErlangs -= a.erlangs[a.choices[i].SF-radio.MinSF]
	}
	r := newRelaxation(&a.Settings, meters, max(foreignErlangs, 0))
	r.costOf = func(c Choice) float64 { return a.energyOf(c) / a.WorthMJ }
	cell := cellSearch{a, r, h.foreignFrom()}
	level := cell.searchLevels(ctx, h.level, trials)
	// An SF that rounding leaves a little over its capacity may lose half its meters, so some capacity is held back.
	const leastReserve, mostReserve = 0.001, 0.04
	for reserve := leastReserve; reserve < mostReserve && !clock.Stopped(ctx); reserve *= 2 {
		cell.adopt(cell.solve(level, reserve, choicelp.Vector{}, math.Inf(-1)).Parts)
	}
}

// A cellSearch plans one cell's meters. foreign counts the meters of other cells in each SF, from each bin up.
type cellSearch struct {
	annealer   *annealer
	relaxation *relaxation
	foreign    [radio.SFs][bins + 1]int32
}

// solve solves the relaxation for levels in bins, leaving a share of each SF's capacity in reserve.
func (c *cellSearch) solve(level [radio.SFs]int, reserve float64, hint choicelp.Vector, floor float64) choicelp.Solution {
	a, r := c.annealer, c.relaxation
	var dbm levels
	for victim := range radio.SFs {
		dbm[victim], r.foreign[victim] = math.Inf(1), reserve
		if victim >= a.sfs {
			continue
		}
		dbm[victim] = floorDBm + float64(level[victim])/binsPerDB
		for sf := range a.sfs {
			from := min(max(level[victim]-a.leadBins[victim][sf], 0), bins)
			r.foreign[victim] += float64(c.foreign[sf][from]) * r.overlap[sf][victim]
		}
	}
	return r.solve(&dbm, &dbm, hint, floor)
}

// searchLevels anneals the levels, by steps mostly short and sometimes long, and returns the best that it meets.
func (c *cellSearch) searchLevels(ctx context.Context, level [radio.SFs]int, trials int) [radio.SFs]int {
	const hotShare, stepBins, oneIn = 0.003, 6, 3
	a := c.annealer
	current := c.solve(level, 0, choicelp.Vector{}, math.Inf(-1))
	best, bestValue := level, current.Bound
	for trial := 0; trial < trials && !clock.Stopped(ctx); trial++ {
		next := level
		for next == level {
			for sf := range a.sfs {
				if a.rng.IntN(oneIn) == 0 {
					step := int(math.Round(stepBins * a.rng.NormFloat64() * a.rng.ExpFloat64()))
					next[sf] = min(max(level[sf]+step, a.lowest[sf]), bins)
				}
			}
		}
		floor := current.Bound - hotShare*(1-float64(trial)/float64(trials))*a.rng.ExpFloat64()
		if solution := c.solve(next, 0, current.Prices, floor); solution.Bound >= floor {
			level, current = next, solution
		}
		if current.Bound > bestValue {
			best, bestValue = level, current.Bound
		}
	}
	return best
}

// adopt gives the meters the settings of the last solution, if the network gains by them.
func (c *cellSearch) adopt(parts []choicelp.Part) {
	if len(parts) == 0 {
		return
	}
	type change struct {
		meter int
		from  Choice
	}
	var changes []change
	a, r, gain := c.annealer, c.relaxation, 0.0
	r.round(parts, func(i int, to Choice) {
		if from := a.choices[i]; from != to {
			changes = append(changes, change{i, from})
			gain += r.costOf(from) - r.costOf(to) + a.change(i, to)
		}
	})
	if gain <= 0 {
		for _, made := range changes {
			a.change(made.meter, made.from)
		}
	}
}

// foreignFrom counts the meters of other cells in each SF, from each bin up.
func (h *histogram) foreignFrom() (counts [radio.SFs][bins + 1]int32) {
	for sf := range counts {
		for bin := bins - 1; bin >= 0; bin-- {
			counts[sf][bin] = counts[sf][bin+1] + h.heard[sf][bin+binPad] - h.own[sf][bin]
		}
	}
	return counts
}
