package totems

import (
	"cmp"
	"context"
	"slices"
	"time"

	"alcance/engine"
	"alcance/engine/totems/internal/cover"
	"alcance/internal/clock"
	"alcance/internal/guard"
	"alcance/text"
)

// Progress is the news of a run.
type Progress = engine.Progress[Result]

// Plan returns a verified plan. If ctx ends after the first plan is found, it returns the best so far, marked Stopped.
// When no plan can exist the error is an engine.NoPlanError. report may be nil.
func Plan(ctx context.Context, p Problem, s Settings, report func(Progress)) (*Result, error) {
	results, err := Sweep(ctx, p, s, []int{s.Budget}, report)
	if err != nil {
		return nil, err
	}
	return results[0], nil
}

// Sweep is Plan for each of budgets, in rising order, sharing the work and the time limit between them. If ctx ends it
// returns the plans made so far.
func Sweep(ctx context.Context, p Problem, s Settings, budgets []int, report func(Progress)) ([]*Result, error) {
	if len(budgets) == 0 {
		return nil, nil
	}
	limited, cancel := engine.Limit(ctx, s.TimeLimit)
	defer cancel()
	s.Budget = budgets[0]
	r, err := newRun(ctx, limited, &p, s, report)
	if err != nil {
		return nil, err
	}
	var results []*Result
	for i, budget := range budgets {
		if i > 0 && clock.Stopped(limited) {
			break
		}
		result, err := r.planFor(limited, budget, len(budgets)-i)
		if i > 0 && err != nil && ctx.Err() != nil {
			break
		}
		if err != nil {
			return nil, err
		}
		results = append(results, result)
	}
	return results, nil
}

// A run is one call of Sweep.
type run struct {
	*model
	*scope
	// whole is the run's context without the time limit, for the steps that cannot stop early.
	whole context.Context
	// all is the restriction, and in the same with only the usable sites.
	all, in *cover.Instance
	report  func(Progress)

	full     *cover.Outcome  // the plan that covers everything, once made
	relaxed  *cover.Instance // the relaxation for a budget, once made
	previous []int32         // the plan for the last budget

	addedGateways int
	solverWarning text.Message

	counting   guard.Group // of the cubes
	cubes      Cubes
	cubesExact bool
}

func newRun(ctx, limited context.Context, p *Problem, s Settings, report func(Progress)) (*run, error) {
	if report == nil {
		report = func(Progress) {}
	}
	report(Progress{Stage: text.New("Finding candidate sites")})
	m, err := newModel(ctx, p, s)
	if err != nil {
		return nil, err
	}
	r := &run{model: m, whole: ctx, report: report}
	r.counting.Go(func() { r.cubes, r.cubesExact = m.countCubes(limited) })
	report(Progress{Stage: text.New("Checking the reach of %d sites", len(m.sites))})
	r.all, err = m.instance(ctx, everyPoint, nil, nil)
	if err == nil && (s.Reach == Terrain || s.Reach == Budget) {
		m.addSitesAt(r.all.Covered(upTo(len(m.sites))))
		if len(m.sites) > len(r.all.Sites) {
			r.all, err = m.instance(ctx, everyPoint, nil, r.all)
		}
	}
	if err != nil {
		return nil, err
	}
	r.scope, err = m.firstScope(ctx, r.all)
	if err != nil {
		return nil, err
	}
	r.limitHopsIfFree()
	r.in = r.all.Only(r.usable)
	return r, nil
}

// rescope finds again what can be served, after the sites, the links or the gateways have changed.
func (r *run) rescope() error {
	err := r.settle(r.all, r.scope)
	r.in = r.all.Only(r.usable)
	return err
}

// planFor makes the plan for one budget, in its share of the time that is left for so many.
func (r *run) planFor(ctx context.Context, budget, left int) (*Result, error) {
	if budget > 0 && r.full == nil {
		left++
	}
	if r.full == nil {
		turn, cancel := engine.Share(ctx, left)
		defer cancel()
		full, err := r.solve(turn, 0, budget == 0)
		if err != nil {
			return nil, err
		}
		r.full = &full
		if budget == 0 || len(full.Sites) <= budget {
			return r.finish(full, budget, turn.Err() != nil)
		}
		left--
	}
	if len(r.full.Sites) <= budget {
		return r.finish(*r.full, budget, ctx.Err() != nil)
	}
	turn, cancel := engine.Share(ctx, left)
	defer cancel()
	outcome, err := r.solve(turn, budget, true)
	if err != nil {
		return nil, err
	}
	if r.in.Better(r.previous, outcome.Sites, budget) {
		outcome.Sites = r.previous
	}
	r.previous = outcome.Sites
	return r.finish(outcome, budget, turn.Err() != nil)
}

// solve returns a plan for a budget, or for full coverage if that is 0, that has passed its audit.
func (r *run) solve(ctx context.Context, budget int, show bool) (cover.Outcome, error) {
	const mostAudits = 30
	search := r.connected
	if r.settings.Network == Neighbours {
		search = r.published
	}
	outcome, err := search(ctx, budget, show)
	for audits := 0; err == nil && audits < mostAudits; audits++ {
		held := r.audit(outcome.Sites)
		if held {
			break
		}
		served := r.served
		if err := r.rescope(); err != nil {
			return outcome, err
		}
		if budget > 0 || r.settings.Network == Neighbours {
			outcome, err = search(ctx, budget, show)
			continue
		}
		start := among(outcome.Sites, r.usable)
		outcome.Sites, _ = r.fewest(ctx, r.in.Essential(r.served), r.rules, start, r.briefSearch())
		if outcome.Sites == nil {
			return outcome, cmp.Or(r.whole.Err(), errNoFirstPlan)
		}
		if !slices.Equal(served, r.served) { // the bound was for more
			outcome.Bound = float64(len(r.rules.Fixed))
		}
	}
	return outcome, err
}

// briefSearch returns the settings of a search that only tries or mends a plan.
func (r *run) briefSearch() cover.Search {
	return cover.Search{Seed: r.settings.Seed, Effort: trialEffort * r.settings.Effort, Abandon: r.abandoned}
}

// abandoned reports whether the run must end even with no plan.
func (r *run) abandoned() bool { return clock.Stopped(r.whole) }

// search returns the settings of a search whose progress is reported under stage. If show is set its best plans are
// too, but seldom enough that verifying them takes little of the time. The search ends when enough says so.
func (r *run) search(stage text.Message, budget int, show bool, enough func(sites []int32) bool) cover.Search {
	const calm, verifyingShare = 250 * time.Millisecond, 20
	var due time.Time
	var shown []int32
	found := func(sites []int32, done float64) bool {
		if start := time.Now(); start.After(due) {
			news := Progress{Stage: stage, Done: done}
			if show && !slices.Equal(sites, shown) {
				news.Best, _ = r.result(sites, budget) // a plan that fails is not shown; if it is the last, finish says why
				shown = sites
			}
			due = time.Now().Add(max(calm, verifyingShare*time.Since(start)))
			r.report(news)
		}
		return enough == nil || !enough(sites)
	}
	return cover.Search{Seed: r.settings.Seed, Effort: r.settings.Effort, Abandon: r.abandoned, Found: found}
}
