package cover

import (
	"context"
	"slices"

	"alcance/internal/clock"
)

// A set that grows around a loop has two frontiers, and uses up the links of both to count one. A set that slides does
// better: once counted, its frontier towards the gateway moves out by a link and its others move in. Each link of a
// loop is then used once in each direction, by the front of one set and the back of another.

// slideAll slides a set up the guide from each of its sites, the deepest first.
func (a *ascent) slideAll(ctx context.Context) {
	for _, v := range sortedBy(a.guide, func(k int) float64 {
		hops := 0.0
		for up := a.guide[k]; up >= 0; up = a.guideParent[up] {
			hops++
		}
		return -hops
	}) {
		if a.rooted.has(v) || a.waiting.has(v) || a.guideParent[v] < 0 || clock.Stopped(ctx) {
			continue
		}
		if group := a.farthestGroup(v); group != nil {
			a.slide(group, v)
		}
	}
}

// farthestGroup returns a group of the guide's site v that is not rooted and lies far from its parent, or nil.
func (a *ascent) farthestGroup(v int32) []int32 {
	a.outer.clear()
	for _, w := range a.Links[a.guideParent[v]] {
		a.outer.add(w)
	}
	var best []int32
	bestScore := 0.0
	for _, group := range a.groupsOf(v) {
		if a.isRooted(group) {
			continue
		}
		near, guides := 0, 0
		for _, w := range group {
			if a.outer.has(w) {
				near++
			}
			if a.guideParent[w] >= 0 {
				guides++
			}
		}
		score := (float64(near) + 0.05*float64(len(group))) * float64(guides*guides)
		if best == nil || score < bestScore {
			best, bestScore = group, score
		}
	}
	return best
}

// groupsOf returns the groups that hold site v.
func (a *ascent) groupsOf(v int32) (groups [][]int32) {
	for _, e := range Elements(a.Covers[v]) {
		groups = append(groups, a.coverers[e])
	}
	if a.isFixed[v] {
		groups = append(groups, []int32{v})
	}
	return groups
}

// slide counts sets, from a group that holds the guide's site at, for as long as it finds one that is not rooted.
func (a *ascent) slide(group []int32, at int32) {
	for set := a.closure(nil, group); set != nil; {
		for a.inside.has(at) { // climb to the guide's first site above the set
			a.waiting.add(at)
			at = a.guideParent[at]
		}
		tails := a.countEntering(set)
		next := a.withdrawn(set, a.upstreamOf(at, tails))
		if next == nil && !a.isRooted(set) {
			next = a.closure(set, tails)
		}
		set = next
	}
}

// closure puts inside, and returns, set with the sites from which counted links lead to more. It returns nil if one of
// those is rooted.
func (a *ascent) closure(set, more []int32) []int32 {
	a.inside.clear()
	var all []int32
	take := func(sites []int32) {
		for _, v := range sites {
			if !a.inside.has(v) {
				a.inside.add(v)
				all = append(all, v)
			}
		}
	}
	take(set)
	take(more)
	for i := len(set); i < len(all); i++ {
		if a.rooted.has(all[i]) {
			return nil
		}
		take(a.into[all[i]])
	}
	return all
}

// withdrawn puts inside, and returns, set with the sites upstream but without all that counted links reach from outside.
// It returns nil unless that holds a group.
func (a *ascent) withdrawn(set, upstream []int32) []int32 {
	all := a.closure(set, upstream)
	if all == nil || len(upstream) == 0 {
		return nil
	}
	isOutside := func(v int32) bool { return !a.inside.has(v) }
	gone := slices.DeleteFunc(slices.Clone(all), func(v int32) bool {
		return !a.rooted.has(v) && !slices.ContainsFunc(a.into[v], isOutside)
	})
	for _, v := range gone {
		a.inside.remove(v)
	}
	for i := 0; i < len(gone); i++ {
		for _, w := range a.outOf[gone[i]] {
			if a.inside.has(w) {
				a.inside.remove(w)
				gone = append(gone, w)
			}
		}
	}
	all = slices.DeleteFunc(all, isOutside)
	isInside := func(group []int32) bool { return !slices.ContainsFunc(group, isOutside) }
	if slices.ContainsFunc(all, func(v int32) bool { return a.guideParent[v] >= 0 && slices.ContainsFunc(a.groupsOf(v), isInside) }) {
		return all
	}
	return nil
}

// upstreamOf returns those of tails that the site at reaches over tails, or in two links outside the set.
func (a *ascent) upstreamOf(at int32, tails []int32) []int32 {
	a.isTail.clear()
	for _, v := range tails {
		a.isTail.add(v)
	}
	a.outer.clear()
	a.outer.add(at)
	var found []int32
	if a.isTail.has(at) {
		found = append(found, at)
	}
	for i, queue := 0, []int32{at}; i < len(queue); i++ {
		for _, w := range a.Links[queue[i]] {
			if a.outer.has(w) || a.inside.has(w) || i > 0 && !a.isTail.has(w) {
				continue
			}
			a.outer.add(w)
			queue = append(queue, w)
			if a.isTail.has(w) {
				found = append(found, w)
			}
		}
	}
	return found
}
