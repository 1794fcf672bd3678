package totems

import (
	"cmp"
	"context"
	"errors"
	"slices"
	"sync/atomic"
	"time"

	"alcance/engine/totems/internal/cover"
	"alcance/internal/clock"
	"alcance/internal/guard"
	"alcance/text"
)

const (
	// longRangeChainShare is the share of the effort that goes to chains at long range.
	longRangeChainShare = 0.05
	// CBC is tried on instances of up to exactSites sites, for exactTime at an effort of 1.
	exactSites = 400
	exactTime  = 2 * time.Second
)

var errNoFirstPlan = errors.New("the search found no first plan, which is a fault in Alcance")

// connected solves our model for a budget, or for full coverage if that is 0.
func (r *run) connected(ctx context.Context, budget int, show bool) (cover.Outcome, error) {
	if budget > 0 {
		return r.withinBudget(ctx, budget)
	}
	draft, err := r.draft(ctx, show)
	if err == nil && r.choosesGateways() {
		draft, err = r.chooseGateways(ctx, draft)
	}
	if err != nil {
		return cover.Outcome{}, err
	}
	outcome := cover.Outcome{Sites: draft, Bound: float64(len(r.rules.Fixed))}
	if !clock.Stopped(ctx) || !slices.Equal(r.in.Covered(draft), r.served) {
		outcome = r.improve(ctx, draft, show)
	}
	return outcome, nil
}

// improve searches from a draft while it bounds the number of totems.
func (r *run) improve(ctx context.Context, draft []int32, show bool) cover.Outcome {
	var bound atomic.Int64
	var relaxed *cover.Instance
	var group guard.Group
	group.Go(func() {
		// Cancelling leaves the bound at the number of fixed totems, which is still true.
		wanted := r.served
		if r.settings.isLongRange() { // to leave elements out only relaxes it further
			wanted = r.in.EssentialElements(wanted)
		}
		if in, err := r.instance(ctx, startPoint, wanted, r.all); err == nil {
			relaxed = in.Essential(wanted)
			bound.Store(int64(cover.LowerBound(ctx, relaxed, r.rules, draft, 0)))
		}
	})
	in := r.in.Essential(r.served)
	meetsBound := func(sites []int32) bool { return int64(len(sites)) <= bound.Load() }
	search := r.search(text.New("Searching for fewer totems"), 0, show, meetsBound)
	if len(draft) <= redraftedTotems && !r.settings.isLongRange() {
		search.Effort *= 1 - 2*draftEffort // the drafts have had the rest
	}
	search.Abandon = nil // the draft lacks at most what the finer sites brought in reach
	// The last third of the time is for the bound.
	searching, cancel := clock.Part(ctx, func(left time.Duration) time.Duration { return left * 2 / 3 })
	defer cancel()
	sites, _ := r.fewest(searching, in, r.rules, draft, search)
	sites = cover.Prefer(ctx, in, r.rules, sites, r.preference())
	group.Wait()
	if relaxed != nil && int(bound.Load()) < len(sites) { // the better plan is a better guide
		bound.Store(max(bound.Load(), int64(cover.LowerBound(ctx, relaxed, r.rules, sites, r.settings.Effort))))
	}
	outcome := cover.Outcome{Sites: sites, Bound: float64(max(int(bound.Load()), len(r.rules.Fixed)))}
	if relaxed != nil && outcome.Bound < float64(len(sites)) {
		outcome = r.solveExactly(ctx, outcome, in, relaxed, r.rules, 0)
	}
	if len(outcome.Sites) < len(sites) {
		outcome.Sites = cover.Prefer(ctx, in, r.rules, outcome.Sites, r.preference())
	}
	return outcome
}

// fewest searches from start, which may be incomplete. It lays chains or, at long range, mostly swaps totems, and then
// also returns the sites that it held longest.
func (m *model) fewest(
	ctx context.Context, in *cover.Instance, rules cover.Rules, start []int32, search cover.Search,
) (sites, favourites []int32) {
	if !m.settings.isLongRange() {
		return cover.Fewest(ctx, in, rules, start, search), nil
	}
	chains := search
	chains.Effort *= longRangeChainShare
	sites = cover.Fewest(ctx, in, rules, start, chains)
	if len(sites) > cover.MaxSwapped {
		return cover.Fewest(ctx, in, rules, sites, search), nil
	}
	return cover.FewestBySwaps(ctx, in, rules, sites, search)
}

// warnOfSolver notes that CBC is missing or has failed. The plan stands without it.
func (r *run) warnOfSolver(err error) {
	if err != nil {
		r.solverWarning = text.New("no proof was attempted: %s", err)
	}
}

// solveExactly lets CBC improve the plan on in and the bound on relaxed, if the instance is small enough.
func (r *run) solveExactly(
	ctx context.Context, outcome cover.Outcome, in, relaxed *cover.Instance, rules cover.Rules, budget int,
) cover.Outcome {
	if len(r.sites) > exactSites || clock.Stopped(ctx) {
		return outcome
	}
	r.report(Progress{Stage: text.New("Looking for a proof with CBC")})
	ctx, cancel := context.WithTimeout(ctx, time.Duration(r.settings.Effort*float64(exactTime)))
	defer cancel()
	enough := float64(len(outcome.Sites))
	if budget > 0 {
		enough = in.Weight(outcome.Sites)
	}
	var better, proof cover.Outcome
	var planErr, proofErr error
	var group guard.Group
	group.Go(func() { better, planErr = cover.Exact(ctx, in, rules, budget, enough) })
	group.Go(func() { proof, proofErr = cover.Exact(ctx, relaxed, rules, budget, enough) })
	group.Wait()
	r.warnOfSolver(cmp.Or(planErr, proofErr))
	if in.Better(better.Sites, outcome.Sites, budget) {
		outcome.Sites = better.Sites
	}
	if budget > 0 {
		outcome.Bound = min(outcome.Bound, proof.Bound)
	} else {
		outcome.Bound = max(outcome.Bound, proof.Bound)
	}
	return outcome
}
