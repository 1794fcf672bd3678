// Package siting chooses the sites of gateways among candidates: the fewest that cover all points, or the best so many.
package siting

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"

	"alcance/engine"
	"alcance/geo"
)

// A Problem is points to cover, and sites to cover them from.
type Problem struct {
	Points []orb.Point
	// Weights holds how many things stand at each point.
	Weights []float64
	// The first Fixed sites are built already.
	Sites []orb.Point
	Fixed int
	// A site covers a point if it is within ReachM and, where NewTest is set, the test that returns agrees. Each goroutine
	// gets its own test.
	ReachM  float64
	NewTest func() func(site, point int) bool
	// Need is how many sites should cover each point. A point that fewer can cover needs all of those.
	Need int
}

// Settings tune the search.
type Settings struct {
	Seed   uint64
	Effort float64
}

// A Result is a choice of sites, the fixed ones first.
type Result struct {
	Sites []int
	// Short lists the points that have fewer than Need sites.
	Short []int
	// Bound is a number of sites that no cover falls below or, for Best, a weight that no choice exceeds.
	Bound  float64
	Status engine.Status
}

// A field is a problem with its indexes.
type field struct {
	*Problem
	Settings
	sites, points *geo.Index
}

func newField(p *Problem, s Settings) *field {
	return &field{p, s, geo.NewIndex(p.Sites, p.ReachM/4), geo.NewIndex(p.Points, p.ReachM/4)}
}

func (f *field) test() func(site, point int) bool {
	if f.NewTest == nil {
		return func(int, int) bool { return true }
	}
	return f.NewTest()
}

// coverers returns the sites that cover each of points, rising.
func (f *field) coverers(points []int) [][]int32 {
	lists := make([][]int32, len(points))
	_ = engine.Parallel(context.Background(), len(points), func() func(int) { // it is never cancelled
		covers := f.test()
		return func(k int) {
			near := f.sites.Within(nil, f.Points[points[k]], f.ReachM)
			lists[k] = slices.DeleteFunc(near, func(site int32) bool { return !covers(int(site), points[k]) })
			slices.Sort(lists[k])
		}
	})
	return lists
}

// covered returns the points that each of sites covers.
func (f *field) covered(sites []int) [][]int32 {
	lists := make([][]int32, len(sites))
	_ = engine.Parallel(context.Background(), len(sites), func() func(int) { // it is never cancelled
		covers := f.test()
		return func(k int) {
			lists[k] = slices.DeleteFunc(f.points.Within(nil, f.Sites[sites[k]], f.ReachM), func(point int32) bool { return !covers(sites[k], int(point)) })
		}
	})
	return lists
}

// counts returns how many of sites cover each point. It is the verifier's view, and keeps nothing from the search.
func (f *field) counts(sites []int) []int {
	counts := make([]int, len(f.Points))
	for _, points := range f.covered(sites) {
		for _, point := range points {
			counts[point]++
		}
	}
	return counts
}

func (f *field) result(sites []int) Result {
	r := Result{Sites: slices.Sorted(slices.Values(sites)), Status: engine.Feasible}
	for point, count := range f.counts(sites) {
		if count < f.Need {
			r.Short = append(r.Short, point)
		}
	}
	return r
}

func (f *field) fixed() []int {
	sites := make([]int, f.Fixed)
	for i := range sites {
		sites[i] = i
	}
	return sites
}

// Centre moves each site that is not fixed toward the middle of the points that it is nearest to, as far as no point
// loses cover that it needs. Covers of one size differ much in how far the meters are from their gateways.
func Centre(p *Problem, sites []int) []int { return newField(p, Settings{}).centre(sites) }

