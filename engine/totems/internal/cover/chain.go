package cover

import (
	"cmp"
	"math"
	"math/bits"
	"slices"

	"alcance/geo"
)

// A chainer lays a new chain of totems along a guide, the path of removed ones. What the chain must do is a list of
// items in the guide's order: elements to cover and parts of the network to touch. A breadth-first dynamic programme
// over (last site, first item not yet done) then finds a shortest chain, with short side branches.
type chainer struct {
	*solution
	guide []int32

	region []regionSite
	local  []int32 // a site's place in region, or -1
	items  []item
	itemOf []int32 // an element's place in items, or -1
	parts  []part

	words  int      // the length of a set of items
	masks  []uint64 // for each site of the region, the items that it does
	done   []uint64 // for each label, the items done
	labels []label
}

// A spot is a place beside the guide: its distance squared from the nearest guide site, and how many sites along.
type spot struct{ distance2, along float64 }

type regionSite struct {
	spot
	site              int32
	bestFirst         int32 // the furthest that any label here has got
	reached, expanded int   // the last layer in which that happened
}

type item struct {
	spot
	element int32 // -1 for a part
	part    int
}

// A part is a connected piece of the remaining network that comes near the guide.
type part struct {
	totems []int32 // those in the region, by their place there
	item   int32
	along  float64
}

type label struct {
	at, parent int32 // a place in region, and a label; -1 at the root
	first      int32
	score      float64
}

const (
	// maxLag drops labels this many guide sites behind the best, which keeps a layer's width constant.
	maxLag = 2.6
	// minBeam is the fewest labels that a layer keeps; each search takes up to eight times as many.
	minBeam = 10
	// labelWork is the cost of making and sorting a label, in links looked at.
	labelWork = 40
	// branchDepth is how many of a chain's last sites the next one may hang on.
	branchDepth = 3
)

func newChainer(l *solution) *chainer {
	return &chainer{
		solution: l,
		local:    slices.Repeat([]int32{-1}, len(l.Sites)), itemOf: slices.Repeat([]int32{-1}, len(l.Elements)),
	}
}

// lay adds at most limit totems that link the parts near guide and cover the uncovered elements that its sites would,
// except those nearer to a site of later, another guide that is still to be laid.
func (c *chainer) lay(guide, later []int32, limit int) bool {
	c.guide = guide
	defer c.forget()
	c.findRegion()
	c.findParts()
	if len(c.parts) == 0 {
		return false
	}
	c.findItems(later)
	if len(c.items) == 0 {
		return true
	}
	c.makeMasks()
	return c.search(limit)
}

func (c *chainer) forget() {
	for _, r := range c.region {
		c.local[r.site] = -1
	}
	for _, it := range c.items {
		if it.element >= 0 {
			c.itemOf[it.element] = -1
		}
	}
	c.region, c.items, c.parts = c.region[:0], c.items[:0], c.parts[:0]
}

// consider moves s to guide site k if p is nearer to that one.
func (c *chainer) consider(s *spot, p geo.Point3, k int) {
	here := c.Sites[c.guide[k]]
	if d2 := p.Distance2(here); d2 < s.distance2 {
		before, after := max(k-1, 0), min(k+1, len(c.guide)-1)
		a, b := c.Sites[c.guide[before]], c.Sites[c.guide[after]]
		dx, dy := b.X-a.X, b.Y-a.Y
		shift := float64(after-before) * ((p.X-here.X)*dx + (p.Y-here.Y)*dy) / (dx*dx + dy*dy + 1)
		*s = spot{d2, float64(k) + min(max(shift, -1), 1)}
	}
}

func (c *chainer) findRegion() {
	for k, g := range c.guide {
		enter := func(v int32) {
			if c.local[v] < 0 {
				c.local[v] = int32(len(c.region))
				c.region = append(c.region, regionSite{spot: spot{distance2: math.Inf(1)}, site: v, bestFirst: -1})
			}
			c.consider(&c.region[c.local[v]].spot, c.Sites[v], k)
		}
		enter(g)
		c.work += labelWork / 4 * len(c.Links[g])
		for _, v := range c.Links[g] {
			enter(v)
		}
	}
}

