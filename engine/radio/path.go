package radio

import (
	"cmp"
	"math"
	"slices"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"

	"alcance/terrain"
	"alcance/text"
)

// An End is an antenna at one end of a link.
type End struct {
	At orb.Point
	// HeightM is above the ground.
	HeightM     float64
	Environment Environment
	// OffsetDB is what a survey found all its links to lose besides.
	OffsetDB float64
}

// NoLinkDB is the loss past a fixed range, or over unknown ground.
const NoLinkDB = 999

// A Path says what a link between two ends loses: the model's loss, and what the ground and the trees add. It is the one
// notion of a link that all planners share, and is safe for concurrent use.
type Path struct {
	Model
	// Ground and Canopy may each be nil.
	Ground *terrain.Grid
	Canopy *terrain.Canopy
	// Wave's frequency is the model's. With no Earth radius it has the usual one.
	Wave Wave
}

// A Loss is a link's, by cause.
type Loss struct {
	ModelDB, DiffractionDB, VegetationDB float64
	// LevelDB is the part of the diffraction that level ground would have too. A model that comes from measurements holds
	// that already, so it is taken off again; for free space it is 0.
	LevelDB float64
	// DepthM is how far the link runs under the canopy.
	DepthM float64
}

// TotalDB adds a loss up.
func (l Loss) TotalDB() float64 { return l.ModelDB + l.DiffractionDB - l.LevelDB + l.VegetationDB }

// A Gauge measures links on a path, keeping what it can from one to the next. It is for one goroutine.
type Gauge struct {
	*Path
	wave    Wave
	key     curveKey
	curve   Curve
	profile Profile
	canopyM []float64
}

type curveKey struct {
	highM, lowM  float64
	surroundings Environment
}

// Gauge returns a new gauge.
func (p *Path) Gauge() *Gauge { return &Gauge{Path: p, wave: p.FullWave()} }

// FullWave returns the path's wave with nothing left blank.
func (p *Path) FullWave() Wave {
	w := p.Wave
	w.FrequencyMHz, w.EarthRadiusKM = p.FrequencyMHz, cmp.Or(w.EarthRadiusKM, UsualEarthRadiusKM)
	return w
}

// modelDB returns the model's loss for two ends, in the worse environment of the two.
func (g *Gauge) modelDB(a, b *End, distanceM float64) float64 {
	if key := (curveKey{max(a.HeightM, b.HeightM), min(a.HeightM, b.HeightM), max(a.Environment, b.Environment)}); key != g.key {
		g.key, g.curve = key, g.Curve(key.highM, key.lowM, key.surroundings)
	}
	return g.curve.LossDB(distanceM) + (a.OffsetDB + b.OffsetDB)
}

// LossDB returns the loss between two ends, which is exactly the same both ways.
func (g *Gauge) LossDB(a, b End) float64 {
	if g.Ground == nil && g.Canopy == nil {
		return g.modelDB(&a, &b, planar.Distance(a.At, b.At))
	}
	return g.Loss(a, b).TotalDB()
}

// Loss is LossDB by cause.
func (g *Gauge) Loss(a, b End) Loss {
	if cmp.Or(cmp.Compare(a.At[0], b.At[0]), cmp.Compare(a.At[1], b.At[1])) > 0 {
		a, b = b, a
	}
	profile, canopyM := g.Profile(a.At, b.At)
	return g.Over(profile, canopyM, a, b)
}

