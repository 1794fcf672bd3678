package geo

import (
	"math"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"
)

// An Index finds points near a position. It is a uniform grid, read-only once built and so safe for concurrent use.
// For points about evenly spread, a counting sort builds it in linear time, which a quadtree cannot match.
type Index struct {
	bound      orb.Bound
	cell       float64
	cols, rows int
	// The points of cell c are ids[start[c]:start[c+1]], so a row of cells is one run of memory.
	start  []int32
	ids    []int32
	points []orb.Point
}

// NewIndex indexes points in cells of about the given side, which should be near half the usual search radius.
// The side decides only the speed, and one that is not a positive number is taken for 1.
func NewIndex(points []orb.Point, cell float64) *Index {
	if !(cell > 0) || math.IsInf(cell, 1) {
		cell = 1
	}
	x := &Index{cell: cell}
	if len(points) > 0 {
		x.bound = orb.MultiPoint(points).Bound()
	}
	width, height := x.bound.Max[0]-x.bound.Min[0], x.bound.Max[1]-x.bound.Min[1]
	for (width/x.cell+1)*(height/x.cell+1) > float64(8*len(points)+1024) {
		x.cell *= 1.5
	}
	x.cols, x.rows = int(width/x.cell)+1, int(height/x.cell)+1
	x.start = make([]int32, x.cols*x.rows+1)
	for _, p := range points {
		col, row := x.locate(p)
		x.start[row*x.cols+col]++
	}
	for c := 1; c < len(x.start); c++ {
		x.start[c] += x.start[c-1]
	}
	x.ids, x.points = make([]int32, len(points)), make([]orb.Point, len(points))
	for i := len(points) - 1; i >= 0; i-- {
		col, row := x.locate(points[i])
		slot := &x.start[row*x.cols+col]
		*slot--
		x.ids[*slot], x.points[*slot] = int32(i), points[i]
	}
	return x
}

func (x *Index) locate(p orb.Point) (col, row int) {
	return int(min(max((p[0]-x.bound.Min[0])/x.cell, 0), float64(x.cols-1))),
		int(min(max((p[1]-x.bound.Min[1])/x.cell, 0), float64(x.rows-1)))
}

// Within appends to dst the indices of the points at most radius from p, in no particular order.
func (x *Index) Within(dst []int32, p orb.Point, radius float64) []int32 {
	x.scan(p, radius, func(from, to int32) {
		for k, q := range x.points[from:to] {
			if planar.DistanceSquared(q, p) <= radius*radius {
				dst = append(dst, x.ids[int(from)+k])
			}
		}
	})
	return dst
}

// Nearest returns the index of the point nearest to p and its distance, or -1 when the index is empty.
func (x *Index) Nearest(p orb.Point) (index int, distance float64) {
	index, best := -1, math.Inf(1)
	for radius := x.cell; len(x.ids) > 0 && !math.IsInf(radius, 1); radius *= 2 {
		x.scan(p, radius, func(from, to int32) {
			for k, q := range x.points[from:to] {
				if squared := planar.DistanceSquared(q, p); squared < best {
					index, best = int(x.ids[int(from)+k]), squared
				}
			}
		})
		if best <= radius*radius {
			break
		}
	}
	return index, math.Sqrt(best)
}

// scan visits the runs of points in the cells that the square around p touches.
func (x *Index) scan(p orb.Point, radius float64, visit func(from, to int32)) {
	col0, row0 := x.locate(orb.Point{p[0] - radius, p[1] - radius})
	col1, row1 := x.locate(orb.Point{p[0] + radius, p[1] + radius})
	for row := row0; row <= row1; row++ {
		visit(x.start[row*x.cols+col0], x.start[row*x.cols+col1+1])
	}
}
