package sensors

import (
	"cmp"
	"context"
	"math"
	"slices"
)

// A question asks whether some network covers need targets for at most budget.
type question struct {
	need   int
	budget cost
}

// An answer is no, a plan, or neither if the search ran out of steps.
type answer struct {
	no    bool
	found *plan
	steps int
}

// A prover answers questions by branch and bound. A network grows from its sink by options that can send to it, each of
// which is tried and then ruled out, so that no network is met twice from one sink.
type prover struct {
	*layout
	*reachTable
	question
	ctx          context.Context
	steps, limit int
	found        *plan

	options []int
	chosen  set // sites
	// ruledOut and tried are by option. One that was tried as the sink need not be where the sink has a way to it, since
	// it could then be the sink too.
	ruledOut, tried set
	levels          []*level
	// starts and unsorted are room for sort.
	starts   []int32
	unsorted []offer
}

// A level is the state at one size of the network.
type level struct {
	open set
	// heard holds the sites that the sink has a way to send to.
	heard set
	// away is, for each option, the least cost of the nodes that it would need between itself and the network.
	away []cost
	// offers holds each radio's options by falling gain.
	offers   [][]offer
	branches []offer
}

// An offer is an option with its gain, packed so that plain sorting puts the highest gain first.
type offer int64

func newOffer(option, gain int) offer { return offer(-gain)<<32 + offer(option) }
func (o offer) option() int           { return int(uint32(o)) }
func (o offer) gain() int             { return -int(o >> 32) }

// A reachTable holds what is worked out once for all questions.
type reachTable struct {
	// between is, for each site and then each option, the least cost of the nodes between that option and the site.
	between [][]cost
	// beyond is, for each option, the most that it can cover besides what its parent does.
	beyond []int
}

// maxProofSites is the most sites for which proofs are tried.
const maxProofSites = 1000

func newReachTable(l *layout) *reachTable {
	t := &reachTable{between: make([][]cost, l.sites), beyond: make([]int, len(l.sends))}
	all := l.everyTarget()
	for option, sends := range l.sends {
		for parent := range sends.all() {
			for radio := range l.kinds {
				open := slices.Clone(all)
				l.covers[l.option(parent, radio)].removeFrom(open)
				t.beyond[option] = max(t.beyond[option], l.covers[option].within(open))
			}
		}
	}
	for site := range l.sites { // Dijkstra's search, over the cost of a site with all between it and this one
		away, through, done := slices.Repeat([]cost{math.MaxInt64 / 4}, len(l.sends)), slices.Repeat([]cost{math.MaxInt64 / 4}, l.sites), newSet(l.sites)
		through[site] = 0
		for next := site; next >= 0; {
			done.add(next)
			for radio, c := range l.costs {
				for other := range l.sends[l.option(next, radio)].all() {
					option := l.option(other, radio)
					away[option], through[other] = min(away[option], through[next]), min(through[other], through[next]+c)
				}
			}
			next = -1
			for other, c := range through {
				if !done.has(other) && c < math.MaxInt64/4 && (next < 0 || c < through[next]) {
					next = other
				}
			}
		}
		t.between[site] = away
	}
	return t
}

// ask answers a question in at most so many steps.
func (l *layout) ask(ctx context.Context, table *reachTable, q question, limit int) answer {
	p := &prover{layout: l, reachTable: table, question: q, ctx: ctx, limit: limit, chosen: newSet(l.sites), ruledOut: newSet(len(l.sends)), tried: newSet(len(l.sends))}
	root := p.level(0)
	root.open = l.everyTarget()
	for option := range root.away {
		root.away[option] = math.MaxInt64 / 4
	}
	// Sinks with a long reach first: every node that they can send to is then done with.
	sinks := make([]int, len(l.sends))
	for option := range sinks {
		sinks[option] = option
	}
	slices.SortStableFunc(sinks, func(a, b int) int {
		return cmp.Or(cmp.Compare(l.Radios[b%l.kinds].RangeM, l.Radios[a%l.kinds].RangeM), l.covers[b].words.count()-l.covers[a].words.count())
	})
	for _, sink := range sinks {
		if (l.Sink < 0 || sink/l.kinds == l.Sink) && l.costs[sink%l.kinds] <= q.budget && p.enter(sink, 0, q.budget, true) {
			break
		}
		if l.Sink < 0 {
			p.tried.add(sink)
		}
	}
	return answer{p.found == nil && p.steps <= p.limit, p.found, p.steps}
}

