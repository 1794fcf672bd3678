package totems

import (
	"cmp"
	"context"
	"errors"
	"math"
	"slices"
	"sync/atomic"
	"time"

	"alcance/engine"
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
	searching, cancel := leavingTimeToBound(ctx)
	defer cancel()
	sites := cover.Prefer(ctx, in, r.rules, r.fewest(searching, in, draft, search), r.preference())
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

// leavingTimeToBound returns a context that ends when a third of ctx's time is left.
func leavingTimeToBound(ctx context.Context) (context.Context, context.CancelFunc) {
	if deadline, timed := ctx.Deadline(); timed {
		return context.WithTimeout(ctx, time.Until(deadline)*2/3)
	}
	return context.WithCancel(ctx)
}

// fewest searches from start, which may be incomplete, under the run's rules.
func (r *run) fewest(ctx context.Context, in *cover.Instance, start []int32, search cover.Search) []int32 {
	return r.fewestUnder(ctx, in, r.rules, start, search)
}

// fewestUnder lays chains or, at long range, mostly swaps totems.
func (r *run) fewestUnder(
	ctx context.Context, in *cover.Instance, rules cover.Rules, start []int32, search cover.Search,
) []int32 {
	if !r.settings.isLongRange() {
		return cover.Fewest(ctx, in, rules, start, search)
	}
	chains := search
	chains.Effort *= longRangeChainShare
	sites := cover.Fewest(ctx, in, rules, start, chains)
	if len(sites) > cover.MaxSwapped {
		return cover.Fewest(ctx, in, rules, sites, search)
	}
	sites, r.favourites = cover.FewestBySwaps(ctx, in, rules, sites, search)
	return sites
}

// preference favours sites near the trail, and links with room to spare.
func (m *model) preference() cover.Preference {
	const walkM = 100 // from the trail, which weighs as much as a link with no room at all
	rule := newReachRule(m.problem, m.settings, m.box)
	return cover.Preference{
		Site: func(v int32) float64 { return m.offsetM(m.sites[v].XY()) / max(walkM, 2*m.settings.MaxOffsetM) },
		Link: func(v, w int32) float64 {
			a, b := rule.antennaAt(m.sites[v], rule.AntennaM), rule.antennaAt(m.sites[w], rule.AntennaM)
			room := rule.room(&a, &b)
			room.SpareM -= 2 * rule.ToleranceM
			return math.Exp(-max(0, rule.strength(room)))
		},
	}
}

// withinBudget covers as much interest as it can with a budget that is too small for everything.
func (r *run) withinBudget(ctx context.Context, budget int) (cover.Outcome, error) {
	// Of the gateways that the planner chose, only the first has to be built.
	rules := r.rules
	rules.Fixed = slices.DeleteFunc(slices.Clone(rules.Fixed), func(v int32) bool { return int(v) >= r.given && v != rules.Gateways[0] })
	least, err := r.smallestNetwork(ctx, rules, budget)
	if err != nil {
		return cover.Outcome{}, err
	}
	bound := math.Inf(1)
	var group guard.Group
	group.Go(func() {
		if r.relaxed == nil {
			if in, err := r.instance(ctx, anyPoint, nil, r.all); err == nil {
				r.relaxed = in
			}
		}
		if r.relaxed != nil {
			bound = cover.UpperBound(ctx, r.relaxed, rules, budget)
		}
	})
	sites := cover.Most(ctx, r.in, rules, r.full.Sites, least, budget,
		r.search(text.New("Searching for the best use of %d totems", budget), budget, true, nil))
	group.Wait()
	outcome := cover.Outcome{Sites: sites, Bound: bound}
	if r.relaxed != nil {
		outcome = r.solveExactly(ctx, outcome, r.in, r.relaxed, rules, budget)
	}
	outcome.Sites = cover.Prefer(ctx, r.in, rules, outcome.Sites, r.preference())
	return outcome, nil
}

// smallestNetwork returns a network within the budget that holds the totems that must stay.
func (r *run) smallestNetwork(ctx context.Context, rules cover.Rules, budget int) ([]int32, error) {
	if len(rules.Fixed) > budget {
		return nil, tooFewFor(budget, len(rules.Fixed))
	}
	bare := r.in.Essential(make([]bool, len(r.elements)))
	// Use only the gateways that an installed totem cannot do without.
	for _, g := range slices.Backward(rules.Gateways) {
		without := rules
		without.Gateways = slices.DeleteFunc(slices.Clone(rules.Gateways), func(v int32) bool { return v == g })
		if !slices.Contains(rules.Fixed, g) && (len(r.problem.Installed) == 0 || containsAll(bare.Usable(without), rules.Fixed)) {
			rules = without
		}
	}
	rules.Fixed = slices.Compact(slices.Sorted(slices.Values(slices.Concat(rules.Fixed, rules.Gateways))))
	fits := func(sites []int32) bool { return len(sites) <= budget }
	search := r.search(text.New("Drafting a plan"), budget, false, fits)
	sites := cover.Fewest(ctx, bare.Only(bare.Usable(rules)), rules, nil, search)
	if sites == nil {
		return nil, cmp.Or(r.whole.Err(), errNoFirstPlan)
	}
	if fits(sites) {
		return sites, nil
	}
	needed := cover.LowerBound(ctx, bare, rules, sites, r.settings.Effort)
	if needed > budget && len(rules.Gateways) == len(r.rules.Gateways) {
		return nil, tooFewFor(budget, needed)
	}
	return nil, text.New("no plan was found within a budget of %d: the best way found to link the installed totems takes %d", budget, len(sites))
}

func tooFewFor(budget, needed int) error {
	return engine.NoPlanError{Reason: text.New(
		"a budget of %d is too small, because the totems that must stand and their links take at least %d: raise the budget", budget, needed)}
}

func containsAll(set, wanted []int32) bool {
	return !slices.ContainsFunc(wanted, func(v int32) bool { return !slices.Contains(set, v) })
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
