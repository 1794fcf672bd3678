package meters

import (
	"cmp"
	"context"
	"math"
	"slices"

	"alcance/engine"
	"alcance/internal/clock"
	"alcance/text"
)

// try plans choices of sites quickly, and keeps the best of each size. Once ctx has ended it plans only the last, and
// only if there is no plan of that size.
func (d *deployer) try(ctx context.Context, choices ...[]int) error {
	var fresh [][]int
	for _, sites := range choices {
		same := func(other []int) bool { return slices.Equal(other, sites) }
		known := slices.ContainsFunc(d.tried, func(l *Layout) bool { return same(l.sites) })
		if !known && !slices.ContainsFunc(fresh, same) {
			fresh = append(fresh, sites)
		}
	}
	layouts, err := d.planAll(ctx, ctx, trialEffort, fresh)
	if err != nil {
		return err
	}
	if last := choices[len(choices)-1]; len(layouts) == 0 && d.planned[len(last)] == nil {
		l, err := d.plan(ctx, d.finish, trialEffort, last)
		if err != nil {
			return err
		}
		layouts = append(layouts, l)
	}
	for _, l := range layouts {
		d.keep(l)
		if d.isSmall() {
			d.tried = append(d.tried, l)
		}
	}
	return nil
}

func (d *deployer) keep(l *Layout) {
	if old := d.planned[len(l.sites)]; old == nil || l.beats(old.Result) {
		d.planned[len(l.sites)] = l
	}
}

// planAll plans choices of sites on all cores, and leaves out those that are stopped.
func (d *deployer) planAll(ctx, finish context.Context, effort float64, choices [][]int) ([]*Layout, error) {
	layouts, faults := make([]*Layout, len(choices)), make([]error, len(choices))
	_ = engine.Parallel(ctx, len(choices), func() func(int) { // it fails only when stopped
		return func(k int) {
			l, err := d.plan(ctx, finish, effort, choices[k])
			layouts[k], faults[k] = l, unlessStopped(ctx, err)
		}
	})
	return slices.DeleteFunc(layouts, func(l *Layout) bool { return l == nil }), cmp.Or(faults...)
}

// plan plans some sites with a share of the effort. It searches until ctx ends, and verifies until finish does.
func (d *deployer) plan(ctx, finish context.Context, effort float64, sites []int) (*Layout, error) {
	l, p, s := &Layout{sites: sites}, d.Problem, d.settings
	p.Gateways, s.Effort = nil, s.Effort*effort
	for _, site := range sites {
		p.Gateways = append(p.Gateways, d.Gateways[site])
		if site >= d.fixed {
			l.Poles = append(l.Poles, site-d.fixed)
		}
	}
	var err error
	if l.Network, err = NewNetwork(finish, p, s, d.ShadowingDB); err != nil {
		return nil, err
	}
	if l.Result, err = l.Network.plan(ctx, finish, s, func(float64) {}); err != nil {
		return nil, err
	}
	asLong := d.settings.Effort*maxTrials <= fewestSweeps*float64(len(d.Meters)) // as the whole effort would anneal
	l.thorough = effort == 1 || s.Method == ADR || l.Status == engine.Optimal || asLong && !l.Stopped
	return l, nil
}

// confirm plans the chosen layout and the baseline with the whole effort, and chooses the better.
func (d *deployer) confirm(ctx context.Context, r *Deployment) error {
	if clock.Stopped(ctx) {
		return nil
	}
	count := len(r.Chosen.sites)
	d.progress(text.New("Planning the chosen poles, and k-medians to compare"))
	baseline := d.baseline(ctx, count)
	var choices [][]int
	if !r.Chosen.thorough {
		choices = append(choices, r.Chosen.sites)
	}
	for _, l := range append([]*Layout{r.Chosen}, d.tried...) {
		if slices.Equal(l.sites, baseline) {
			r.Baseline = l
		}
	}
	if r.Baseline == nil && !d.isSmall() {
		l := d.quickBaseline
		if l == nil {
			var err error
			if l, err = d.plan(ctx, ctx, trialEffort, baseline); err != nil {
				return unlessStopped(ctx, err)
			}
		}
		r.Baseline = l
		d.keep(l)
		// A large town saves the effort if no settings could let the baseline win.
		l.thorough = l.thorough || math.Round(l.Bound*float64(len(d.Meters))) < float64(r.Chosen.AtTarget)
	}
	if r.Baseline == nil || !r.Baseline.thorough && !slices.Equal(baseline, r.Chosen.sites) {
		choices = append(choices, baseline)
	}
	layouts, err := d.planAll(ctx, d.finish, 1, choices)
	for _, l := range layouts {
		d.keep(l)
		if slices.Equal(l.sites, baseline) && (r.Baseline == nil || l.beats(r.Baseline.Result)) {
			r.Baseline = l
		}
	}
	r.Chosen = d.planned[count]
	return err
}

// unlessStopped returns an error unless it is the end of a context, which it records.
func unlessStopped(ctx context.Context, err error) error {
	if clock.IsStop(err) {
		clock.Mark(ctx)
		return nil
	}
	return err
}