// findParts lists the parts in the guide's order, and turns the guide around if that brings a part to its start.
func (c *chainer) findParts() {
	c.visited.clear()
	first, last := math.Inf(1), math.Inf(-1)
	var stack []int32
	unfound := 0 // of the totems in the region: once it has them all, the last part need not be followed to its ends
	for _, r := range c.region {
		if c.has(r.site) {
			unfound++
		}
	}
	for _, r := range c.region {
		if !c.has(r.site) || c.visited.has(r.site) {
			continue
		}
		c.visited.add(r.site)
		var p part
		rooted := false
		for stack = append(stack, r.site); len(stack) > 0 && unfound > 0; {
			v := stack[len(stack)-1]
			stack = stack[:len(stack)-1]
			if at := c.local[v]; at >= 0 {
				p.totems, unfound = append(p.totems, at), unfound-1
				first, last = min(first, c.region[at].along), max(last, c.region[at].along)
			}
			next := c.near[v]
			if c.gateway[v] && !rooted { // the gateways are all one part
				rooted, next = true, slices.Concat(next, c.rules.Gateways)
			}
			for _, w := range next {
				if c.has(w) && !c.visited.has(w) {
					c.visited.add(w)
					stack = append(stack, w)
				}
			}
		}
		c.parts = append(c.parts, p)
	}
	if end := float64(len(c.guide) - 1); first > 0 && first > end-last {
		slices.Reverse(c.guide)
		for i := range c.region {
			c.region[i].along = end - c.region[i].along
		}
	}
	for i := range c.parts {
		p := &c.parts[i]
		p.along = math.Inf(1)
		for _, at := range p.totems {
			p.along = min(p.along, c.region[at].along)
		}
	}
	slices.SortFunc(c.parts, func(a, b part) int { return cmp.Compare(a.along, b.along) })
}

func (c *chainer) findItems(later []int32) {
	c.eachUncovered(c.guide, func(k int, e int32) {
		if c.itemOf[e] < 0 {
			c.itemOf[e] = int32(len(c.items))
			c.items = append(c.items, item{spot: spot{distance2: math.Inf(1)}, element: e})
		}
		c.consider(&c.items[c.itemOf[e]].spot, c.Elements[e], k)
	})
	c.eachUncovered(later, func(k int, e int32) {
		if i := c.itemOf[e]; i >= 0 && c.Elements[e].Distance2(c.Sites[later[k]]) < c.items[i].distance2 {
			c.itemOf[e] = -1
		}
	})
	c.items = slices.DeleteFunc(c.items, func(it item) bool { return c.itemOf[it.element] < 0 })
	for k := 1; k < len(c.parts); k++ {
		c.items = append(c.items, item{spot: spot{along: c.parts[k].along}, element: -1, part: k})
	}
	slices.SortFunc(c.items, func(a, b item) int { return cmp.Compare(a.along, b.along) })
	for i, it := range c.items {
		if it.element >= 0 {
			c.itemOf[it.element] = int32(i)
		} else {
			c.parts[it.part].item = int32(i)
		}
	}
}

func (c *chainer) eachUncovered(sites []int32, visit func(k int, element int32)) {
	for k, v := range sites {
		for _, s := range c.Covers[v] {
			for e := s.From; e < s.To; e++ {
				if c.coverCount[e] == 0 {
					visit(k, e)
				}
			}
		}
	}
}

func (c *chainer) makeMasks() {
	c.words = len(c.items)/64 + 1
	c.masks = slices.Grow(c.masks[:0], c.words*len(c.region))[:c.words*len(c.region)]
	clear(c.masks)
	for at, r := range c.region {
		mask := c.masks[at*c.words:][:c.words]
		for _, s := range c.Covers[r.site] {
			for _, i := range c.itemOf[s.From:s.To] {
				if i >= 0 {
					mask[i>>6] |= 1 << (i & 63)
				}
			}
		}
	}
	for _, p := range c.parts[1:] {
		for _, totem := range p.totems {
			for _, v := range c.Links[c.region[totem].site] {
				if at := c.local[v]; at >= 0 {
					c.masks[int(at)*c.words+int(p.item>>6)] |= 1 << (p.item & 63)
				}
			}
		}
	}
}