func (f *field) centre(sites []int) []int {
	const rounds, mostTried = 6, 200
	sites = slices.Clone(sites)
	counts, covers := f.counts(sites), f.test()
	for range rounds {
		middles, moved := f.middles(sites), false
		for k, site := range sites {
			distanceM := planar.Distance(f.Sites[site], middles[k])
			if site < f.Fixed || !(distanceM > 0) {
				continue
			}
			mine := f.covered(sites[k : k+1])[0]
			needy := slices.DeleteFunc(slices.Clone(mine), func(point int32) bool { return counts[point] > f.Need })
			byDistance := func(points []orb.Point, sign float64) func(a, b int32) int {
				return func(a, b int32) int {
					return cmp.Or(cmp.Compare(sign*planar.DistanceSquared(points[a], middles[k]), sign*planar.DistanceSquared(points[b], middles[k])), int(a-b))
				}
			}
			slices.SortFunc(needy, byDistance(f.Points, -1)) // the farthest fail a site soonest
			nearer := slices.DeleteFunc(f.sites.Within(nil, middles[k], 0.99*distanceM), func(other int32) bool {
				return slices.Contains(sites, int(other)) || slices.ContainsFunc(needy, func(point int32) bool { return planar.Distance(f.Sites[other], f.Points[point]) > f.ReachM })
			})
			slices.SortFunc(nearer, byDistance(f.Sites, 1))
			found := slices.IndexFunc(nearer[:min(len(nearer), mostTried)], func(other int32) bool {
				return !slices.ContainsFunc(needy, func(point int32) bool { return !covers(int(other), int(point)) })
			})
			if found < 0 {
				continue
			}
			sites[k], moved = int(nearer[found]), true
			for _, point := range mine {
				counts[point]--
			}
			for _, point := range f.covered(sites[k : k+1])[0] {
				counts[point]++
			}
		}
		if !moved {
			break
		}
	}
	return sites
}

func (f *field) indexOf(sites []int) *geo.Index {
	positions := make([]orb.Point, len(sites))
	for k, site := range sites {
		positions[k] = f.Sites[site]
	}
	return geo.NewIndex(positions, f.ReachM)
}

// middles returns the centre of mass of the points within reach that are nearest to each of sites, or NaN if none is.
func (f *field) middles(sites []int) []orb.Point {
	index, sums, weights := f.indexOf(sites), make([]orb.Point, len(sites)), make([]float64, len(sites))
	for point, at := range f.Points {
		if k, distanceM := index.Nearest(at); distanceM <= f.ReachM {
			w := f.Weights[point]
			sums[k], weights[k] = orb.Point{sums[k][0] + w*at[0], sums[k][1] + w*at[1]}, weights[k]+w
		}
	}
	for k := range sums {
		sums[k] = orb.Point{sums[k][0] / weights[k], sums[k][1] / weights[k]}
	}
	return sums
}

// Relieve adds up to count sites where they bring the most weight nearest to a site, at most one in the area of each
// site that there is. weights says how much each point matters now.
func Relieve(p *Problem, sites []int, weights []float64, count int) []int {
	f := newField(p, Settings{})
	index, members, burden := f.indexOf(sites), make([][]int, len(sites)), make([]float64, len(sites))
	distanceM := make([]float64, len(f.Points))
	for point, at := range f.Points {
		if weights[point] > 0 {
			var k int
			k, distanceM[point] = index.Nearest(at)
			members[k], burden[k] = append(members[k], point), burden[k]+weights[point]
		}
	}
	order := make([]int, len(sites))
	for k := range order {
		order[k] = k
	}
	slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(burden[b], burden[a]) })
	sites = slices.Clone(sites)
	for _, k := range order {
		const tried, sampled = 100, 2000
		best, bestGain := -1, 0.0
		for n := 0; n < len(members[k]) && count > 0; n += len(members[k])/tried + 1 {
			site, _ := f.sites.Nearest(f.Points[members[k][n]])
			gain := 0.0
			for m := 0; m < len(members[k]); m += len(members[k])/sampled + 1 {
				point := members[k][m]
				const nearM = 30 // closer than this gains nothing
				gain += weights[point] * math.Max(0, math.Log((distanceM[point]+nearM)/(planar.Distance(f.Sites[site], f.Points[point])+nearM)))
			}
			if gain > bestGain && !slices.Contains(sites, site) {
				best, bestGain = site, gain
			}
		}
		if best >= 0 {
			sites, count = append(sites, best), count-1
		}
	}
	return sites
}
