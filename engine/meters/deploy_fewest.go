package meters

import (
	"context"
	"maps"
	"math"
	"slices"

	"alcance/engine"
	"alcance/engine/meters/internal/locate"
	"alcance/engine/siting"
	"alcance/internal/clock"
	"alcance/text"
)

// findCover looks, in a small town, for the fewest sites that reach all: a start, and a bound. Where links are slow it
// does so only if every meter is asked for.
func (d *deployer) findCover(ctx context.Context) {
	const effort = 0.1
	if !d.isSmall() || d.isSlow() && (d.Count > 0 || d.asked() < len(d.Meters)) {
		return
	}
	ctx, cancel := engine.Share(ctx, 4)
	defer cancel()
	problem, _ := sitingOf(&d.Problem, d.settings, Placing{Need: 1}, d.fixed)
	settings := siting.Settings{Seed: d.settings.Seed, Effort: effort * d.settings.Effort, NoSolver: true}
	if cover, err := siting.Fewest(ctx, problem, settings); err == nil && len(cover.Sites) > 0 { // the search can do without
		d.cover, d.coverBound = slices.Sorted(slices.Values(cover.Sites)), int(cover.Bound)
	}
}

// asked returns the number of meters that the share stands for.
func (d *deployer) asked() int {
	const rounding = 1e-9
	return int(math.Ceil(d.Share*float64(len(d.Meters)) - rounding))
}

// wanted returns how many meters a layout must bring to the target: those asked for, or all that any pole reaches.
func (d *deployer) wanted(ctx context.Context, l *Layout) int {
	if len(d.Meters)-l.Unreachable >= d.asked() {
		return d.asked()
	}
	_, beyond := d.reach.split(ctx, l.outOfReach())
	return min(d.asked(), len(d.Meters)-len(beyond))
}

// fewest returns the smallest layout found that reaches the share or, failing that, the one that comes nearest.
func (d *deployer) fewest(ctx context.Context) (*Layout, error) {
	chosen, err := d.enough(ctx)
	if err != nil || !d.isSmall() || clock.Stopped(ctx) {
		return chosen, err
	}
	wanted := min(d.wanted(ctx, chosen), chosen.AtTarget)
	for count := len(chosen.sites) - 1; count >= d.leastFor(wanted) && !clock.Stopped(ctx); count-- {
		d.progress(text.New("Trying with fewer gateways: %d", count))
		l, err := d.reduce(ctx, chosen, wanted)
		if err != nil {
			return chosen, unlessStopped(ctx, err)
		}
		if l.AtTarget < wanted {
			break
		}
		chosen = l
	}
	if chosen.thorough && chosen.Status != engine.Optimal && d.settings.Method == Optimal { // reduce has searched this size
		return chosen, nil
	}
	l, err := d.best(ctx, len(chosen.sites), chosen.sites)
	if err != nil {
		return chosen, unlessStopped(ctx, err)
	}
	return l, nil
}

// reduce returns a layout with one gateway fewer, working harder for as long as it brings fewer than wanted to the target.
func (d *deployer) reduce(ctx context.Context, from *Layout, wanted int) (*Layout, error) {
	const nearShare = 0.99 // the whole effort may make up so much
	count := len(from.sites) - 1
	if err := d.try(ctx, d.baseline(ctx, count)); err != nil || d.planned[count].AtTarget >= wanted {
		return d.planned[count], err
	}
	l, err := d.best(ctx, count, from.sites)
	if err != nil || l.AtTarget >= wanted || l.thorough {
		return l, err
	}
	if float64(l.AtTarget) < nearShare*float64(wanted) || len(d.Meters)-l.Unreachable < wanted {
		return l, nil
	}
	if l, err = d.plan(ctx, ctx, 1, l.sites); err != nil {
		return nil, err
	}
	d.keep(l)
	return d.planned[count], nil
}

