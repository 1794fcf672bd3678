package cover

import (
	"context"
	"math"
	"slices"

	"alcance/internal/clock"
	"alcance/internal/guard"
)

// A groupTree is the problem that the bounds see. Point each link of a network away from the gateways: every site but
// those has one link coming in, so to count links is to count sites, and the links lead to a site of every group.
type groupTree struct {
	*Instance
	rules    Rules
	coverers [][]int32 // of each element, those that a gateway can reach
	groups   [][]int32 // those, and each fixed site alone
	isFixed  []bool
	depth    []int32 // of each site
	nearest  []int32 // the least depth in each group

	guide, guideParent []int32
}

func newGroupTree(in *Instance, rules Rules, guide []int32) *groupTree {
	p := &groupTree{
		Instance: in, rules: rules, coverers: in.coverers(), isFixed: marks(len(in.Sites), rules.Fixed),
		guide: guide, guideParent: in.parents(guide, rules.Gateways),
	}
	p.depth, _ = depths(in.Links, rules.Gateways)
	isCutOff := func(v int32) bool { return p.depth[v] < 0 }
	for e := range p.coverers {
		p.coverers[e] = slices.DeleteFunc(p.coverers[e], isCutOff)
	}
	p.groups = slices.DeleteFunc(slices.Clone(p.coverers), func(group []int32) bool { return len(group) == 0 })
	for _, v := range slices.DeleteFunc(slices.Clone(rules.Fixed), isCutOff) {
		p.groups = append(p.groups, []int32{v})
	}
	for _, group := range p.groups {
		least := int32(math.MaxInt32)
		for _, v := range group {
			least = min(least, p.depth[v])
		}
		p.nearest = append(p.nearest, least)
	}
	return p
}

// LowerBound returns a number of sites that every network covering all elements needs. All gateways must be fixed.
// guide, a good network, only steers the work. An effort of 0 gives a quick bound, and any holds whenever ctx ends.
func LowerBound(ctx context.Context, in *Instance, rules Rules, guide []int32, effort float64) int {
	bound := 0
	if !clock.Stopped(ctx) {
		p := newGroupTree(in, rules, guide)
		if len(p.nearest) > 0 {
			bound = int(slices.Max(p.nearest))
		}
		if rules.Resilient {
			bound, effort = max(bound, p.doubledLayers()), 0 // which no count of a single tree's links comes near
		}
		bound = max(bound, p.account(ctx, effort).total)
	}
	return bound + len(rules.Gateways)
}

// account packs cuts that grow, which suit single trails, and cuts that slide, which suit loops. It takes the best of
// both, and then joins them into blocks.
func (p *groupTree) account(ctx context.Context, effort float64) *ledger {
	if effort == 0 {
		return p.pack(ctx, false)
	}
	var grown, slid *ledger
	var group guard.Group
	group.Go(func() { grown = p.pack(ctx, false) })
	group.Go(func() { slid = p.pack(ctx, true) })
	group.Wait()
	switch {
	case !clock.Stopped(ctx):
		slid.adopt(grown)
		p.joinBlocks(ctx, slid, effort)
	case grown.total > slid.total:
		return grown
	}
	return slid
}
