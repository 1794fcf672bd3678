package cover

import (
	"cmp"
	"context"
	"math"
	"slices"

	"alcance/internal/clock"
)

// An ascent is Wong's dual ascent for the directed Steiner tree, with groups for terminals. Every set of sites that holds
// a group and no gateway is entered by a link, so the links that enter it are a block that counts one: a cut.
type ascent struct {
	*groupTree
	*ledger
	into, outOf [][]int32 // the links of the cuts, by their two ends
	rooted      stampSet  // reached from a gateway along those

	inside, outer, waiting, isTail stampSet
}

// pack counts cuts until counted links lead to every group.
func (p *groupTree) pack(ctx context.Context, slides bool) *ledger {
	n := len(p.Sites)
	a := &ascent{
		groupTree: p, ledger: newLedger(p.Links), into: make([][]int32, n), outOf: make([][]int32, n), rooted: newStampSet(n),
		inside: newStampSet(n), outer: newStampSet(n), waiting: newStampSet(n), isTail: newStampSet(n),
	}
	for _, g := range p.rules.Gateways {
		a.rooted.add(g)
	}
	// Each fixed site is entered by a link of its own, and counting those first leaves only the ways between them to find.
	for _, v := range p.rules.Fixed {
		if p.depth[v] > 0 {
			a.inside.clear()
			a.inside.add(v)
			a.countEntering([]int32{v})
		}
	}
	if slides {
		a.slideAll(ctx)
	}
	deepestFirst := sortedBy(p.groups, func(g int) float64 { return float64(len(p.groups[g]))/1000 - float64(p.nearest[g]) })
	a.ascend(ctx, deepestFirst, 1, 1, 2, math.MaxInt)
	return a.ledger
}

// sortedBy returns items in the order of a key, which it works out once for each.
func sortedBy[T any](items []T, key func(i int) float64) []T {
	keys, order := make([]float64, len(items)), make([]int, len(items))
	for i := range items {
		keys[i], order[i] = key(i), i
	}
	slices.SortFunc(order, func(i, j int) int { return cmp.Compare(keys[i], keys[j]) })
	sorted := make([]T, len(items))
	for k, i := range order {
		sorted[k] = items[i]
	}
	return sorted
}

// ascend counts sets around groups. A set that the guide enters twice wastes one of its links, so each pass takes only
// those that it enters at most so many times.
func (a *ascent) ascend(ctx context.Context, groups [][]int32, passes ...int) {
	for _, entries := range passes {
		a.waiting.clear()
		for _, group := range groups {
			if !a.waiting.has(group[0]) && !a.isRooted(group) && !clock.Stopped(ctx) {
				a.raise(group, entries)
			}
		}
	}
}

func (a *ascent) isRooted(sites []int32) bool { return slices.ContainsFunc(sites, a.rooted.has) }

// raise grows the set of sites from which counted links lead to group. It counts the set and the links that enter it,
// again and again, until the group is rooted or the guide enters the set more than so many times.
func (a *ascent) raise(group []int32, maxEntries int) {
	a.inside.clear()
	rim := slices.Clone(group)
	var set []int32
	var guided []int32 // the guide's sites in the set whose parent is not
	for _, v := range rim {
		a.inside.add(v)
	}
	for {
		for i := 0; i < len(rim); i++ {
			if a.guideParent[rim[i]] >= 0 {
				guided = append(guided, rim[i])
			}
			for _, u := range a.into[rim[i]] {
				if !a.inside.has(u) {
					a.inside.add(u)
					rim = append(rim, u)
				}
			}
		}
		guided = slices.DeleteFunc(guided, func(v int32) bool { return a.inside.has(a.guideParent[v]) })
		set = append(set, rim...)
		if len(guided) > maxEntries {
			for _, v := range set { // groups in here would meet the same end, at the same cost
				a.waiting.add(v)
			}
			return
		}
		rim = a.countEntering(rim)
		if len(rim) == 0 || a.isRooted(rim) {
			return
		}
		for _, u := range rim {
			a.inside.add(u)
		}
	}
}

// countEntering counts the set that is inside. All the links into it end at rim; it returns the sites that they come from.
func (a *ascent) countEntering(rim []int32) (tails []int32) {
	var heads, reached []int32
	a.outer.clear()
	for _, v := range rim {
		counted := len(a.into[v])
		for k, u := range a.Links[v] {
			if a.inside.has(u) {
				continue
			}
			a.owner[v][k], a.into[v], a.outOf[u] = int32(len(a.blocks)), append(a.into[v], u), append(a.outOf[u], v)
			if !a.outer.has(u) {
				a.outer.add(u)
				tails = append(tails, u)
			}
			if a.rooted.has(u) && !a.rooted.has(v) {
				a.rooted.add(v)
				reached = append(reached, v)
			}
		}
		if len(a.into[v]) > counted {
			heads = append(heads, v)
		}
	}
	a.blocks, a.total = append(a.blocks, block{heads, 1}), a.total+1
	for i := 0; i < len(reached); i++ {
		for _, w := range a.outOf[reached[i]] {
			if !a.rooted.has(w) {
				a.rooted.add(w)
				reached = append(reached, w)
			}
		}
	}
	return tails
}
