package totems

import (
	"math"

	"alcance/engine/totems/internal/cover"
)

// preference favours sites near the trail, and links with room to spare. Above both it favours links that cross no void
// in the DEM, where a ridge may hide.
func (m *model) preference() cover.Preference {
	const walkM = 100  // from the trail, which weighs as much as a link with no room at all
	const voidCost = 2 // more than the longest walk and the weakest link together
	rule := newReachRule(m.problem, m.settings, m.box)
	return cover.Preference{
		Site: func(v int32) float64 { return m.offsetM(m.sites[v].XY()) / max(walkM, 2*m.settings.MaxOffsetM) },
		Link: func(v, w int32) float64 {
			a, b := rule.antennaAt(m.sites[v], rule.AntennaM), rule.antennaAt(m.sites[w], rule.AntennaM)
			room := rule.room(&a, &b)
			room.SpareM -= 2 * rule.ToleranceM
			cost := math.Exp(-max(0, rule.strength(room)))
			if voidM := rule.voidM(&a, &b); voidM > 0 {
				cost += voidCost * (1 + voidM/rule.RangeM)
			}
			return cost
		},
	}
}

// voidM returns how much of a link lies over voids, if the ground has a say in it.
func (r *reachRule) voidM(a, b *antenna) float64 {
	if r.ground == nil || r.Reach != Terrain && r.Reach != Budget {
		return 0
	}
	return r.ground.VoidM(a.XY(), b.XY())
}
