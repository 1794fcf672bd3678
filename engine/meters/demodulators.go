package meters

import (
	"math"

	"alcance/engine/meters/internal/erlang"
	"alcance/engine/radio"
)

// A gateway gives a demodulator to every packet that reaches its sensitivity, on any channel and from any cell, for the
// whole of that packet, and drops one that finds none free. That is Erlang's loss system, whose blocking depends on the
// offered load alone: the airtime that the gateway hears in a second, in erlangs.

// capacityUnderS is capacityS at a gateway that is offered a load. It is negative if blocking alone breaks the target.
func (s *Settings) capacityUnderS(erlangs float64) float64 {
	if s.Target == 0 {
		return math.Inf(1)
	}
	return s.capacityS() + math.Log1p(-erlang.B(s.Demodulators, erlangs))*s.PeriodS*float64(s.Channels)
}

// isAudible reports whether a choice reaches the sensitivity of a gateway, and so takes a demodulator there.
func (s *Settings) isAudible(c Choice, lossDB float64) bool {
	return c.PowerDBm+s.gainDB()-lossDB >= radio.SensitivityDBm(c.SF)
}

// A capacityTable interpolates capacityUnderS for the search, and grows as heavier loads are asked for.
type capacityTable struct {
	settings       Settings
	stepsPerErlang float64
	// fullErlangs is a load under which no meter meets the target, since no more is carried than there are demodulators.
	fullErlangs float64
	capacitiesS []float64
}

func newCapacityTable(s Settings) capacityTable {
	const stepsPerDemodulator = 1024
	demodulators := float64(max(s.Demodulators, 1))
	return capacityTable{
		settings: s, stepsPerErlang: stepsPerDemodulator / demodulators, fullErlangs: 2 * demodulators / s.Target,
		capacitiesS: []float64{s.capacityS()},
	}
}

func (t *capacityTable) at(erlangs float64) float64 {
	if t.settings.Demodulators == 0 || t.settings.Target == 0 {
		return t.capacitiesS[0]
	}
	steps := min(erlangs, t.fullErlangs) * t.stepsPerErlang
	k := int(steps)
	for len(t.capacitiesS) < k+2 {
		t.capacitiesS = append(t.capacitiesS, t.settings.capacityUnderS(float64(len(t.capacitiesS))/t.stepsPerErlang))
	}
	return t.capacitiesS[k] + (steps-float64(k))*(t.capacitiesS[k+1]-t.capacitiesS[k])
}

// leastErlangs returns for each gateway a load that it is offered under any settings that keep the margin, and
// the part of it that comes from other cells.
func (n *Network) leastErlangs(s Settings) (all, foreign []float64) {
	all, foreign = make([]float64, len(n.Gateways)), make([]float64, len(n.Gateways))
	slowest := s.SlowestSF()
	if s.Demodulators == 0 || s.Method.IsPublished() { // their meters may go unheard
		return all, foreign
	}
	var airtimeS [radio.SFs]float64
	for k := range airtimeS {
		airtimeS[k] = s.AirtimeS(radio.MinSF + k)
	}
	for _, u := range n.uplinks {
		fastest, reachDB := 0, math.Inf(1) // the loss that every setting crosses
		for sf := slowest; sf >= radio.MinSF; sf-- {
			if powers := s.powersFor(sf, u.neededDB); powers != nil {
				fastest, reachDB = sf, min(reachDB, powers[0]+s.gainDB()-radio.SensitivityDBm(sf))
			}
		}
		for k, l := range u.links {
			if fastest == 0 || float64(l.lossDB)+roundingDB > reachDB {
				continue
			}
			erlangs := airtimeS[fastest-radio.MinSF] / s.PeriodS
			all[l.gateway] += erlangs
			if k > 0 {
				foreign[l.gateway] += erlangs
			}
		}
	}
	return all, foreign
}
