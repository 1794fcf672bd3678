// Package cover solves the connected set cover, or node-weighted group Steiner tree, problem: choose the fewest sites
// that cover all elements and each reach a gateway over chosen sites. It knows nothing of radios or terrain.
//
// Elements follow a trail, so a network is mostly chains, and the best chain along a stretch is a shortest-path problem.
// Fewest builds on that by ruin and recreate, and LowerBound bounds it by dual ascent and small exact problems.
// With a budget, Most and UpperBound do the same for the most weight covered. Exact settles small instances by cutting
// planes with CBC. Anneal and Published solve the paper's model, which asks only that each site has neighbours.
package cover

import (
	"slices"

	"alcance/geo"
)

// A Span is the elements from From up to, but not including, To.
type Span struct{ From, To int32 }

// An Instance is what may be chosen and what that achieves. Elements follow the trail, so what a site covers is a few
// spans. Positions only guide the search.
type Instance struct {
	Sites    []geo.Point3
	Links    [][]int32 // for each site; symmetric
	Covers   [][]Span  // for each site; rising and disjoint
	Elements []geo.Point3
	Weights  []float64 // for each element
}

// Rules say what a choice of sites must satisfy besides coverage.
type Rules struct {
	// Gateways are the sites that have a way out if they are chosen.
	Gateways []int32
	// Fixed sites must be chosen. A gateway that is not fixed may be left out.
	Fixed []int32
	// Resilient asks that every site still reaches a gateway without any one other site that is not a gateway.
	Resilient bool
	// MaxHops, if not 0, is the most links from a chosen site to a gateway, over chosen sites.
	MaxHops int
}

// Spans returns the spans that hold exactly the given elements, which it sorts.
func Spans(elements []int32) []Span {
	slices.Sort(elements)
	var spans []Span
	for _, e := range elements {
		if last := len(spans) - 1; last >= 0 && spans[last].To >= e {
			spans[last].To = e + 1
		} else {
			spans = append(spans, Span{e, e + 1})
		}
	}
	return spans
}

// SpansOf returns the spans of the marked elements.
func SpansOf(marked []bool) []Span {
	var spans []Span
	for e := range int32(len(marked)) {
		if marked[e] && e > 0 && marked[e-1] {
			spans[len(spans)-1].To++
		} else if marked[e] {
			spans = append(spans, Span{e, e + 1})
		}
	}
	return spans
}

// Elements returns the elements that spans hold.
func Elements(spans []Span) []int32 {
	var elements []int32
	for _, s := range spans {
		for e := s.From; e < s.To; e++ {
			elements = append(elements, e)
		}
	}
	return elements
}

// Covered tells, for each element, whether one of sites covers it.
func (in *Instance) Covered(sites []int32) []bool {
	steps := make([]int32, len(in.Elements)+1)
	for _, v := range sites {
		for _, s := range in.Covers[v] {
			steps[s.From]++
			steps[s.To]--
		}
	}
	covered, depth := make([]bool, len(in.Elements)), int32(0)
	for e := range covered {
		depth += steps[e]
		covered[e] = depth > 0
	}
	return covered
}

// Weight returns the weight of the elements that sites cover.
func (in *Instance) Weight(sites []int32) float64 {
	total := 0.0
	for e, covered := range in.Covered(sites) {
		if covered {
			total += in.Weights[e]
		}
	}
	return total
}

// Usable returns the sites that some network obeying rules could hold.
func (in *Instance) Usable(rules Rules) []int32 {
	s := newArticulation(len(in.Sites))
	for {
		s.run(in.Links, rules.Gateways)
		usable := slices.DeleteFunc(slices.Clone(s.order), func(v int32) bool { return rules.Resilient && !s.safe[v] })
		if rules.MaxHops == 0 {
			return usable
		}
		depth, _ := depths(in.Links, rules.Gateways)
		usable = slices.DeleteFunc(usable, func(v int32) bool { return int(depth[v]) > rules.MaxHops })
		if len(usable) == len(s.order) || !rules.Resilient {
			return usable
		}
		in = in.Only(usable) // a second way out may have led through the sites that are too deep
	}
}

