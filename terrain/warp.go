package terrain

import (
	"math"

	"github.com/paulmach/orb"
)

// A Warp is a smooth mapping of the plane, tabulated so that using it costs no projection.
type Warp struct {
	bound      orb.Bound
	perM       float64
	cols, rows int
	nodes      []orb.Point
}

const (
	// warpStepM keeps the tabulation within 2 mm of a map projection at middle latitudes.
	warpStepM = 200
	// maxWarpNodes across a large box lengthens the step: over 50 km the error is 3 cm.
	maxWarpNodes = 64
)

// NewWarp tabulates over bound the mapping that transform applies in place. Outside bound the table is extrapolated.
func NewWarp(bound orb.Bound, transform func([]orb.Point)) Warp {
	width, height := bound.Max[0]-bound.Min[0], bound.Max[1]-bound.Min[1]
	stepM := max(warpStepM, math.Sqrt(width*height)/maxWarpNodes)
	w := Warp{bound: bound, perM: 1 / stepM, cols: int(width/stepM) + 2, rows: int(height/stepM) + 2}
	w.nodes = make([]orb.Point, 0, w.cols*w.rows)
	for row := range w.rows {
		for col := range w.cols {
			w.nodes = append(w.nodes, orb.Point{bound.Min[0] + float64(col)*stepM, bound.Min[1] + float64(row)*stepM})
		}
	}
	transform(w.nodes)
	return w
}

// At returns where (x, y) maps to.
func (w *Warp) At(x, y float64) (u, v float64) {
	fx, fy := (x-w.bound.Min[0])*w.perM, (y-w.bound.Min[1])*w.perM
	col, row := min(max(int(fx), 0), w.cols-2), min(max(int(fy), 0), w.rows-2)
	fx, fy = fx-float64(col), fy-float64(row)
	i := row*w.cols + col
	a, b, c, d := w.nodes[i], w.nodes[i+1], w.nodes[i+w.cols], w.nodes[i+w.cols+1]
	return (a[0]+(b[0]-a[0])*fx)*(1-fy) + (c[0]+(d[0]-c[0])*fx)*fy,
		(a[1]+(b[1]-a[1])*fx)*(1-fy) + (c[1]+(d[1]-c[1])*fx)*fy
}
