package totems

import (
	"cmp"
	"context"
	"math"
	"slices"

	"alcance/engine"
	"alcance/engine/totems/internal/cover"
	"alcance/internal/guard"
	"alcance/text"
)

// withinBudget covers as much interest as it can with a budget that is too small for everything.
func (r *run) withinBudget(ctx context.Context, budget int) (cover.Outcome, error) {
	// Of the gateways that the planner chose, only the first has to be built.
	rules := r.rules
	rules.Fixed = slices.DeleteFunc(slices.Clone(rules.Fixed), func(v int32) bool {
		return int(v) >= r.given && v != rules.Gateways[0]
	})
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
		if slices.Contains(rules.Fixed, g) {
			continue
		}
		if len(r.problem.Installed) == 0 || slices.Equal(among(rules.Fixed, bare.Usable(without)), rules.Fixed) {
			rules = without
		}
	}
	rules.Fixed = union(rules.Fixed, rules.Gateways)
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
