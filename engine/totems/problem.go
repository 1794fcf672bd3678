// Package totems places the fewest radio totems that keep every visitor on a trail in reach of a gateway.
//
// The trail is cut into short pieces, and candidate sites are laid on it and on the ground beside it. The rule of reach
// says which sites link and which pieces each covers, which makes a connected set cover for package cover. A draft plan
// shows where finer sites are worth adding. The plan is searched for under a restriction, in which a piece counts only
// if all of it is covered, and its bound is proven under a relaxation. Assess and Verify then check the totems alone,
// by walking the trail.
package totems

import (
	"math"
	"slices"
	"time"

	"github.com/paulmach/orb"

	"alcance/engine"
	"alcance/engine/radio"
	"alcance/geo"
	"alcance/terrain"
	"alcance/text"
)

// A Problem is what is to be covered, and what is already decided.
type Problem struct {
	Trail geo.Trail
	// Ground gives all heights, and must be known under the trail and the places. If it is nil the trail's own heights
	// serve, totems keep to the trail, and no line of sight is checked.
	Ground *terrain.Grid
	// LineWeights gives each line of the trail its interest; nil gives all 1. Stretches override it, later over earlier.
	LineWeights []float64
	Stretches   []Stretch
	// Gateways are the totems with a way out. With none, the planner places them.
	Gateways []Place
	// Installed totems must stay.
	Installed []Place
	// GatewaySites, if there are any, are the only places where the planner may add a gateway.
	GatewaySites []Place
	// Points are of interest besides the trail.
	Points []Place
	// NoGo areas take no new totem.
	NoGo []orb.Polygon
	// Path says what a link loses, for a reach of Budget.
	Path *radio.Path
}

// A Stretch gives an interest weight to the trail between two distances along it.
type Stretch struct{ FromM, ToM, Weight float64 }

// A Place is a named position. Weight is the interest of a point of interest.
type Place struct {
	ID     string
	At     orb.Point
	Weight float64
}

// pointWorthM is the length of trail that a point of interest of the same weight counts for.
const pointWorthM = 100

// Reach is the rule that says what a totem reaches.
type Reach string

// The rules of reach.
const (
	Terrain Reach = "terrain" // within range, and in line of sight
	Sphere  Reach = "sphere"  // within range in 3D
	Budget  Reach = "budget"  // within range, and within the link budget
	Box     Reach = "box"     // the paper's box of cubes
)

// Network is the rule that says how totems hang together.
type Network string

// The rules of a network.
const (
	Connected  Network = "connected"  // every totem reaches a gateway
	Resilient  Network = "resilient"  // even after any one totem that is not a gateway fails
	Neighbours Network = "neighbours" // the paper's rule: enough other totems in reach
)

// Settings choose the model and tune the search.
type Settings struct {
	RangeM float64
	// LossDB is the most that a link may lose, for a reach of Budget.
	LossDB     float64
	Reach      Reach
	Network    Network
	Neighbours int
	CubeM      float64
	// MaxOffsetM is how far from the trail a new totem may stand. It may be infinite only with Box and Neighbours.
	MaxOffsetM        float64
	AntennaM, DeviceM float64
	// ToleranceM is how far from its planned place, on the map, a new totem may be built. Links and cover hold
	// wherever within that it ends up. It must be 0 with Box.
	ToleranceM float64
	// MaxSlopeDeg, if not 0, is the steepest ground on which a new totem may stand off the trail.
	MaxSlopeDeg float64
	// MaxHops, if not 0, is the most links from a totem to a gateway. The planner adds gateways to keep to it: the
	// fewest or, if GatewayCost is not 0, those of the cheapest network, in which any other totem costs 1.
	MaxHops     int
	GatewayCost float64
	// Budget is the most totems to use, gateways and installed ones included; 0 asks for full coverage.
	Budget int

	Seed uint64
	// Effort scales the length of the search; 1 is usual.
	Effort float64
	// TimeLimit, if not 0, ends the search early. Only the end of the context can stop the first plan.
	TimeLimit time.Duration
}

// boxCubes returns how many cubes a totem's box reaches along each axis.
func (s Settings) boxCubes() int32 {
	const rounding = 1e-9 // a granularity of 3 must give 1
	return int32(math.Floor(s.RangeM/s.CubeM - 0.5 + rounding))
}

// isLongRange reports whether links are so long that high ground matters more than the spacing of sites.
func (s Settings) isLongRange() bool {
	const longRangeM = 750
	return s.RangeM > longRangeM && s.Reach != Box
}

