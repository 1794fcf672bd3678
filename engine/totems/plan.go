package totems

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"
	"sync"
	"time"

	"alcance/engine"
	"alcance/engine/totems/internal/cover"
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
	limited, cancel := engine.Limit(ctx, s.TimeLimit)
	defer cancel()
	s.Budget = budgets[0]
	r, err := newRun(ctx, &p, s, report)
	if err != nil {
		return nil, err
	}
	var results []*Result
	for i, budget := range budgets {
		if i > 0 && ctx.Err() != nil {
			break
		}
		result, err := r.planFor(limited, budget, len(budgets)-i)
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
	whole  context.Context
	in     *cover.Instance // read surely, with only the usable sites
	cubes  func() (Cubes, bool)
	report func(Progress)

	full     *cover.Outcome  // the plan that covers everything, once made
	hopeful  *cover.Instance // read perhaps, once made
	previous []int32         // the plan for the last budget
}

func newRun(ctx context.Context, p *Problem, s Settings, report func(Progress)) (*run, error) {
	if report == nil {
		report = func(Progress) {}
	}
	report(Progress{Stage: text.New("Finding candidate sites")})
	m, err := newModel(p, s)
	if err != nil {
		return nil, err
	}
	r := &run{model: m, whole: ctx, report: report, cubes: sync.OnceValues(m.countCubes)}
	go r.cubes()
	report(Progress{Stage: text.New("Checking the reach of %d sites", len(m.sites))})
	if r.in, err = m.instance(ctx, surely); err == nil && (s.Reach == Terrain || s.Reach == Budget) && m.addSitesAt(r.in.Covered(upTo(len(m.sites)))) {
		r.in, err = m.instance(ctx, surely)
	}
	if err != nil {
		return nil, err
	}
	if r.scope, err = m.scope(r.in); err != nil {
		return nil, err
	}
	r.in = r.in.Only(r.usable)
	return r, nil
}

// planFor makes the plan for one budget, in its share of the time that is left for so many.
func (r *run) planFor(ctx context.Context, budget, left int) (*Result, error) {
	solve := r.connected
	if r.settings.Network == Neighbours {
		solve = r.published
	}
	if budget > 0 && r.full == nil {
		left++
	}
	if r.full == nil {
		turn, cancel := engine.Share(ctx, left)
		defer cancel()
		full, err := solve(turn, 0, budget == 0)
		if err != nil {
			return nil, err
		}
		if r.full = &full; budget == 0 || len(full.Sites) <= budget {
			return r.finish(full, budget, turn.Err() != nil)
		}
		left--
	}
	if len(r.full.Sites) <= budget {
		return r.finish(*r.full, budget, ctx.Err() != nil)
	}
	turn, cancel := engine.Share(ctx, left)
	defer cancel()
	outcome, err := solve(turn, budget, true)
	if err != nil {
		return nil, err
	}
	if r.in.Better(r.previous, outcome.Sites, budget) {
		outcome.Sites = r.previous
	}
	r.previous = outcome.Sites
	return r.finish(outcome, budget, turn.Err() != nil)
}

// finish turns an outcome into a result, and says how good it is.
func (r *run) finish(outcome cover.Outcome, budget int, stopped bool) (*Result, error) {
	result, err := r.result(outcome.Sites, budget)
	if err != nil {
		return nil, err
	}
	const proofTolerance = 1e-7
	result.Bound = outcome.Bound
	proven := result.Bound >= float64(len(result.Totems))
	if result.Limited {
		total := 0.0
		for _, weight := range r.in.Weights {
			total += weight
		}
		result.Bound = min(1, outcome.Bound/max(total, math.SmallestNonzeroFloat64))
		if proven = result.Bound <= result.InterestShare+proofTolerance; proven {
			result.Bound = result.InterestShare
		}
	}
	if proven {
		result.Status = engine.Optimal
	}
	result.Stopped = stopped && !proven
	var exact bool
	if result.Cubes, exact = r.cubes(); !exact {
		result.Warnings = append(result.Warnings, text.New("the box is so large that its ground cubes were counted on a sample"))
	}
	return result, nil
}

// result returns the verified plan that has totems at sites, with no bound.
func (r *run) result(sites []int32, budget int) (*Result, error) {
	result := &Result{
		Totems: r.totemsAt(sites), Status: engine.Feasible, Sites: len(r.sites), Warnings: slices.Clone(r.warnings),
		Budget: budget, Limited: budget > 0 && len(r.full.Sites) > budget,
	}
	if result.Limited {
		result.Bound = 1
	}
	settings := r.settings
	settings.Budget = budget
	result.Assessment = Assess(*r.problem, settings, result.Totems)
	err := result.check(r.problem, settings)
	if err == nil && !result.Limited {
		err = r.checkServed(result)
	}
	if err != nil {
		return nil, fmt.Errorf("the plan failed its check, which is a fault in Alcance: %w", err)
	}
	if r.settings.Network == Neighbours && result.Islands > 1 {
		result.Warnings = append(result.Warnings, text.New(
			"the totems fall into %d islands that cannot reach each other, so a call for help may go nowhere: the published model does not ask for a network, and the connected one does", result.Islands))
	}
	return result, nil
}

// checkServed checks that a full plan leaves no more uncovered than what no plan can serve.
func (r *run) checkServed(result *Result) error {
	if slices.Contains(r.served, false) {
		return nil
	}
	return result.checkFull()
}

// totemsAt returns the totems at sites, numbered along the trail; those that the problem gave keep their names.
func (r *run) totemsAt(sites []int32) []Totem {
	given := slices.Concat(r.problem.Gateways, r.problem.Installed)
	alongM, taken := map[int32]float64{}, map[string]bool{}
	for _, v := range sites {
		nearest, _ := r.trail.Nearest(r.sites[v].XY())
		alongM[v] = nearest.AlongM
	}
	for _, place := range given {
		taken[place.ID] = true
	}
	var totems []Totem
	number := 0
	for _, v := range slices.SortedStableFunc(slices.Values(sites), func(v, w int32) int { return cmp.Compare(alongM[v], alongM[w]) }) {
		t := Totem{Point3: r.sites[v], Gateway: slices.Contains(r.rules.Gateways, v), Installed: int(v) < len(given)}
		if t.Installed {
			t.ID = given[v].ID
		}
		for t.ID == "" || !t.Installed && taken[t.ID] {
			number++
			t.ID = fmt.Sprintf("T%d", number)
		}
		totems = append(totems, t)
	}
	return totems
}

// search returns the settings of a search whose progress is reported under stage. If show is set its best plans are
// too, but seldom enough that verifying them takes little of the time. The search ends when enough says so.
func (r *run) search(stage text.Message, budget int, show bool, enough func(sites []int32) bool) cover.Search {
	const calm, verifyingShare = 250 * time.Millisecond, 20
	var due time.Time
	var shown []int32
	return cover.Search{Seed: r.settings.Seed, Effort: r.settings.Effort, Found: func(sites []int32, done float64) bool {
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
	}}
}
