package totems

import (
	"math"

	"alcance/engine/totems/internal/cover"
)

// preference favours sites near the trail, and links with room to spare.
func (m *model) preference() cover.Preference {
	const walkM = 100 // from the trail, which weighs as much as a link with no room at all
	rule := newReachRule(m.problem, m.settings, m.box)
	return cover.Preference{
		Site: func(v int32) float64 { return m.offsetM(m.sites[v].XY()) / max(walkM, 2*m.settings.MaxOffsetM) },
		Link: func(v, w int32) float64 {
			a, b := rule.antennaAt(m.sites[v], rule.AntennaM), rule.antennaAt(m.sites[w], rule.AntennaM)
			room := rule.room(&a, &b)
			room.SpareM -= 2 * rule.ToleranceM
			return math.Exp(-max(0, rule.strength(room)))
		},
	}
}
