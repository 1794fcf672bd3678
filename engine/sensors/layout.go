package sensors

import (
	"cmp"
	"context"
	"math"
	"slices"
	"sort"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"

	"alcance/engine"
	"alcance/geo"
	"alcance/text"
)

// A layout is a problem with what each option reaches worked out. An option is a radio at a site, numbered
// site·kinds + radio.
type layout struct {
	*Problem
	sites, kinds int
	costs        []cost  // for each radio
	covers       []patch // for each option
	sends        []set   // for each option, the other sites that it reaches
	// around lists, for each site, the nearest others.
	around [][]int32
	// longest is the radio with the most range, and cheapest the one with the least current.
	longest, cheapest int
}

// Limits on a problem, whose tables grow with these.
const (
	MaxSites   = 5000
	MaxTargets = 250_000
	MaxRadios  = 12
)

func newLayout(ctx context.Context, p *Problem) (*layout, error) {
	if len(p.Sites) > MaxSites || len(p.Targets) > MaxTargets || len(p.Radios) > MaxRadios {
		return nil, text.New("%d sites, %d points of interest and %d radios are over the limits of %d, %d and %d", len(p.Sites), len(p.Targets), len(p.Radios), MaxSites, MaxTargets, MaxRadios)
	}
	if len(p.Targets) == 0 || len(p.Radios) == 0 {
		return nil, text.New("there must be at least one point of interest and one radio")
	}
	n, kinds := len(p.Sites), len(p.Radios)
	l := &layout{Problem: p, sites: n, kinds: kinds, covers: make([]patch, n*kinds), sends: make([]set, n*kinds), around: make([][]int32, n)}
	for k, r := range p.Radios {
		if l.costs = append(l.costs, costOf(r)); r.RangeM > p.Radios[l.longest].RangeM {
			l.longest = k
		}
		if l.costs[k] < l.costs[l.cheapest] {
			l.cheapest = k
		}
	}
	// Targets in rows keep each patch short.
	reachM := p.Radios[l.longest].RangeM + rangeToleranceM
	targets := slices.Clone(p.Targets)
	slices.SortFunc(targets, func(a, b orb.Point) int { return cmp.Or(cmp.Compare(a[1], b[1]), cmp.Compare(a[0], b[0])) })
	siteIndex, targetIndex := geo.NewIndex(p.Sites, reachM/2), geo.NewIndex(targets, reachM/2)
	return l, engine.Parallel(ctx, n, func() func(int) {
		measure := p.measure()
		return func(site int) {
			at, covers := p.Sites[site], make([]set, kinds)
			for k := range kinds {
				covers[k], l.sends[site*kinds+k] = newSet(len(targets)), newSet(n)
			}
			note := func(sets []set, member int32, distanceM float64) {
				for k, r := range p.Radios {
					if distanceM <= r.RangeM+rangeToleranceM {
						sets[k].add(int(member))
					}
				}
			}
			for _, target := range targetIndex.Within(nil, at, reachM) {
				note(covers, target, measure(at, targets[target], true))
			}
			others := slices.DeleteFunc(siteIndex.Within(nil, at, 1.5*reachM), func(other int32) bool { return int(other) == site })
			for _, other := range others {
				note(l.sends[site*kinds:], other, measure(p.Sites[min(site, int(other))], p.Sites[max(site, int(other))], false))
			}
			for k := range kinds {
				l.covers[site*kinds+k] = patchOf(covers[k])
			}
			slices.SortFunc(others, func(a, b int32) int {
				return cmp.Or(cmp.Compare(planar.DistanceSquared(at, p.Sites[a]), planar.DistanceSquared(at, p.Sites[b])), int(a-b))
			})
			l.around[site] = others
		}
	})
}

func (l *layout) option(site, radio int) int { return site*l.kinds + radio }

// meanCover returns how many targets the longest radio covers, on average over the sites.
func (l *layout) meanCover() float64 {
	total := 0
	for site := range l.sites {
		total += l.covers[l.option(site, l.longest)].words.count()
	}
	return float64(total) / float64(l.sites)
}

func (l *layout) everyTarget() set {
	all := newSet(len(l.Targets))
	for target := range l.Targets {
		all.add(target)
	}
	return all
}

// A region is sites that can all be in one network, with what they cover at most.
type region struct {
	sites   []int
	covered int
}

// regions returns those large enough for a network, the one that covers most first. The longest radio reaches all that
// any does, and its links go both ways, so they are the connected parts under it.
func (l *layout) regions() []region {
	var all []region
	seen := newSet(l.sites)
	for start := range l.sites {
		if seen.has(start) {
			continue
		}
		seen.add(start)
		sites, uncovered := []int{start}, l.everyTarget()
		for i := 0; i < len(sites); i++ {
			option := l.option(sites[i], l.longest)
			l.covers[option].removeFrom(uncovered)
			for other := range l.sends[option].all() {
				if !seen.has(other) {
					seen.add(other)
					sites = append(sites, other)
				}
			}
		}
		if len(sites) >= l.MinNodes && (l.Sink < 0 || slices.Contains(sites, l.Sink)) {
			all = append(all, region{sites, len(l.Targets) - uncovered.count()})
		}
	}
	slices.SortStableFunc(all, func(a, b region) int { return b.covered - a.covered })
	return all
}

// A plan is the options of a valid network.
type plan struct {
	options []int
	covered int
	cost    cost
}

// A front holds, for each number of targets, the cheapest plan known that covers at least so many.
type front []*plan

var noPlan = &plan{cost: math.MaxInt64}

func newFront(targets int) front { return slices.Repeat([]*plan{noPlan}, targets+2) }

func (f front) offer(p *plan) {
	for covered := p.covered; covered >= 0 && (p.cost < f[covered].cost || p.cost == f[covered].cost && p.covered > f[covered].covered); covered-- {
		f[covered] = p
	}
}

// points returns the plans that no other beats, by rising coverage, leaving out one that covers nothing.
func (f front) points() []*plan {
	return slices.DeleteFunc(slices.Compact(slices.Clone(f[1:])), func(p *plan) bool { return p == noPlan })
}

// within returns the most that a known plan covers for a cost.
func (f front) within(c cost) int {
	return sort.Search(len(f), func(covered int) bool { return f[covered].cost > c }) - 1
}
