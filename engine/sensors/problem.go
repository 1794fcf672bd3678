// Package sensors chooses at most one radio for each candidate site, and finds every best trade between the network's
// current and the points of interest that it covers.
//
// This is connected partial set cover with two objectives, and the trades are its Pareto front. Greedy construction
// gives a first front. A memetic search improves it: a mutation changes how many radios of each type a network has, and
// simulated annealing moves them to cover the most (search.go, anneal.go). A Lagrangian relaxation bounds each point
// (lagrangian.go), and branch and bound closes the gaps that it can, for one mix of radios at a time (bounds.go,
// question.go, prove.go). The published ε-constraint programme is the baseline (ilp.go). A Verifier checks every point
// from the problem alone.
package sensors

import (
	"math"
	"time"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"

	"alcance/engine"
	"alcance/text"
)

// A Radio is a type of sensor, by its datasheet.
type Radio struct {
	Name                           string
	RangeM                         float64
	TransmitMA, ReceiveMA, SleepUA float64
	BitRate, DutyCycle             float64
}

// CurrentMA returns the mean current. The radio sends and receives for equal times, so the bit rate cancels out.
func (r Radio) CurrentMA() float64 {
	return r.DutyCycle*(r.TransmitMA+r.ReceiveMA)/2 + (1-r.DutyCycle)*r.SleepUA/1000
}

// IntervalS returns the time between messages of so many bytes that the duty cycle allows, each sent and received once.
func (r Radio) IntervalS(bytes int) float64 { return float64(2*8*bytes) / r.BitRate / r.DutyCycle }

// A Problem is sites, targets, and the radios to choose from.
type Problem struct {
	Sites, Targets []orb.Point
	Radios         []Radio
	// Sink is the site that must be the sink, or -1 for any.
	Sink int
	// MinNodes is the fewest radios in a network.
	MinNodes int
	// NewMeasure, if set, returns a function for the distance that a link counts as, to a site or to a target. It must be
	// the same both ways between sites, and never under the distance on the map. Each goroutine gets its own.
	NewMeasure func() func(from, to orb.Point, target bool) float64
}

// UsualMinNodes returns the dissertation's least size of a network: 5% of the sites, and at least 2.
func UsualMinNodes(sites int) int { return max(2, (sites+19)/20) }

// rangeToleranceM lets a distance equal to the range count, whatever the rounding.
const rangeToleranceM = 1e-6

func (p *Problem) measure() func(from, to orb.Point, target bool) float64 {
	if p.NewMeasure != nil {
		return p.NewMeasure()
	}
	return func(from, to orb.Point, _ bool) float64 { return planar.Distance(from, to) }
}

// Method is a way to find the front.
type Method string

// The methods. A blank one is Search.
const (
	Search Method = "search" // annealing for the whole front, then an exact search for proofs
	ILP    Method = "ilp"    // the dissertation's ε-constraint programme, with CBC
)

// Settings tune the search.
type Settings struct {
	Method Method
	// Cover, if not 0, is the number of targets whose cheapest plan matters most.
	Cover     int
	Seed      uint64
	Effort    float64
	TimeLimit time.Duration
	// ProveUntilLimit spends all the time that is left on proofs, not only their share of the effort.
	ProveUntilLimit bool
}

// A Node is a radio at a site. Its parent is the node, by its place in the plan, that it sends to; the sink's is -1.
type Node struct{ Site, Radio, Parent int }

// A Point is a plan on the Pareto front.
type Point struct {
	Nodes     []Node
	Covered   int
	CurrentMA float64
	// BoundMA is a current that no network falls below if it covers more than the point before this one.
	BoundMA float64
}

// Status tells whether the point is proven to be the cheapest that covers more than the one before it.
func (p Point) Status() engine.Status {
	if p.BoundMA >= p.CurrentMA {
		return engine.Optimal
	}
	return engine.Feasible
}

// A Result is a verified front, by rising coverage and current.
type Result struct {
	Front []Point
	// Chosen is the cheapest point that covers Settings.Cover or, without that, the last. ChosenBoundMA is a current that
	// no network which covers as many as were asked for falls below.
	Chosen        int
	ChosenBoundMA float64
	// Coverable is the most targets that any network covers, and Stranded the sites that such a network cannot hold.
	Coverable int
	Stranded  []int
	Stopped   bool
	// Warnings say why the front lacks points, if CBC failed or there was no time to verify them.
	Warnings []text.Message
}

// A cost is a current in picoamperes, so that sums are exact.
type cost = int64

const perMA = 1e9

func milliamperes(c cost) float64 { return float64(c) / perMA }

func costOf(r Radio) cost { return max(1, cost(math.Round(r.CurrentMA()*perMA))) }
