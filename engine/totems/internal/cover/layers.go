package cover

import "slices"

// doubledLayers bounds a resilient network. Take the sites at least k links from the gateways: each connected piece of
// them that holds a whole group needs a totem at exactly k links, and two if the group lies deeper.
func (p *groupTree) doubledLayers() int {
	_, order := depths(p.Links, p.rules.Gateways)
	leader, need, held := newPartition(len(p.Links)), make([]int, len(p.Links)), newStampSet(len(p.Links))
	byDepth := map[int32][][]int32{}
	for g, group := range p.groups {
		byDepth[p.nearest[g]] = append(byDepth[p.nearest[g]], group)
	}
	var waiting [][]int32 // groups that do not yet lie in one piece
	var holders []int32   // a site in each piece that holds a group
	total := 0
	for end := len(order); end > 0 && p.depth[order[end-1]] > 0; {
		k := p.depth[order[end-1]]
		for ; p.depth[order[end-1]] == k; end-- {
			for _, w := range p.Links[order[end-1]] {
				if p.depth[w] >= k {
					leader.join(w, order[end-1])
				}
			}
		}
		held.clear()
		var pieces []int32
		hold := func(v int32, totems int) {
			v = leader.find(v)
			if !held.has(v) {
				held.add(v)
				need[v], pieces = 0, append(pieces, v)
			}
			need[v] = max(need[v], totems)
		}
		for _, v := range holders {
			hold(v, 2)
		}
		settle := func(groups [][]int32, totems int) [][]int32 {
			return slices.DeleteFunc(groups, func(group []int32) bool {
				whole := !slices.ContainsFunc(group, func(v int32) bool { return leader.find(v) != leader.find(group[0]) })
				if whole {
					hold(group[0], totems)
				}
				return whole
			})
		}
		waiting = append(settle(waiting, 2), settle(byDepth[k], 1)...)
		holders = pieces
		for _, v := range pieces {
			total += need[v]
		}
	}
	return total
}
