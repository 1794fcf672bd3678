package sensors

import (
	"context"
	"fmt"
	"slices"
	"time"

	"alcance/engine"
	"alcance/text"
)

// Progress is the news of a run.
type Progress = engine.Progress[Result]

// An UncoverableError reports that no network covers as many targets as were asked for, or none exists at all.
type UncoverableError struct {
	// Coverable is the most that one covers, or -1 if no sites can form one, and Stranded the sites that it cannot hold.
	Coverable int
	Stranded  []int
}

func (UncoverableError) Error() string { return "no network covers so many points" }

// Plan returns a verified front. If ctx ends it returns the best so far, marked Stopped. report may be nil.
func Plan(ctx context.Context, p Problem, s Settings, report func(Progress)) (*Result, error) {
	limited, cancel := engine.Limit(ctx, s.TimeLimit)
	defer cancel()
	if report == nil {
		report = func(Progress) {}
	}
	l, err := newLayout(ctx, &p)
	if err != nil {
		return nil, err
	}
	regions := l.regions()
	if len(regions) == 0 {
		return nil, UncoverableError{Coverable: -1}
	}
	base := Result{Coverable: regions[0].covered}
	for site := range l.sites {
		if !slices.Contains(regions[0].sites, site) {
			base.Stranded = append(base.Stranded, site)
		}
	}
	if max(s.Cover, 1) > base.Coverable {
		return nil, UncoverableError{base.Coverable, base.Stranded}
	}
	r, low := newSearcher(l, s), make(floors, len(p.Targets)+1)
	low.raise(0, cost(p.MinNodes)*l.costs[l.cheapest])
	var due time.Time
	during := func(stage text.Message) func(float64) {
		return func(done float64) {
			const calm, verifyingShare = 500 * time.Millisecond, 20
			if start := time.Now(); start.After(due) {
				news := Progress{Stage: stage, Done: done}
				news.Best, _ = r.result(base, low) // a front that fails is not shown; if it is the last, Plan says why
				report(news)
				due = time.Now().Add(max(calm, verifyingShare*time.Since(start)))
			}
		}
	}
	if s.Method == ILP {
		if err := l.solveILP(limited, s, base.Coverable, r.front, low, during(text.New("Solving the published programme with CBC"))); err != nil {
			return nil, err
		}
		base.Stopped = s.Cover == 0 && r.front[base.Coverable] == noPlan
		return r.result(base, low)
	}
	r.seed(regions)
	half, cancel := engine.Share(limited, 2)
	defer cancel()
	r.run(half, during(text.New("Searching for the front")))
	base.Stopped = half.Err() != nil
	r.prove(limited, low, during(text.New("Proving the points of the front")))
	base.Stopped = base.Stopped || ctx.Err() != nil
	return r.result(base, low)
}

// result returns the front as it stands, verified.
func (r *searcher) result(result Result, low floors) (*Result, error) {
	chosen := r.front[max(r.Cover, 1)]
	if chosen == noPlan {
		return nil, text.New("no plan was found in the time allowed: raise the time limit or the effort")
	}
	n, verifier, need := newNetwork(r.layout), NewVerifier(r.Problem), 1
	for k, p := range r.front.points() {
		n.load(p.options)
		point := Point{n.nodes(), p.covered, float64(p.cost) / perMA, float64(low[need]) / perMA}
		if err := verifier.Check(point); err != nil {
			return nil, fmt.Errorf("the plan failed its check, which is a fault in Alcance: %w", err)
		}
		if p == chosen || r.Cover == 0 {
			result.Chosen, result.ChosenBoundMA = k, float64(low[max(need, r.Cover)])/perMA
		}
		result.Front, need = append(result.Front, point), p.covered+1
	}
	return &result, nil
}