// Profile returns the ground between two positions, level at 0 if the path has none, and the canopy's heights if it has
// one. Both last until the gauge's next use.
func (g *Gauge) Profile(from, to orb.Point) (profile Profile, canopyM []float64) {
	const fewestSteps, mostSteps = 8, 1200
	lengthM, stepM := planar.Distance(from, to), math.Inf(1)
	if g.Ground != nil {
		stepM = g.Ground.CellM()
	}
	if g.Canopy != nil {
		stepM = min(stepM, g.Canopy.StepM())
	}
	steps, p := int(min(max(math.Ceil(lengthM/stepM), fewestSteps), mostSteps)), &g.profile
	p.DistanceKM, p.HeightM, g.canopyM = p.DistanceKM[:0], slices.Grow(p.HeightM[:0], steps+1)[:steps+1], g.canopyM[:0]
	if clear(p.HeightM); g.Ground != nil {
		g.Ground.Profile(p.HeightM, from, to)
	}
	for i := range steps + 1 {
		t := float64(i) / float64(steps)
		if p.DistanceKM = append(p.DistanceKM, t*lengthM/1000); g.Canopy != nil {
			g.canopyM = append(g.canopyM, g.Canopy.HeightM(orb.Point{from[0] + t*(to[0]-from[0]), from[1] + t*(to[1]-from[1])}))
		}
	}
	return *p, g.canopyM
}

// Over returns the loss of a link along a profile, under a canopy whose heights may be empty.
func (g *Gauge) Over(p Profile, canopyM []float64, a, b End) Loss {
	const shortestKM = 0.001
	l := Loss{ModelDB: g.modelDB(&a, &b, 1000*p.LengthKM())}
	if p.LengthKM() < shortestKM {
		return l
	}
	if g.Ground != nil || p.ClutterM != nil {
		if l.DiffractionDB = g.wave.DiffractionDB(p, a.HeightM, b.HeightM); math.IsNaN(l.DiffractionDB) {
			return Loss{ModelDB: NoLinkDB}
		}
		if g.Kind != FreeSpace && l.DiffractionDB > 0 {
			l.LevelDB = min(l.DiffractionDB, g.wave.LevelDB(p, a.HeightM, b.HeightM))
		}
	}
	if len(canopyM) > 0 {
		l.DepthM = g.wave.depthM(p, canopyM, a.HeightM, b.HeightM)
		l.VegetationDB = VegetationDB(g.FrequencyMHz, l.DepthM)
	}
	return l
}

// A Tally counts a plan's links, and those outside the range of the models.
type Tally struct {
	gauge                *Gauge
	links, outside, deep int
}

// Count counts a link.
func (t *Tally) Count(p *Path, a, b End) {
	if t.links++; !p.Holds(planar.Distance(a.At, b.At), a.HeightM, b.HeightM) {
		t.outside++
	}
	if p.Canopy == nil {
		return
	}
	if t.gauge == nil {
		t.gauge = p.Gauge()
	}
	if profile, canopyM := t.gauge.Profile(a.At, b.At); t.gauge.wave.depthM(profile, canopyM, a.HeightM, b.HeightM) > MaxDepthM {
		t.deep++
	}
}

// Outside returns how many links were outside the range of the model of loss over distance.
func (t *Tally) Outside() int { return t.outside }

// Warnings says how many links were outside the range of each model, if any were.
func (t *Tally) Warnings(p *Path) []text.Message {
	var warnings []text.Message
	if t.outside > 0 && p.Kind == Hata {
		warnings = append(warnings, text.New("%d of %d links are outside the range that Hata's model was made for (1 to 20 km, antennas of 30 to 200 m and 1 to 10 m, 150 to 1500 MHz), so their loss is less certain", t.outside, t.links))
	} else if t.outside > 0 {
		warnings = append(warnings, text.New("%d of %d links are outside the distances of the survey (%s to %s), so their loss is less certain", t.outside, t.links, text.Length(p.SurveyedM[0]), text.Length(p.SurveyedM[1])))
	}
	if t.deep > 0 {
		warnings = append(warnings, text.New("%d of %d links run under the canopy for more than the 400 m that Weissberger's model was made for, and are given the loss of 400 m", t.deep, t.links))
	}
	if p.Canopy != nil && p.FrequencyMHz < 230 || p.Ground != nil && (p.FrequencyMHz < 30 || p.FrequencyMHz > 50000) {
		warnings = append(warnings, text.New("at %.0f MHz the models of vegetation (from 230 MHz) or diffraction (30 MHz to 50 GHz) are outside their range", p.FrequencyMHz))
	}
	return warnings
}