// pieceM returns the longest piece that the planner cuts the trail into.
func (s Settings) pieceM() float64 { return min(max(s.RangeM/50, checkStepM), maxPieceM) }

// walkM returns the spacing at which the verifier walks the trail. A link budget cannot be proven between points as a
// line of sight can, so it is checked at the ends of the planner's pieces.
func (s Settings) walkM() float64 {
	if s.Reach == Budget {
		return s.pieceM()
	}
	return checkStepM
}

// FarthestM returns how far from the trail ground can matter.
func (s Settings) FarthestM() float64 {
	if math.IsInf(s.MaxOffsetM, 1) {
		return (s.RangeM + s.CubeM) * math.Sqrt2
	}
	if s.isLongRange() { // links stay within the box of the sites
		return s.MaxOffsetM + 2*s.blockM() + s.ToleranceM
	}
	return s.MaxOffsetM + s.RangeM + s.CubeM + s.ToleranceM
}

// A Totem stands on the ground.
type Totem struct {
	ID string
	geo.Point3
	Gateway bool
	// Installed tells that the problem gave this totem, as a gateway or not.
	Installed bool
}

// A Result is a verified plan.
type Result struct {
	Totems []Totem
	Assessment
	Status engine.Status
	// Budget is the budget that the plan was made for. If Limited is set it does not buy full coverage, and Bound is an
	// interest share that no plan exceeds; otherwise Bound is a number of totems that no full plan falls below.
	// Both hold over the candidate sites, with these gateways.
	Budget  int
	Limited bool
	Bound   float64
	// Stopped tells that the search was cancelled or ran out of time.
	Stopped bool
	// AddedGateways counts the gateways that the planner chose, for a limit on hops or among sites for gateways.
	AddedGateways int
	Sites         int
	Cubes         Cubes
	Warnings      []text.Message
}

// weightAt returns the interest of the trail at a station.
func (p *Problem) weightAt(line int, alongM float64) float64 {
	weight := 1.0
	if p.LineWeights != nil {
		weight = p.LineWeights[line]
	}
	for _, s := range p.Stretches {
		if s.FromM <= alongM && alongM < s.ToM {
			weight = s.Weight
		}
	}
	return weight
}

// stretchEnds returns, in order, the distances strictly between fromM and toM at which a stretch begins or ends.
func (p *Problem) stretchEnds(fromM, toM float64) []float64 {
	var ends []float64
	for _, s := range p.Stretches {
		for _, end := range [2]float64{s.FromM, s.ToM} {
			if fromM < end && end < toM {
				ends = append(ends, end)
			}
		}
	}
	slices.Sort(ends)
	return slices.Compact(ends)
}

// Stations returns points of the trail on the ground, at most stepM apart.
func (p *Problem) Stations(stepM float64) []geo.Station {
	stations := p.Trail.Stations(stepM)
	for i := range stations {
		stations[i].Point3 = p.drape(stations[i].Point3)
	}
	return stations
}

// drape puts a point of the trail on the ground.
func (p *Problem) drape(point geo.Point3) geo.Point3 {
	if p.Ground != nil {
		point.Z = p.Ground.Height(point.XY())
	}
	return point
}

// OnGround returns a function that gives a position its height: the ground's or, with none, the nearest trail's.
func (p *Problem) OnGround() func(orb.Point) geo.Point3 {
	if p.Ground != nil {
		return func(at orb.Point) geo.Point3 { return geo.At(at, p.Ground.Height(at)) }
	}
	index := geo.NewTrailIndex(p.Trail)
	return func(at orb.Point) geo.Point3 {
		nearest, _ := index.Nearest(at)
		return geo.At(at, nearest.Z)
	}
}

// limitsGateways reports whether gateways may stand only at places that the problem gives.
func (p *Problem) limitsGateways(s Settings) bool {
	return len(p.GatewaySites) > 0 || len(p.Gateways) > 0 && s.MaxHops == 0
}

// slopeDeg returns the slope of the ground across stepM around a position.
func (p *Problem) slopeDeg(at orb.Point, stepM float64) float64 {
	height := func(dx, dy float64) float64 {
		return p.Ground.Height(orb.Point{at[0] + dx*stepM/2, at[1] + dy*stepM/2})
	}
	return math.Atan(math.Hypot(height(1, 0)-height(-1, 0), height(0, 1)-height(0, -1))/stepM) * 180 / math.Pi
}
