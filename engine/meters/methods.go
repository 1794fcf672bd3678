package meters

import (
	"math/rand/v2"
	"slices"

	"alcance/engine/radio"
)

// powersFor returns the powers that keep the margin with an SF on a link that needs so much, rising.
func (s *Settings) powersFor(sf int, neededDB float64) []float64 {
	for k, power := range s.PowersDBm {
		if s.keepsMargin(Choice{sf, power}, neededDB) {
			return s.PowersDBm[k:]
		}
	}
	return nil
}

// lowestSF returns the lowest SF, up to slowest, that keeps the margin at full power, or 0 if none does.
func (s *Settings) lowestSF(slowest int, neededDB float64) int {
	for sf := radio.MinSF; sf <= slowest; sf++ {
		if s.keepsMargin(Choice{sf, s.maxPowerDBm()}, neededDB) {
			return sf
		}
	}
	return 0
}

// byADR gives each meter the lowest SF that keeps the margin at full power, with the lowest power that still keeps it.
func byADR(uplinks []uplink, s Settings) []Choice {
	choices, slowest := make([]Choice, len(uplinks)), s.SlowestSF()
	for i, u := range uplinks {
		if sf := s.lowestSF(slowest, u.neededDB); sf != 0 {
			choices[i] = Choice{sf, s.powersFor(sf, u.neededDB)[0]}
		}
	}
	return choices
}

// ring returns the lowest SF that reaches a distance by the paper's table, counted from 0, or -1 if none does.
func ring(distanceM float64) int {
	return slices.IndexFunc(publishedReachM[:], func(reachM float64) bool { return distanceM <= reachM })
}

func published(ring int) Choice { return Choice{radio.MinSF + ring, publishedPowerDBm[ring]} }

func byDistance(uplinks []uplink) []Choice {
	choices := make([]Choice, len(uplinks))
	for i, u := range uplinks {
		if k := ring(u.nearestM); k >= 0 {
			choices[i] = published(k)
		}
	}
	return choices
}

func atRandom(uplinks []uplink, s Settings) []Choice {
	choices, rng := make([]Choice, len(uplinks)), rand.New(rand.NewPCG(s.Seed, 0))
	for i, u := range uplinks {
		if ring(u.nearestM) >= 0 {
			choices[i] = Choice{radio.MinSF + rng.IntN(radio.SFs), s.PowersDBm[rng.IntN(len(s.PowersDBm))]}
		}
	}
	return choices
}
