package totems

import (
	"context"
	"math"

	"github.com/paulmach/orb"

	"alcance/geo"
	"alcance/terrain"
)

// A model is a problem cut into elements to cover and sites to choose.
type model struct {
	problem  *Problem
	settings Settings
	onGround func(orb.Point) geo.Point3
	forbids  func(orb.Point) bool
	trail    *geo.TrailIndex
	box      terrain.Box

	// stations are the ends of the pieces of trail, then the points of interest.
	stations []geo.Station
	elements []element
	// firstPoint is the first element that is a point of interest.
	firstPoint int
	// The first sites are the problem's gateways, then its installed totems: so many are given. Its sites for gateways
	// come next.
	sites []geo.Point3
	given int
}

// An element is a piece of trail, a trail cube or a point of interest, from one station to another or the same.
type element struct {
	from, to int32
	weight   float64
}

const (
	// checkStepM is the spacing at which the verifier walks the trail, and at which trail cubes are found.
	checkStepM = 0.5
	// maxPieceM is the longest piece of trail on the map.
	maxPieceM = 5
	// maxSagM is how far the ground may stray from the straight line between a piece's ends.
	maxSagM = 0.05
	// coverMarginM is the range and clearance that a piece's ends have in hand, so that all of it is covered.
	coverMarginM = 2 * maxSagM
	// linkMarginM is the range and clearance that a link has in hand, so that rounding a position cannot break it.
	linkMarginM = 0.02
)

func newModel(ctx context.Context, p *Problem, s Settings) (*model, error) {
	if err := validate(p, s); err != nil {
		return nil, err
	}
	m := &model{problem: p, settings: s, onGround: p.OnGround(), forbids: geo.Inside(p.NoGo), trail: geo.NewTrailIndex(p.Trail)}
	m.stations = p.Stations(checkStepM)
	if err := m.checkGround(); err != nil {
		return nil, err
	}
	m.box = terrain.NewBox(m.stations, s.CubeM)
	unit := 1.0
	if s.Reach == Box {
		m.cutCubes()
		unit = s.CubeM
	} else {
		m.cutPieces()
	}
	m.firstPoint = len(m.elements)
	for _, point := range p.Points {
		at := int32(len(m.stations))
		m.stations = append(m.stations, geo.Station{Point3: m.onGround(point.At), Line: -1})
		m.elements = append(m.elements, element{at, at, point.Weight * pointWorthM / unit})
	}
	m.placeSites(ctx)
	return m, ctx.Err()
}

// cutCubes makes an element of each trail cube, with the highest interest of the trail in it, and keeps one station of each.
func (m *model) cutCubes() {
	found := map[terrain.Cube]int{}
	var kept []geo.Station
	for _, s := range m.stations {
		cube := m.box.CubeAt(s.Point3)
		e, known := found[cube]
		if !known {
			e, found[cube] = len(kept), len(kept)
			kept, m.elements = append(kept, s), append(m.elements, element{from: int32(e), to: int32(e)})
		}
		if centre := m.box.Centre(cube); s.Distance2(centre) < kept[e].Distance2(centre) {
			kept[e] = s
		}
		m.elements[e].weight = max(m.elements[e].weight, m.problem.weightAt(s.Line, s.AlongM))
	}
	m.stations = kept
}

// cutPieces cuts the trail into pieces that are short beside the range, straight to within maxSagM, and of one weight.
func (m *model) cutPieces() {
	coarse := m.problem.Stations(m.settings.pieceM())
	m.stations = nil
	for i, s := range coarse {
		if i == 0 || coarse[i-1].Line != s.Line {
			m.stations = append(m.stations, s)
			continue
		}
		for _, stretch := range m.problem.stretchEnds(coarse[i-1].AlongM, s.AlongM) {
			m.extendTo(m.between(coarse[i-1], s, (stretch-coarse[i-1].AlongM)/(s.AlongM-coarse[i-1].AlongM)))
		}
		m.extendTo(s)
	}
}

// extendTo adds the pieces from the last station to b.
func (m *model) extendTo(b geo.Station) {
	last := int32(len(m.stations) - 1)
	a := m.stations[last]
	for _, t := range [3]float64{0.25, 0.5, 0.75} {
		if math.Abs(m.between(a, b, t).Z-a.Toward(b.Point3, t).Z) > maxSagM {
			m.extendTo(m.between(a, b, 0.5))
			m.extendTo(b)
			return
		}
	}
	m.stations = append(m.stations, b)
	weight := (b.AlongM - a.AlongM) * m.problem.weightAt(a.Line, (a.AlongM+b.AlongM)/2)
	m.elements = append(m.elements, element{last, last + 1, weight})
}

func (m *model) between(a, b geo.Station, t float64) geo.Station {
	return geo.Station{Point3: m.problem.drape(a.Toward(b.Point3, t)), AlongM: a.AlongM + t*(b.AlongM-a.AlongM), Line: a.Line}
}
