package meters

import (
	"math/rand/v2"
	"slices"

	"alcance/engine/radio"
)

// adr returns the lowest SF that keeps the margin at full power, with the lowest power that still keeps it.
func (s Settings) adr(lossDB float64, slowestSF int) Choice {
	for sf := radio.MinSF; sf <= slowestSF; sf++ {
		for _, power := range s.PowersDBm {
			if c := (Choice{sf, power}); s.keeps(c, lossDB) {
				return c
			}
		}
	}
	return Choice{}
}

func byADR(hearings []hearing, s Settings) []Choice {
	choices, slowest := make([]Choice, len(hearings)), s.SlowestSF()
	for i, h := range hearings {
		choices[i] = s.adr(h.lossDB, slowest)
	}
	return choices
}

// ring returns the lowest SF that reaches a distance by the paper's table, counted from 0, or -1 if none does.
func ring(distanceM float64) int {
	return slices.IndexFunc(publishedReachM[:], func(reachM float64) bool { return distanceM <= reachM })
}

func published(ring int) Choice { return Choice{radio.MinSF + ring, publishedPowerDBm[ring]} }

func byDistance(hearings []hearing) []Choice {
	choices := make([]Choice, len(hearings))
	for i, h := range hearings {
		if k := ring(h.nearestM); k >= 0 {
			choices[i] = published(k)
		}
	}
	return choices
}

func atRandom(hearings []hearing, s Settings) []Choice {
	choices, rng := make([]Choice, len(hearings)), rand.New(rand.NewPCG(s.Seed, 0))
	for i, h := range hearings {
		if ring(h.nearestM) >= 0 {
			choices[i] = Choice{radio.MinSF + rng.IntN(radio.SFs), s.PowersDBm[rng.IntN(len(s.PowersDBm))]}
		}
	}
	return choices
}
