package totems

import (
	"math"

	"alcance/geo"
	"alcance/terrain"
)

// A radio applies the rule of reach to one pair of points.
type radio struct {
	Settings
	ground *terrain.Grid // nil if no line of sight is needed
	box    terrain.Box
}

// An antenna is a totem's aerial or a visitor's device.
type antenna struct {
	terrain.Eye
	cube terrain.Cube // of the ground under it
}

func newRadio(p *Problem, s Settings, box terrain.Box) *radio {
	r := &radio{Settings: s, box: box}
	if s.Reach == Terrain {
		r.ground = p.Ground
	}
	return r
}

func (r *radio) antennaAt(foot geo.Point3, heightM float64) antenna {
	a := antenna{Eye: terrain.Eye{Point3: foot.Raised(heightM)}, cube: r.box.CubeAt(foot)}
	if r.ground != nil {
		a.Eye = r.ground.Eye(a.Point3)
	}
	return a
}

// radiusM returns a distance on the map beyond which nothing is reached.
func (r *radio) radiusM() float64 {
	if r.Reach == Box {
		return float64(r.boxCubes()+1) * r.CubeM * math.Sqrt2
	}
	return r.RangeM
}

// reaches reports whether a and b are in reach of each other with marginM of range and clearance to spare.
func (r *radio) reaches(a, b *antenna, marginM float64) bool {
	if r.Reach == Box {
		dx, dy, dz := a.cube.X-b.cube.X, a.cube.Y-b.cube.Y, a.cube.Z-b.cube.Z
		return max(dx, -dx, dy, -dy, dz, -dz) <= r.boxCubes()
	}
	if limitM := r.RangeM - marginM; a.Distance2(b.Point3) > limitM*limitM {
		return false
	}
	return r.ground == nil || r.ground.Clearance(&a.Eye, &b.Eye, marginM) >= marginM
}
