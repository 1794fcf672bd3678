package radio

import (
	"cmp"
	"math"
)

// Kind names a law of path loss.
type Kind string

// The laws.
const (
	Hata        Kind = "hata"
	LogDistance Kind = "log-distance"
	FreeSpace   Kind = "free-space"
	FixedRange  Kind = "range" // free space up to a distance, and no link past it
)

// Environment is Hata's class of surroundings. The zero value is none.
type Environment int

// The environments, from the one that loses least.
const (
	Open Environment = iota + 1
	Suburban
	Urban
)

// A Model is the loss over distance, on level ground.
type Model struct {
	Kind         Kind
	FrequencyMHz float64
	// Hata's surroundings, where the ends of a link state none, and its size of city.
	Environment Environment
	LargeCity   bool
	// The log-distance law loses ReferenceDB at ReferenceM, and 10·Exponent more at each tenfold distance.
	ReferenceDB, ReferenceM, Exponent float64
	// SurveyedM, if not 0, is the least and greatest distance that the law was fitted to.
	SurveyedM [2]float64
	// RangeM is FixedRange's distance, or 0 for no limit.
	RangeM float64
}

// A Curve is a model for one pair of antennas: a line over the logarithm of the distance, never under free space.
type Curve struct{ atKmDB, perDecadeDB, freeAtKmDB, limitM float64 }

// Curve returns the model for antennas at two heights, in surroundings that may be 0 for the model's own.
func (m Model) Curve(heightAM, heightBM float64, surroundings Environment) Curve {
	logF := math.Log10(m.FrequencyMHz)
	free := 32.45 + 20*logF
	switch m.Kind {
	case FreeSpace:
		return Curve{free, 20, free, 0}
	case FixedRange:
		return Curve{free, 20, free, m.RangeM}
	case LogDistance:
		return Curve{m.ReferenceDB + 10*m.Exponent*math.Log10(1000/m.ReferenceM), 10 * m.Exponent, free, 0}
	case Hata:
	}
	// Okumura and Hata's formulas, with the higher antenna as the base station.
	logHigh, low := math.Log10(max(heightAM, heightBM)), min(heightAM, heightBM)
	mobile := (1.1*logF-0.7)*low - (1.56*logF - 0.8)
	if m.LargeCity {
		mobile = 3.2*square(math.Log10(11.75*low)) - 4.97
	}
	loss := 69.55 + 26.16*logF - 13.82*logHigh - mobile
	if surroundings == 0 {
		surroundings = m.Environment
	}
	switch surroundings {
	case Suburban:
		loss -= 2*square(math.Log10(m.FrequencyMHz/28)) + 5.4
	case Open:
		loss -= 4.78*logF*logF - 18.33*logF + 40.94
	case Urban:
	}
	return Curve{loss, 44.9 - 6.55*logHigh, free, 0}
}

func square(x float64) float64 { return x * x }

// LossDB returns the loss over a distance, of at least 1 m.
func (c Curve) LossDB(distanceM float64) float64 {
	if c.limitM > 0 && distanceM > c.limitM {
		return NoLinkDB
	}
	decades := math.Log10(max(distanceM, 1)) - 3
	return max(c.atKmDB+c.perDecadeDB*decades, c.freeAtKmDB+20*decades)
}

// ReachM returns a distance beyond which the loss is more than lossDB.
func (c Curve) ReachM(lossDB float64) float64 {
	reachM := max(1, 1000.001*math.Pow(10, min((lossDB-c.atKmDB)/c.perDecadeDB, (lossDB-c.freeAtKmDB)/20)))
	return min(reachM, cmp.Or(c.limitM, reachM))
}

// Holds reports whether a link is within the range of distances and heights that the model was made for.
func (m Model) Holds(distanceM, heightAM, heightBM float64) bool {
	if m.Kind != Hata {
		return m.SurveyedM[1] == 0 || distanceM >= m.SurveyedM[0] && distanceM <= m.SurveyedM[1]
	}
	high, low := max(heightAM, heightBM), min(heightAM, heightBM)
	return distanceM >= 1000 && distanceM <= 20000 && high >= 30 && high <= 200 && low >= 1 && low <= 10 && m.FrequencyMHz >= 150 && m.FrequencyMHz <= 1500
}
