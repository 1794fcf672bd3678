package terrain

import (
	"math"
	"slices"

	"github.com/paulmach/orb"
)

// A Canopy is the height of the trees above the ground. It is read-only and safe for concurrent use.
type Canopy struct {
	everywhereM float64
	bound       orb.Bound
	cellM       float64
	Cells
}

// A Stand is an area of trees of one height.
type Stand struct {
	Area    orb.Polygon
	HeightM float64
}

// EvenCanopy returns trees of one height everywhere.
func EvenCanopy(heightM float64) *Canopy {
	const stepM = 100
	return &Canopy{everywhereM: heightM, cellM: stepM}
}

// NewCanopy returns the trees of stands within bound, on a grid of cells of 5 m or, in a large box, more. Where stands
// overlap the taller counts.
func NewCanopy(stands []Stand, bound orb.Bound) *Canopy {
	const finestM, mostCells = 5, 8e6
	width, height := bound.Max[0]-bound.Min[0], bound.Max[1]-bound.Min[1]
	c := &Canopy{bound: bound, cellM: max(finestM, math.Sqrt(width*height/mostCells))}
	c.Cols, c.Rows = int(width/c.cellM)+1, int(height/c.cellM)+1
	c.Heights = make([]float32, c.Cols*c.Rows)
	crossings := make([][]float64, c.Rows)
	cell := func(m, origin float64, count int) int {
		return int(min(max(math.Ceil((m-origin)/c.cellM-0.5), 0), float64(count)))
	}
	for _, stand := range stands {
		for _, ring := range stand.Area {
			for i, a := range ring {
				b := ring[(i+1)%len(ring)]
				for row := cell(min(a[1], b[1]), bound.Min[1], c.Rows); row < cell(max(a[1], b[1]), bound.Min[1], c.Rows); row++ {
					crossings[row] = append(crossings[row], a[0]+(b[0]-a[0])*(bound.Min[1]+(float64(row)+0.5)*c.cellM-a[1])/(b[1]-a[1]))
				}
			}
		}
		box := stand.Area.Bound()
		for row := cell(box.Min[1], bound.Min[1], c.Rows); row < cell(box.Max[1], bound.Min[1], c.Rows); row++ {
			slices.Sort(crossings[row])
			for pair := range slices.Chunk(crossings[row], 2) {
				for col := cell(pair[0], bound.Min[0], c.Cols); col < cell(pair[len(pair)-1], bound.Min[0], c.Cols); col++ {
					c.Heights[row*c.Cols+col] = max(c.Heights[row*c.Cols+col], float32(stand.HeightM))
				}
			}
			crossings[row] = crossings[row][:0]
		}
	}
	return c
}

// StepM returns the spacing at which a profile misses little of the canopy.
func (c *Canopy) StepM() float64 { return max(c.cellM, 10) }

// HeightM returns the height of the trees at p, or 0 where there are none.
func (c *Canopy) HeightM(p orb.Point) float64 {
	if c.Heights == nil || !c.bound.Contains(p) {
		return c.everywhereM
	}
	return float64(c.Heights[int((p[1]-c.bound.Min[1])/c.cellM)*c.Cols+int((p[0]-c.bound.Min[0])/c.cellM)])
}