func (p *prover) level(size int) *level {
	if size == len(p.levels) {
		p.levels = append(p.levels, &level{open: newSet(len(p.Targets)), heard: newSet(p.sites), away: make([]cost, len(p.sends)), offers: make([][]offer, p.kinds)})
	}
	return p.levels[size]
}

// enter adds an option to a network that covers so much and has left to spend, and searches on. It reports whether the
// whole search is over.
func (p *prover) enter(option, covered int, left cost, heard bool) bool {
	if p.steps++; p.steps&0x3FF == 0 && p.ctx.Err() != nil {
		p.limit = 0
	}
	if p.steps > p.limit {
		return true
	}
	before, now, site := p.levels[len(p.options)], p.level(len(p.options)+1), option/p.kinds
	covered, left = covered+p.covers[option].within(before.open), left-p.costs[option%p.kinds]
	p.options = append(p.options, option)
	p.chosen.add(site)
	defer func() {
		p.options = p.options[:len(p.options)-1]
		p.chosen.remove(site)
	}()
	if covered >= p.need && len(p.options) >= p.MinNodes {
		p.found = &plan{slices.Clone(p.options), covered, p.budget - left}
		return true
	}
	copy(now.open, before.open)
	p.covers[option].removeFrom(now.open)
	if copy(now.heard, before.heard); heard {
		for k, word := range p.sends[option] {
			now.heard[k] |= word
		}
	}
	p.gather(before, now, site, left)
	return p.branch(now, covered, left)
}

// gather lists the options that the network could still come to hold, with the most that each could add.
func (p *prover) gather(before, now *level, site int, left cost) {
	now.branches = now.branches[:0]
	for radio := range now.offers {
		now.offers[radio] = now.offers[radio][:0]
	}
	between, option := p.between[site], -1
	for other := range p.sites {
		free := !p.chosen.has(other)
		for radio, c := range p.costs {
			option++
			away := min(before.away[option], between[option])
			if now.away[option] = away; !free || away+c > left || p.ruledOut.has(option) || p.tried.has(option) && now.heard.has(other) {
				continue
			}
			o := newOffer(option, min(p.covers[option].within(now.open), p.beyond[option]))
			if o.gain() > 0 {
				now.offers[radio] = append(now.offers[radio], o)
			}
			if away == 0 {
				now.branches = append(now.branches, o)
			}
		}
	}
	for _, offers := range now.offers {
		p.sort(offers)
	}
}

// sort orders offers that are listed by option. Gains are small numbers, so a long list is sorted by counting.
func (p *prover) sort(offers []offer) {
	const short = 12
	if len(offers) <= short {
		slices.Sort(offers)
		return
	}
	top := slices.Min(offers).gain()
	p.starts, p.unsorted = slices.Grow(p.starts[:0], top+2)[:top+2], append(p.unsorted[:0], offers...)
	clear(p.starts)
	for _, o := range offers {
		p.starts[top-o.gain()+1]++
	}
	for rank := range top {
		p.starts[rank+1] += p.starts[rank]
	}
	for _, o := range p.unsorted {
		offers[p.starts[top-o.gain()]] = o
		p.starts[top-o.gain()]++
	}
}

func (p *prover) branch(now *level, covered int, left cost) bool {
	p.sort(now.branches)
	over, tried, missing := false, 0, p.MinNodes-len(p.options)
	for _, b := range now.branches {
		if covered+p.most(now, p.kinds-1, left, missing) < p.need {
			break
		}
		option := b.option()
		p.ruledOut.add(option)
		tried++
		if covered+b.gain()+p.most(now, p.kinds-1, left-p.costs[option%p.kinds], missing-1) >= p.need {
			if over = p.enter(option, covered, left, now.heard.has(option/p.kinds)); over {
				break
			}
		}
	}
	for _, b := range now.branches[:tried] {
		p.ruledOut.remove(b.option())
	}
	return over
}

// most returns the most that the best offers of the radios up to one could add for what is left, of which enough must
// remain to bring in the nodes that are missing. It is far below 0 if that cannot be.
func (p *prover) most(now *level, radio int, left cost, missing int) int {
	if cost(max(missing, 0))*p.costs[p.cheapest] > left {
		return math.MinInt32
	}
	best, sum := 0, 0
	if radio > 0 {
		best = p.most(now, radio-1, left, missing)
	}
	for _, o := range now.offers[radio] {
		if p.ruledOut.has(o.option()) {
			continue
		}
		sum, left, missing = sum+o.gain(), left-p.costs[radio], missing-1
		if cost(max(missing, 0))*p.costs[p.cheapest] > left {
			break
		}
		if best = max(best, sum); radio > 0 {
			best = max(best, sum+p.most(now, radio-1, left, missing))
		}
	}
	return best
}
