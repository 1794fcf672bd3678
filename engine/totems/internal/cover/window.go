package cover

import (
	"context"
	"math"
	"slices"
	"sync/atomic"

	"alcance/internal/clock"
	"alcance/internal/guard"
)

// Cuts miss what it costs to go two ways at once, as to a hollow beside a chain. The blocks around such a place can
// count more as one: with all other links free, the rest of the network shrinks to a few nodes, and what is left is
// small enough to solve exactly.

const (
	// joinWork is the steps that joining takes at an effort of 1, for a guide of up to workTotems: a few seconds' worth.
	joinWork = 700_000_000
	// windowTerminals is the groups that a window is solved for at an effort of 1. Twice the effort adds one.
	windowTerminals, mostTerminals = 8, 12
	smallestWindow, largestWindow  = 4, mostCost - 1
	mostWindowSites                = 8000
	windowsAtOnce                  = 12
)

// joinBlocks joins the blocks around each place where the guide has a link that is not counted, wherever they then count
// more. It goes round with ever larger windows until the guide is proven or the work is done.
func (p *groupTree) joinBlocks(ctx context.Context, l *ledger, effort float64) {
	stars := newStars(p)
	windows := []*window{newWindow(p, l, stars), newWindow(p, l, stars)}
	terminals := min(mostTerminals, windowTerminals+int(math.Log2(max(1, effort))))
	work := int(effort * joinWork * math.Pow(max(1, float64(len(p.guide))/workTotems), 0.7))
	tooHard, changed := newStampSet(len(p.Sites)), newStampSet(len(p.Sites))
	for size := smallestWindow; size <= largestWindow; size += size / 2 {
		places := slices.DeleteFunc(p.uncounted(l), tooHard.has)
		for len(places) > 0 && l.total < len(p.guide)-len(p.rules.Gateways) && work > 0 && !clock.Stopped(ctx) {
			trials := tryAll(ctx, windows, places[:min(windowsAtOnce, len(places))], size, terminals)
			places = places[len(trials):]
			changed.clear()
			for _, t := range trials {
				work -= t.work
				if t.tooHard {
					tooHard.add(t.place)
				}
				if t.count == 0 {
					continue
				}
				places = append(places, t.place)
				if !slices.ContainsFunc(t.heads, changed.has) {
					l.join(t.block, t.takes)
					for _, v := range t.heads {
						changed.add(v)
					}
				}
			}
		}
	}
}

// uncounted returns the guide's sites whose link has no block, or one that the guide uses more often than it counts.
func (p *groupTree) uncounted(l *ledger) (sites []int32) {
	used := make([]int, len(l.blocks))
	for _, v := range p.guide {
		if p.guideParent[v] < 0 {
			continue
		}
		b := p.blockOfGuide(l, v)
		used[b]++
		if used[b] > l.blocks[b].count {
			sites = append(sites, v)
		}
	}
	return sites
}

func (p *groupTree) blockOfGuide(l *ledger, v int32) int32 {
	return l.owner[v][slices.Index(p.Links[v], p.guideParent[v])]
}

// A trial is what a window around a place came to.
type trial struct {
	place   int32
	block           // which counts 0 unless it counts more than those that it takes
	takes   []int32 // blocks, and the first of them 0
	tooHard bool    // so that a larger window would be too
	work    int
}

// tryAll shares the places between the windows. They only read the ledger, so the trials do not depend on which makes each.
func tryAll(ctx context.Context, windows []*window, places []int32, size, terminals int) []trial {
	trials := make([]trial, len(places))
	var next atomic.Int64
	var group guard.Group
	for _, w := range windows {
		group.Go(func() {
			for k := int(next.Add(1)) - 1; k < len(places) && !clock.Stopped(ctx); k = int(next.Add(1)) - 1 {
				trials[k] = w.try(ctx, places[k], size, terminals)
			}
		})
	}
	group.Wait()
	return trials
}

// A window is a block on trial: the links into some sites that have no block yet, or have one of those that it takes.
type window struct {
	*groupTree
	ledger *ledger
	trial
	holds, seen stampSet
	isTaken     []bool
	others      pieces
	node        []int32 // in the digraph, of its sites and of the leaders of the others
}

func newWindow(p *groupTree, l *ledger, stars *stars) *window {
	n := len(p.Sites)
	return &window{
		groupTree: p, ledger: l, holds: newStampSet(n), seen: newStampSet(n + 1), node: make([]int32, n),
		others: pieces{stars, p.Links, newStampSet(n), newPartition(n)},
	}
}

