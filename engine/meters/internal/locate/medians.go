package locate

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"

	"alcance/engine"
	"alcance/geo"
	"alcance/internal/clock"
)

// KMedians returns count sites, rising, the fixed ones among them. The others are the free sites nearest to centres
// with a small sum of distances to the meters: the best of several runs of Cooper's alternating method, each seeded as
// in k-means++. If ctx ends it returns what it has by then, which is complete.
func (t *Town) KMedians(ctx context.Context, count int) []int {
	const work, fewestRuns, mostRuns = 60_000, 2, 20
	rng := rand.New(rand.NewPCG(t.Seed, 7))
	runs := min(max(work/len(t.cells), fewestRuns), mostRuns)
	centres, totalsM := [][]orb.Point{t.seeds(rng, count)}, slices.Repeat([]float64{math.Inf(1)}, runs)
	for len(centres) < runs && !clock.Stopped(ctx) {
		centres = append(centres, t.seeds(rng, count))
	}
	_ = engine.Parallel(ctx, len(centres), func() func(int) { // a stop leaves the seeds
		return func(run int) { totalsM[run] = t.alternate(ctx, centres[run]) }
	})
	best := centres[slices.Index(totalsM, slices.Min(totalsM))]
	sites, taken := make([]int, count), map[int]bool{}
	for k, centre := range best {
		sites[k] = k
		if k >= t.Fixed {
			sites[k] = t.freeNear(centre, func(site int) bool { return taken[site] })
		}
		taken[sites[k]] = true
	}
	slices.Sort(sites)
	return sites
}

// seeds returns the fixed sites, and cells drawn by their meters' distance from those before.
func (t *Town) seeds(rng *rand.Rand, count int) []orb.Point {
	const farM = 1e7
	centres, sums := make([]orb.Point, count), make([]float64, len(t.cells))
	nearestM := slices.Repeat([]float64{farM}, len(t.cells))
	for n := range centres {
		if n < t.Fixed {
			centres[n] = t.Sites[n].At
		} else {
			total := 0.0
			for k, c := range t.cells {
				total += c.weight * nearestM[k]
				sums[k] = total
			}
			k, _ := slices.BinarySearch(sums, rng.Float64()*total)
			centres[n] = t.cells[k].centroid
		}
		for k, c := range t.cells {
			if squared := planar.DistanceSquared(c.centroid, centres[n]); squared < nearestM[k]*nearestM[k] {
				nearestM[k] = math.Sqrt(squared)
			}
		}
	}
	return centres
}

// alternate gives each cell to its nearest centre and moves each centre a step of Weiszfeld's toward its cells' median,
// until they rest. It returns the sum of the meters' distances.
func (t *Town) alternate(ctx context.Context, centres []orb.Point) (totalM float64) {
	const mostSteps, restM = 80, 1
	spacingM := t.sideM * math.Sqrt(float64(len(t.cells))/float64(len(centres)))
	for step, movedM := 0, math.Inf(1); step < mostSteps && movedM > restM; step++ {
		if clock.Stopped(ctx) {
			return math.Inf(1)
		}
		index := geo.NewIndex(centres, spacingM)
		sums, pulls := make([]orb.Point, len(centres)), make([]float64, len(centres))
		totalM, movedM = 0, 0
		for _, c := range t.cells {
			k, distanceM := index.Nearest(c.centroid)
			pull := c.weight / max(distanceM, t.sideM/3) // a cell's meters are not all at its centroid
			sums[k] = orb.Point{sums[k][0] + pull*c.centroid[0], sums[k][1] + pull*c.centroid[1]}
			pulls[k], totalM = pulls[k]+pull, totalM+c.weight*distanceM
		}
		for k := t.Fixed; k < len(centres); k++ {
			if pulls[k] > 0 {
				to := orb.Point{sums[k][0] / pulls[k], sums[k][1] / pulls[k]}
				movedM, centres[k] = max(movedM, planar.Distance(centres[k], to)), to
			}
		}
	}
	return totalM
}