// Only returns the instance in which all but the given sites link to nothing and cover nothing.
func (in *Instance) Only(sites []int32) *Instance {
	keep := marks(len(in.Sites), sites)
	dropped := func(v int32) bool { return !keep[v] }
	out := *in
	out.Links, out.Covers = make([][]int32, len(in.Sites)), make([][]Span, len(in.Sites))
	for _, v := range sites {
		out.Links[v], out.Covers[v] = in.Links[v], in.Covers[v]
		if slices.ContainsFunc(in.Links[v], dropped) {
			out.Links[v] = slices.DeleteFunc(slices.Clone(in.Links[v]), dropped)
		}
	}
	return &out
}

// Essential returns an instance with fewer elements, of which a full cover is a cover of all the needed ones. It
// leaves out each element that is covered by all the sites that cover the needed one before or after it.
func (in *Instance) Essential(needed []bool) *Instance {
	return in.keeping(in.EssentialElements(needed))
}

// EssentialElements marks the elements that Essential keeps.
func (in *Instance) EssentialElements(needed []bool) []bool {
	all := in.keeping(needed)
	count := len(all.Elements)
	gains, loses := make([]bool, count+1), make([]bool, count+1)
	for _, spans := range all.Covers {
		for _, s := range spans {
			gains[s.From], loses[s.To] = true, true
		}
	}
	// Along the trail the set of covering sites is smallest after it last lost a site and before it next gains one.
	keep, shrunk := make([]bool, count), true
	for e := range count {
		shrunk = shrunk || loses[e]
		if shrunk && (gains[e+1] || e+1 == count) {
			keep[e], shrunk = true, false
		}
	}
	essential := slices.Clone(needed)
	for e := range needed {
		if needed[e] {
			essential[e], keep = keep[0], keep[1:]
		}
	}
	return essential
}

// keeping returns the instance with only the marked elements.
func (in *Instance) keeping(keep []bool) *Instance {
	out := &Instance{Sites: in.Sites, Links: in.Links, Covers: make([][]Span, len(in.Sites))}
	before := make([]int32, len(keep)+1)
	for e, kept := range keep {
		before[e+1] = before[e]
		if kept {
			before[e+1]++
			out.Elements, out.Weights = append(out.Elements, in.Elements[e]), append(out.Weights, in.Weights[e])
		}
	}
	for v, spans := range in.Covers {
		for _, s := range spans {
			from, to := before[s.From], before[s.To]
			if last := len(out.Covers[v]) - 1; last >= 0 && out.Covers[v][last].To == from {
				out.Covers[v][last].To = to
			} else if from < to {
				out.Covers[v] = append(out.Covers[v], Span{from, to})
			}
		}
	}
	return out
}

// coverers returns, for each element, the sites that cover it.
func (in *Instance) coverers() [][]int32 {
	sites := make([][]int32, len(in.Elements))
	for v, spans := range in.Covers {
		for _, s := range spans {
			for e := s.From; e < s.To; e++ {
				sites[e] = append(sites[e], int32(v))
			}
		}
	}
	return sites
}

// depths returns the number of links from each site to the nearest of from, or -1 where there is no way, and the
// sites that have one, nearest first.
func depths(links [][]int32, from []int32) (depth, order []int32) {
	depth = slices.Repeat([]int32{-1}, len(links))
	for _, v := range from {
		if depth[v] < 0 {
			depth[v], order = 0, append(order, v)
		}
	}
	for i := 0; i < len(order); i++ {
		for _, w := range links[order[i]] {
			if depth[w] < 0 {
				depth[w], order = depth[order[i]]+1, append(order, w)
			}
		}
	}
	return depth, order
}

// parents returns, for each of sites, the next of them on a shortest way to a gateway, and -1 for all others.
func (in *Instance) parents(sites, gateways []int32) []int32 {
	parent, waiting := slices.Repeat([]int32{-1}, len(in.Sites)), marks(len(in.Sites), sites)
	queue := slices.Clone(gateways)
	for _, g := range gateways {
		waiting[g] = false
	}
	for i := 0; i < len(queue); i++ {
		for _, w := range in.Links[queue[i]] {
			if waiting[w] {
				waiting[w], parent[w], queue = false, queue[i], append(queue, w)
			}
		}
	}
	return parent
}