// enough finds the fewest sites by the estimate and plans them. While the plan falls short it corrects the estimate
// and adds more, until that stops helping.
func (d *deployer) enough(ctx context.Context) (*Layout, error) {
	const patience, lowerFill, leastFill, leastGain = 4, 0.92, 0.2, 0.02
	aim, asked := d.eager(), float64(d.asked())
	sites := d.cover
	if sites == nil || d.asked() < len(d.Meters) {
		sites = d.baseline(ctx, min(d.leastFor(d.asked()), len(d.Gateways)))
	}
	var best *Layout
	for stale, count := 0, 0; stale < patience; stale++ {
		l := d.town.Layout(aim, sites)
		l.Polish(ctx)
		l.Grow(ctx, asked)
		if best == nil {
			l.Improve(ctx)
			l.Prune(ctx, asked)
		}
		if len(l.Open()) < count {
			l.Resize(ctx, count)
			l.Polish(ctx)
		}
		l = l.Refine(ctx, func(l *locate.Layout) { l.Grow(ctx, asked) })
		sites = l.Open()
		if best != nil && clock.Stopped(ctx) {
			break
		}
		if err := d.try(ctx, sites); err != nil {
			if best == nil {
				return nil, err
			}
			return best, unlessStopped(ctx, err)
		}
		planned := d.planned[len(sites)]
		d.corrected = aim
		wanted := d.wanted(ctx, planned)
		if planned.AtTarget >= wanted {
			return planned, nil
		}
		if best == nil || planned.AtTarget > best.AtTarget {
			if best == nil || float64(planned.AtTarget-best.AtTarget) >= leastGain*float64(wanted-best.AtTarget) {
				stale = -1
			}
			best = planned
		}
		d.progress(text.New("With %d gateways, %d meters miss the target", len(sites), len(d.Meters)-planned.AtTarget))
		if inReach := len(d.Meters) - planned.Unreachable; planned.AtTarget < inReach {
			if !aim.MovesUp {
				aim.Fill = max(leastFill, aim.Fill*lowerFill)
			}
			aim.MovesUp = false
		}
		// Meters out of reach that the estimate knew nothing of may need only a move.
		left, _ := d.reach.split(ctx, planned.outOfReach())
		if news := d.town.Single(left); !news || stale >= 0 {
			count = len(sites) + 1
		}
		if d.asked() < len(d.Meters) { // the estimate is hopeful by so much
			asked = min(float64(len(d.Meters)), asked+float64(wanted-planned.AtTarget)/2)
		}
		d.forgetAllBut(best)
	}
	return best, nil
}

// forgetAllBut frees the other plans of a large town.
func (d *deployer) forgetAllBut(kept *Layout) {
	if !d.isSmall() {
		maps.DeleteFunc(d.planned, func(_ int, l *Layout) bool { return l != kept })
	}
}

// addOthers plans other numbers of gateways, as many as the town's size allows: the nearest, and then ever fewer. If
// one of those turns out to reach the share with fewer, it becomes the choice.
func (d *deployer) addOthers(ctx context.Context, r *Deployment) error {
	const mostOthers, mostRows = 6, 300_000
	count, least := len(r.Chosen.sites), max(1, d.fixed)
	var counts []int
	for step := 1 + count/25; count-step >= least; step += (step + 1) / 2 {
		counts = append(counts, count-step)
	}
	if more := count + 1 + count/25; more <= len(d.Gateways) && r.Chosen.AtTarget < len(d.Meters) {
		counts = slices.Insert(counts, min(1, len(counts)), more)
	}
	counts = counts[:min(len(counts), mostOthers, mostRows/len(d.Meters))]
	d.progress(text.New("Planning other numbers of gateways"))
	var choices [][]int
	from := r.Chosen.sites
	for _, other := range counts {
		if d.planned[other] == nil && !clock.Stopped(ctx) {
			l := d.town.Layout(d.corrected, from)
			l.Resize(ctx, other)
			l.Polish(ctx)
			if d.isSmall() {
				l.Improve(ctx)
				choices = append(choices, d.baseline(ctx, other))
			}
			choices = append(choices, l.Refine(ctx, func(*locate.Layout) {}).Open())
			if other < count {
				from = l.Open()
			}
		}
	}
	if len(choices) > 0 && !clock.Stopped(ctx) {
		if err := unlessStopped(ctx, d.try(ctx, choices...)); err != nil {
			return err
		}
	}
	wanted, first := min(d.wanted(ctx, r.Chosen), r.Chosen.AtTarget), r.Chosen
	counts = append(counts, count)
	slices.Sort(counts)
	met := 0 // with fewer gateways
	for _, other := range counts {
		l := d.planned[other]
		switch {
		case l == nil:
			continue
		case l == r.Chosen:
		case r.Chosen == first && other < count && l.AtTarget >= wanted:
			r.Chosen, r.Baseline = l, nil
		default:
			l = d.sparing(ctx, l, met+1)
			r.Others = append(r.Others, l)
		}
		met = l.AtTarget
	}
	if r.Chosen != first {
		return d.confirm(ctx, r)
	}
	return nil
}
