// Package terrain answers questions about the ground: its height, what it hides, the cubes it passes through and how
// it looks in the sun.
package terrain

import (
	"math"
	"slices"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"
)

// Source tells where a cell's height comes from. Later values are less certain.
type Source uint8

// The sources of a height.
const (
	Measured Source = iota
	Void            // interpolated across a hole in the data
	Edge            // continued a little past the edge of the data
	Unknown         // no height: the cell holds NaN
)

// Cells is a rectangle of heights in metres, row by row, each at the centre of its cell. NaN is a missing height.
type Cells struct {
	Cols, Rows int
	Heights    []float32
}

// A Grid is the ground: a DEM's own cells, never resampled, with the mapping to them from plane coordinates. Heights
// between cell centres are bilinear. It is read-only and safe for concurrent use.
type Grid struct {
	Cells
	sources  []Source
	hasVoids bool
	warp     Warp
	cellM    float64
}

// NewGrid returns the ground that cells describe, with holes and a narrow margin filled in and marked as such.
// warp takes metres to cell coordinates, in which the centre of the first cell is (0, 0).
func NewGrid(cells Cells, warp Warp) *Grid {
	g := &Grid{warp: warp}
	centre := warp.bound.Center()
	u, v := warp.At(centre[0], centre[1])
	eastU, eastV := warp.At(centre[0]+1, centre[1])
	northU, northV := warp.At(centre[0], centre[1]+1)
	g.cellM = 1 / max(math.Hypot(eastU-u, eastV-v), math.Hypot(northU-u, northV-v))
	g.Cells, g.sources = fill(cells, g.cellM)
	g.hasVoids = slices.Contains(g.sources, Void)
	return g
}

// Sample returns a grid of square cells that covers bound with the heights of a function.
func Sample(bound orb.Bound, cellM float64, height func(x, y float64) float64) *Grid {
	cells := Cells{Cols: int((bound.Max[0]-bound.Min[0])/cellM) + 2, Rows: int((bound.Max[1]-bound.Min[1])/cellM) + 2}
	for row := range cells.Rows {
		for col := range cells.Cols {
			x, y := bound.Left()+float64(col)*cellM, bound.Bottom()+float64(row)*cellM
			cells.Heights = append(cells.Heights, float32(height(x, y)))
		}
	}
	return NewGrid(cells, NewWarp(bound, func(points []orb.Point) {
		for i, p := range points {
			points[i] = orb.Point{(p[0] - bound.Min[0]) / cellM, (p[1] - bound.Min[1]) / cellM}
		}
	}))
}

// CellM returns the shorter side of a cell.
func (g *Grid) CellM() float64 { return g.cellM }

// Bound returns the box, in metres, that the grid was made for.
func (g *Grid) Bound() orb.Bound { return g.warp.bound }

// Height returns the height of the ground at p, or NaN where it is unknown.
func (g *Grid) Height(p orb.Point) float64 {
	return g.Bilinear(g.warp.At(p[0], p[1]))
}

// Source returns the least certain source among the cells that Height uses at p.
func (g *Grid) Source(p orb.Point) Source {
	i, _, _ := g.patch(g.warp.At(p[0], p[1]))
	if i < 0 {
		return Unknown
	}
	return max(g.sources[i], g.sources[i+1], g.sources[i+g.Cols], g.sources[i+g.Cols+1])
}

// VoidM returns how many metres of the way from a to b lie over ground that was interpolated across a void.
func (g *Grid) VoidM(a, b orb.Point) (voidM float64) {
	const stepsPerCell = 4
	if !g.hasVoids {
		return 0
	}
	lengthM := planar.Distance(a, b)
	steps := math.Ceil(stepsPerCell * lengthM / g.cellM)
	for k := 0.5; k < steps; k++ {
		if g.Source(orb.Point{a[0] + (b[0]-a[0])*k/steps, a[1] + (b[1]-a[1])*k/steps}) == Void {
			voidM += lengthM / steps
		}
	}
	return voidM
}

// patch returns the first of the four cells around (u, v) and the position among them; i is -1 off the grid.
func (c *Cells) patch(u, v float64) (i int, fu, fv float64) {
	if !c.spans(u, v) {
		return -1, 0, 0
	}
	col, row := min(int(u), c.Cols-2), min(int(v), c.Rows-2)
	return row*c.Cols + col, u - float64(col), v - float64(row)
}

// spans reports whether cell coordinates lie between the centres of the outermost cells.
func (c *Cells) spans(u, v float64) bool {
	return u >= 0 && v >= 0 && u <= float64(c.Cols-1) && v <= float64(c.Rows-1) && c.Cols >= 2 && c.Rows >= 2
}

// Bilinear returns the height at cell coordinates (u, v), or NaN where one of the four cells around it has none.
func (c *Cells) Bilinear(u, v float64) float64 {
	i, fu, fv := c.patch(u, v)
	if i < 0 {
		return math.NaN()
	}
	h := c.Heights
	return (float64(h[i])*(1-fu)+float64(h[i+1])*fu)*(1-fv) +
		(float64(h[i+c.Cols])*(1-fu)+float64(h[i+c.Cols+1])*fu)*fv
}

// Profile fills heights with the ground at even steps from one position to another, both included.
func (g *Grid) Profile(heights []float64, from, to orb.Point) {
	const run = 32 // steps between exact positions on the DEM, which are joined by straight lines
	steps := float64(len(heights) - 1)
	at := func(i int) (u, v float64) {
		return g.warp.At(from[0]+(to[0]-from[0])*float64(i)/steps, from[1]+(to[1]-from[1])*float64(i)/steps)
	}
	u, v := at(0)
	heights[0] = g.Bilinear(u, v)
	for first := 0; first < len(heights)-1; first += run {
		count := min(run, len(heights)-1-first)
		endU, endV := at(first + count)
		du, dv := (endU-u)/float64(count), (endV-v)/float64(count)
		for k := 1; k <= count; k++ {
			heights[first+k] = g.Bilinear(u+du*float64(k), v+dv*float64(k))
		}
		u, v = endU, endV
	}
}
