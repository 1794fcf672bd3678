package geo

import (
	"math"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"
)

// A Trail is a network of lines, which may branch, loop or lie apart. A distance along it is measured on the map and
// runs through the lines in order.
type Trail [][]Point3

// LengthM returns the length of all lines on the map.
func (t Trail) LengthM() float64 {
	total := 0.0
	for _, line := range t {
		for i := 1; i < len(line); i++ {
			total += line[i].PlanDistance(line[i-1])
		}
	}
	return total
}

// Bound returns the box around all lines. The trail must not be empty.
func (t Trail) Bound() orb.Bound {
	b := t[0][0].XY().Bound()
	for _, line := range t {
		for _, p := range line {
			b = b.Extend(p.XY())
		}
	}
	return b
}

// A Station is a point of a trail.
type Station struct {
	Point3
	AlongM float64
	Line   int
}

// Stations returns the trail's vertices in order, with points added so that neighbours on a line are at most stepM
// apart. Repeated vertices are dropped.
func (t Trail) Stations(stepM float64) []Station {
	var stations []Station
	alongM := 0.0
	for l, line := range t {
		for i, p := range line {
			if i == 0 {
				stations = append(stations, Station{p, alongM, l})
				continue
			}
			lengthM := p.PlanDistance(line[i-1])
			steps := math.Ceil(lengthM / stepM)
			for k := 1.0; k <= steps; k++ {
				stations = append(stations, Station{line[i-1].Toward(p, k/steps), alongM + lengthM*k/steps, l})
			}
			alongM += lengthM
		}
	}
	return stations
}

// A TrailIndex finds the nearest point of a trail. It is safe for concurrent use.
type TrailIndex struct {
	stations []Station
	index    *Index
}

const trailIndexStepM = 20

// NewTrailIndex indexes t, which must not be empty.
func NewTrailIndex(t Trail) *TrailIndex {
	stations := t.Stations(trailIndexStepM)
	points := make([]orb.Point, len(stations))
	for i, s := range stations {
		points[i] = s.XY()
	}
	return &TrailIndex{stations, NewIndex(points, 2*trailIndexStepM)}
}

// Nearest returns the point of the trail nearest to p on the map, and its distance.
func (x *TrailIndex) Nearest(p orb.Point) (Station, float64) {
	i, bestM := x.index.Nearest(p)
	best := x.stations[i]
	// The nearest segment starts within one step of its nearest point.
	var buffer [64]int32
	for _, j := range x.index.Within(buffer[:0], p, bestM+trailIndexStepM) {
		if int(j)+1 == len(x.stations) || x.stations[j].Line != x.stations[j+1].Line {
			continue
		}
		a, b := x.stations[j], x.stations[j+1]
		t := Project(p, a.XY(), b.XY())
		q := a.Toward(b.Point3, t)
		if d := planar.Distance(p, q.XY()); d < bestM {
			best, bestM = Station{q, a.AlongM + t*(b.AlongM-a.AlongM), a.Line}, d
		}
	}
	return best, bestM
}
