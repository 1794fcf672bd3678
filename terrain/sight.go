package terrain

import (
	"math"

	"alcance/geo"
)

// radioEarthRadiusM is the Earth's radius as radio waves see it in a standard atmosphere.
const radioEarthRadiusM = 4.0 / 3 * geo.EarthRadiusM

// An Eye is a viewpoint, made ready for many line-of-sight tests over one Grid.
type Eye struct {
	geo.Point3
	u, v float64
}

// Eye prepares p for Clearance.
func (g *Grid) Eye(p geo.Point3) Eye {
	u, v := g.warp.At(p.X, p.Y)
	return Eye{p, u, v}
}

// Cell returns the eye's cell coordinates, as Bilinear takes them.
func (e *Eye) Cell() (u, v float64) { return e.u, e.v }

// Clearance returns the least height of the straight line from a to b above the ground, allowing for the Earth's
// curvature. It is exact for the bilinear surface, on which the clearance is a parabola within each cell. It stops at
// the first value under floorM, and unknown ground on the way gives -Inf. The cost is in step with the cells crossed.
func (g *Grid) Clearance(a, b *Eye, floorM float64) float64 {
	if !g.spans(a.u, a.v) || !g.spans(b.u, b.v) {
		return math.Inf(-1)
	}
	du, dv, dz := b.u-a.u, b.v-a.v, b.Z-a.Z
	bulge := ((b.X-a.X)*(b.X-a.X) + (b.Y-a.Y)*(b.Y-a.Y)) / (2 * radioEarthRadiusM)
	lastCol, lastRow := g.Cols-2, g.Rows-2
	cols, rows := newTraversal(a.u, du, lastCol), newTraversal(a.v, dv, lastRow)
	least := math.Inf(1)
	for from := 0.0; ; {
		to := 1.0
		if cols.next < to {
			to = cols.next
		}
		if rows.next < to {
			to = rows.next
		}
		i := rows.cell*g.Cols + cols.cell
		h := float64(g.Heights[i])
		east, south := float64(g.Heights[i+1])-h, float64(g.Heights[i+g.Cols])-h
		twist := float64(g.Heights[i+g.Cols+1]) - h - east - south
		u, v := a.u-float64(cols.cell), a.v-float64(rows.cell)
		// The clearance at a share t of the way is c0 + c1·t + c2·t².
		c0 := a.Z - h - east*u - south*v - twist*u*v
		c1 := dz - east*du - south*dv - twist*(u*dv+v*du) - bulge
		c2 := bulge - twist*du*dv

		low := c0 + to*(c1+to*c2)
		if math.IsNaN(low) {
			return math.Inf(-1)
		}
		if from == 0 && c0 < low {
			low = c0
		}
		if c2 > 0 && -c1 > 2*c2*from && -c1 < 2*c2*to { // the vertex is in this cell
			low = c0 - c1*c1/(4*c2)
		}
		if low < least {
			least = low
		}
		if least < floorM || to >= 1 {
			return least
		}
		from = to
		if cols.next <= rows.next {
			cols = cols.advanced(lastCol)
		} else {
			rows = rows.advanced(lastRow)
		}
	}
}

// A traversal follows a line across the cells of one axis (Amanatides and Woo). With no more than four fields, and
// passed by value, it stays in registers.
type traversal struct {
	cell, step  int
	next, delta float64 // the share of the line at which it leaves the cell, and the share that a cell takes
}

func newTraversal(from, change float64, last int) traversal {
	cell := min(int(from), last)
	if change == 0 {
		return traversal{cell, 0, math.MaxFloat64, 0}
	}
	forward, delta := 0, 1/change
	if change > 0 {
		forward = 1
	}
	return traversal{cell, 2*forward - 1, (float64(cell+forward) - from) * delta, math.Abs(delta)}
}

func (w traversal) advanced(last int) traversal {
	return traversal{min(max(w.cell+w.step, 0), last), w.step, w.next + w.delta, w.delta}
}

// PeaksClear reports whether the triangle from eye to a and b passes at least floorM above every cell centre under it.
// Bilinear ground can touch a plane first only at its edge or at a cell centre, so when the triangle's sides are clear
// too, eye sees every point from a to b. The three corners must be on the grid.
func (g *Grid) PeaksClear(eye, a, b *Eye, floorM float64) bool {
	au, av, bu, bv := a.u-eye.u, a.v-eye.v, b.u-eye.u, b.v-eye.v
	area := au*bv - av*bu
	if area == 0 {
		return true
	}
	bulge := ((a.X-eye.X)*(a.X-eye.X) + (a.Y-eye.Y)*(a.Y-eye.Y)) / (2 * radioEarthRadiusM)
	west, middle, east := eye, a, b
	if west.u > middle.u {
		west, middle = middle, west
	}
	if middle.u > east.u {
		middle, east = east, middle
	}
	if west.u > middle.u {
		west, middle = middle, west
	}
	whole, before, after := slope(west, east), slope(west, middle), slope(middle, east)
	for u := math.Ceil(west.u); u <= east.u; u++ {
		bent := after
		if u < middle.u {
			bent = before
		}
		low, high := west.v+whole*(u-west.u), middle.v+bent*(u-middle.u)
		if low > high {
			low, high = high, low
		}
		for v := math.Ceil(low); v <= high; v++ {
			toA, toB := ((u-eye.u)*bv-(v-eye.v)*bu)/area, ((v-eye.v)*au-(u-eye.u)*av)/area
			z := eye.Z + toA*(a.Z-eye.Z) + toB*(b.Z-eye.Z) - bulge*(toA+toB)*(1-toA-toB)
			if !(z-float64(g.Heights[int(v)*g.Cols+int(u)]) >= floorM) {
				return false
			}
		}
	}
	return true
}

// slope returns the rows that a line moves for each column, or 0 if it keeps to one.
func slope(from, to *Eye) float64 {
	if from.u == to.u {
		return 0
	}
	return (to.v - from.v) / (to.u - from.u)
}