// try gathers the blocks nearest to a place, up to a count of size, and asks whether they count one more together.
func (w *window) try(ctx context.Context, place int32, size, terminals int) trial {
	w.trial = trial{place: place, takes: []int32{0}}
	counted, guided := w.gather(size), 0
	for _, v := range w.heads {
		if w.guideParent[v] >= 0 && w.isTaken[w.blockOfGuide(w.ledger, v)] {
			guided++
		}
	}
	w.tooHard = len(w.heads) > mostWindowSites
	if guided <= counted || w.tooHard {
		return w.trial
	}
	cost, work := w.shrink().leastCost(ctx, counted+1, terminals)
	w.work += work
	w.tooHard = cost < counted
	if cost > counted {
		w.count = cost
	}
	return w.trial
}

// gather takes blocks outward from the place while their count, which it returns, is at most size.
func (w *window) gather(size int) (counted int) {
	blocks := w.ledger.blocks
	w.isTaken = marks(len(blocks), w.takes)
	w.holds.clear()
	w.seen.clear()
	w.seen.add(w.place)
	for i, queue := 0, []int32{w.place}; i < len(queue) && counted < size && len(w.heads) <= mostWindowSites; i++ {
		v := queue[i]
		w.hold(v)
		w.work += len(w.Links[v])
		for k, u := range w.Links[v] {
			b := w.ledger.owner[v][k]
			if !w.isTaken[b] && counted+blocks[b].count <= size {
				w.isTaken[b], w.takes, counted = true, append(w.takes, b), counted+blocks[b].count
				w.hold(blocks[b].heads...)
			}
			if w.isTaken[b] && !w.seen.has(u) {
				w.seen.add(u)
				queue = append(queue, u)
			}
		}
	}
	return counted
}

func (w *window) hold(sites ...int32) {
	for _, v := range sites {
		if !w.holds.has(v) && w.depth[v] > 0 {
			w.holds.add(v)
			w.heads = append(w.heads, v)
		}
	}
}

// shrink returns the problem in which only the window's links cost anything. Each connected piece of the other sites is
// one node, and those with a gateway are node 0. The links that have no block are left out: a network that uses one, besides
// what the blocks count, has the one more already.
func (w *window) shrink() *digraph {
	nodes := int32(1)
	for _, v := range slices.Concat(w.others.find(w.heads, w.holds.has, w.rules.Gateways), w.heads) {
		w.node[v] = nodes
		nodes++
	}
	w.node[w.others.of(w.rules.Gateways[0])] = 0
	g := newDigraph(int(nodes))
	for _, v := range w.heads {
		w.work += 8 * len(w.Links[v])
		for k, u := range w.Links[v] {
			from := w.nodeOf(u)
			if b := w.ledger.owner[v][k]; b > 0 {
				g.addArc(from, w.node[v], w.isTaken[b])
			}
			if from != 0 && !w.holds.has(u) {
				g.addArc(w.node[v], from, false)
			}
		}
	}
	g.groups = w.groupsLeft(nodes)
	return g
}

// groupsLeft returns the nodes of each group that node 0 is not in, but of those that are one node only the first.
func (w *window) groupsLeft(nodes int32) (groups [][]int32) {
	isGroup := marks(int(nodes), []int32{0})
	for _, c := range w.others.centres {
		if !w.others.broken.has(c) && isGroup[w.nodeOf(c)] {
			continue
		}
		for _, group := range w.others.groups[c] {
			if isGroup[w.nodeOf(group[0])] {
				continue
			}
			mapped := w.nodesOf(group)
			if !slices.Contains(mapped, 0) {
				groups, isGroup[mapped[0]] = append(groups, mapped), len(mapped) == 1
			}
			w.work += 4 * len(group)
		}
	}
	w.work += 64 * len(w.others.centres)
	return groups
}

func (w *window) nodeOf(v int32) int32 {
	if w.holds.has(v) {
		return w.node[v]
	}
	return w.node[w.others.of(v)]
}

func (w *window) nodesOf(sites []int32) (nodes []int32) {
	w.seen.clear()
	for _, v := range sites {
		if node := w.nodeOf(v); !w.seen.has(node) {
			w.seen.add(node)
			nodes = append(nodes, node)
		}
	}
	return nodes
}