// search runs the dynamic programme and adds the chain that it finds. In each layer a site takes the best label that
// can reach it; noise in the scores makes equally short chains take turns.
func (c *chainer) search(limit int) bool {
	c.labels = append(c.labels[:0], label{at: -1, parent: -1})
	c.done = append(c.done[:0], make([]uint64, c.words)...)
	noise := []float64{0.5, 4, 30}[c.rng.IntN(3)]
	width := minBeam << c.rng.IntN(4)
	frontier, lead := []int32{0}, math.Inf(-1)
	for layer := 1; layer <= limit && len(frontier) > 0; layer++ {
		start := len(c.labels)
		for _, from := range frontier {
			for up, depth := from, 0; up > 0 && depth < branchDepth; up, depth = c.labels[up].parent, depth+1 {
				c.expand(from, c.labels[up].at, layer, lead, noise)
			}
			for k, p := range c.parts {
				if k == 0 || c.done[int(from)*c.words+int(p.item>>6)]>>(p.item&63)&1 == 1 {
					for _, at := range p.totems {
						c.expand(from, at, layer, lead, noise)
					}
				}
			}
		}
		frontier = frontier[:0]
		for i := start; i < len(c.labels); i++ {
			frontier = append(frontier, int32(i))
		}
		slices.SortFunc(frontier, func(a, b int32) int { return cmp.Compare(c.labels[b].score, c.labels[a].score) })
		if len(frontier) > 0 && int(c.labels[frontier[0]].first) == len(c.items) {
			for i := frontier[0]; i > 0; i = c.labels[i].parent {
				c.add(c.region[c.labels[i].at].site)
			}
			return true
		}
		for _, i := range frontier {
			lead = max(lead, c.progress(c.labels[i]))
		}
		frontier = slices.DeleteFunc(frontier, func(i int32) bool { return c.progress(c.labels[i]) < lead-maxLag })
		frontier = frontier[:min(len(frontier), width)]
	}
	return false
}

// progress tells how far along the guide a label that is not finished has got.
func (c *chainer) progress(l label) float64 {
	return min(c.items[l.first].along, c.region[l.at].along+1)
}

// expand extends label from to each free site linked to the one at hub that no better label has reached in this layer.
func (c *chainer) expand(from, hub int32, layer int, lead, noise float64) {
	if c.region[hub].expanded == layer || c.region[hub].along+2 < lead-maxLag {
		return
	}
	c.region[hub].expanded = layer
	c.work += len(c.Links[c.region[hub].site])
	for _, v := range c.Links[c.region[hub].site] {
		at := c.local[v]
		if at < 0 || c.region[at].reached == layer {
			continue
		}
		r := &c.region[at]
		r.reached = layer
		if c.has(v) {
			continue
		}
		done, mask := c.done[int(from)*c.words:][:c.words], c.masks[int(at)*c.words:][:c.words]
		w := c.labels[from].first >> 6
		for done[w]|mask[w] == math.MaxUint64 {
			w++
		}
		first := w<<6 + int32(bits.TrailingZeros64(^(done[w] | mask[w])))
		if first <= r.bestFirst {
			continue
		}
		r.bestFirst = first
		c.work += labelWork
		count := 0
		for k := range done {
			c.done = append(c.done, done[k]|mask[k])
			count += bits.OnesCount64(done[k] | mask[k])
		}
		const firstWeight = 1e6 // the first item not done decides; the number done breaks ties
		score := firstWeight*float64(first) + float64(count) + noise*c.rng.Float64()
		c.labels = append(c.labels, label{at, from, first, score})
	}
}
