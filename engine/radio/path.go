package radio

import (
	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"

	"alcance/text"
)

// An End is an antenna at one end of a link.
type End struct {
	At orb.Point
	// HeightM is above the ground.
	HeightM     float64
	Environment Environment
}

// A Path says what a link between two ends loses. It is safe for concurrent use.
type Path struct {
	Model
}

// A Gauge measures links on a path, keeping what it can from one to the next. It is for one goroutine.
type Gauge struct {
	*Path
	key   curveKey
	curve Curve
}

type curveKey struct {
	highM, lowM  float64
	surroundings Environment
}

// Gauge returns a new gauge.
func (p *Path) Gauge() *Gauge { return &Gauge{Path: p} }

// CurveFor returns the model for two ends, in the worse environment of the two.
func (g *Gauge) CurveFor(a, b End) Curve {
	if key := (curveKey{max(a.HeightM, b.HeightM), min(a.HeightM, b.HeightM), max(a.Environment, b.Environment)}); key != g.key {
		g.key, g.curve = key, g.Curve(key.highM, key.lowM, key.surroundings)
	}
	return g.curve
}

// LossDB returns the loss between two ends, which is the same both ways.
func (g *Gauge) LossDB(a, b End) float64 {
	return g.CurveFor(a, b).LossDB(planar.Distance(a.At, b.At))
}

// A Tally counts a plan's links, and those outside the model's range.
type Tally struct{ links, outside int }

// Count counts a link.
func (t *Tally) Count(p *Path, a, b End) {
	if t.links++; !p.Holds(planar.Distance(a.At, b.At), a.HeightM, b.HeightM) {
		t.outside++
	}
}

// Outside returns how many links were outside the model's range.
func (t *Tally) Outside() int { return t.outside }

// Warnings says how many links were outside the model's range, if any were.
func (t *Tally) Warnings(*Path) []text.Message {
	if t.outside == 0 {
		return nil
	}
	return []text.Message{text.New("%d of %d links are outside the range that Hata's model was made for (1 to 20 km, antennas of 30 to 200 m and 1 to 10 m, 150 to 1500 MHz), so their loss is less certain", t.outside, t.links)}
}
