// Package locate proposes sites for gateways, by local search on an estimate of the meters that meet their target.
//
// It is capacitated facility location. Meters are gathered into cells, each measured at one real meter. A cell goes to
// the gateway that it needs the least budget for, at its cheapest setting. A gateway serves as many as fit in each SF,
// the rest moving up, in the room that busy demodulators leave (Erlang B). A site's links are measured when it is first
// tried, and a move changes only the cells in its reach, so the work grows with the gateways and not with the pairs.
// The moves are a compass search for each gateway, and vertex substitution (Teitz and Bart, 1968). KMedians is the
// baseline, which knows only distances. Nothing here is a result: the caller plans what is proposed.
package locate

import (
	"context"
	"math"
	"math/rand/v2"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"

	"alcance/engine"
	"alcance/engine/radio"
	"alcance/geo"
)

// A Problem is meters, and sites of which the first Fixed are built already.
type Problem struct {
	Meters, Sites []radio.End
	Fixed         int
	Path          *radio.Path
	Traffic
	// ReachM is, for a meter of each environment, the distance beyond which its links are left out.
	ReachM [radio.Urban + 1]float64
	// Slow tells that a link takes microseconds, so that fewer are measured.
	Slow   bool
	Seed   uint64
	Effort float64
}

// A Town is a problem in cells, with the links measured so far. It is for one goroutine.
type Town struct {
	Problem
	cells                []cell
	cellOf               []int32     // for each meter
	measuredAt           []radio.End // each cell's meter, close together in memory
	sideM, farthestM     float64
	cellIndex, siteIndex *geo.Index
	columns              map[int][]entry
	entries              int
	rng                  *rand.Rand
}

// A cell is meters near each other and alike. meter is the one nearest to their centroid.
type cell struct {
	centroid orb.Point
	weight   float64
	meter    int
}

// An entry is the budget that a cell's link to some site needs.
type entry struct {
	cell     int32
	neededDB float32
}

// NewTown gathers the meters into cells.
func NewTown(p Problem) *Town {
	const fastCells, slowCells, metersInCell, cellsInReach, finestM, refinements = 1600, 900, 30, 8, 15, 4
	t := &Town{Problem: p, columns: map[int][]entry{}, rng: rand.New(rand.NewPCG(p.Seed, 6))}
	nearestM := math.Inf(1)
	for _, reachM := range p.ReachM {
		if reachM > 0 {
			t.farthestM, nearestM = max(t.farthestM, reachM), min(nearestM, reachM)
		}
	}
	wanted := fastCells
	if p.Slow {
		wanted = slowCells
	}
	wanted = max(wanted, len(p.Meters)/metersInCell)
	t.sideM = max(finestM, min(nearestM, t.farthestM)/cellsInReach)
	t.cells, t.cellOf = gather(p.Meters, t.sideM)
	for range refinements {
		shrink := math.Sqrt(float64(len(t.cells)) / float64(min(wanted, len(p.Meters))))
		if shrink > 0.85 || t.sideM == finestM {
			break
		}
		t.sideM = max(finestM, t.sideM*shrink)
		t.cells, t.cellOf = gather(p.Meters, t.sideM)
	}
	sites := make([]orb.Point, len(p.Sites))
	for i, site := range p.Sites {
		sites[i] = site.At
	}
	t.siteIndex = geo.NewIndex(sites, t.sideM)
	t.indexCells()
	return t
}

type cellKey struct{ col, row, storey, environment int32 }

func keyOf(meter radio.End, sideM float64) cellKey {
	const storeyM = 3
	return cellKey{
		int32(math.Floor(meter.At[0] / sideM)), int32(math.Floor(meter.At[1] / sideM)),
		int32(meter.HeightM / storeyM), int32(meter.Environment),
	}
}

func gather(meters []radio.End, sideM float64) (cells []cell, cellOf []int32) {
	known, cellOf := map[cellKey]int32{}, make([]int32, len(meters))
	for i, meter := range meters {
		key := keyOf(meter, sideM)
		k, seen := known[key]
		if !seen {
			k = int32(len(cells))
			known[key], cells = k, append(cells, cell{meter: i})
		}
		c := &cells[k]
		cellOf[i], c.weight = k, c.weight+1
		for axis := range c.centroid {
			c.centroid[axis] += (meter.At[axis] - c.centroid[axis]) / c.weight
		}
	}
	for i, k := range cellOf {
		c := &cells[k]
		if planar.DistanceSquared(meters[i].At, c.centroid) < planar.DistanceSquared(meters[c.meter].At, c.centroid) {
			c.meter = i
		}
	}
	return cells, cellOf
}

func (t *Town) indexCells() {
	points := make([]orb.Point, len(t.cells))
	t.measuredAt = make([]radio.End, len(t.cells))
	for k, c := range t.cells {
		points[k], t.measuredAt[k] = t.Meters[c.meter].At, t.Meters[c.meter]
	}
	t.cellIndex = geo.NewIndex(points, max(t.sideM, t.farthestM/4))
	t.forget()
}

func (t *Town) forget() {
	clear(t.columns)
	t.entries = 0
}

// Single gives meters cells of their own, which is for those that their cell misjudged. If any had none it reports so,
// and outdates every Layout.
func (t *Town) Single(meters []int) (changed bool) {
	for _, i := range meters {
		if shared := &t.cells[t.cellOf[i]]; shared.meter != i {
			shared.weight--
			t.cellOf[i], changed = int32(len(t.cells)), true
			t.cells = append(t.cells, cell{t.Meters[i].At, 1, i})
		}
	}
	if changed {
		t.indexCells()
	}
	return changed
}

// column returns a site's links.
func (t *Town) column(site int) []entry {
	column, known := t.columns[site]
	if !known {
		column = t.measure(t.Path.Gauge(), site)
		t.keep(site, column)
	}
	return column
}

func (t *Town) keep(site int, column []entry) {
	const usualEntries, entriesPerMeter = 20_000_000, 16
	if t.entries > max(usualEntries, entriesPerMeter*len(t.Meters)) {
		t.forget()
	}
	t.columns[site], t.entries = column, t.entries+len(column)
}

// prepare measures sites on all cores, unless ctx ends.
func (t *Town) prepare(ctx context.Context, sites []int) error {
	var missing []int
	for _, site := range sites {
		if _, known := t.columns[site]; !known {
			missing = append(missing, site)
		}
	}
	columns := make([][]entry, len(missing))
	err := engine.Parallel(ctx, len(missing), func() func(int) {
		gauge := t.Path.Gauge()
		return func(k int) { columns[k] = t.measure(gauge, missing[k]) }
	})
	if err != nil {
		return err
	}
	for k, site := range missing {
		t.keep(site, columns[k])
	}
	return nil
}

func (t *Town) measure(gauge *radio.Gauge, site int) []entry {
	const usualCells = 2048
	gateway := t.Sites[site]
	near := t.cellIndex.Within(make([]int32, 0, usualCells), gateway.At, t.farthestM)
	column := make([]entry, 0, len(near))
	for _, k := range near {
		meter := &t.measuredAt[k]
		if reachM := t.ReachM[meter.Environment]; planar.DistanceSquared(meter.At, gateway.At) > reachM*reachM {
			continue
		}
		if neededDB := gauge.NeededDB(*meter, gateway); neededDB <= t.EarshotDB {
			column = append(column, entry{k, float32(neededDB)})
		}
	}
	return column
}
