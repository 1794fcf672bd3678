package totems

import (
	"math"
	"slices"

	"alcance/text"
)

// namedStretches is how many stretches a message names.
const namedStretches = 3

// explain says what is not served, why, and what would help. wanted tells whether any of it has interest.
func (m *model) explain(served, coverable []bool) (reason text.Message, wanted bool) {
	var hidden, cutOff, points []text.Message
	offsetM := 0.0
	for e := 0; e < len(served); e++ {
		if served[e] {
			continue
		}
		first := e
		for e+1 < m.firstPoint && !served[e+1] && coverable[e+1] == coverable[first] {
			e++
		}
		wanted = wanted || slices.ContainsFunc(m.elements[first:e+1], func(piece element) bool { return piece.weight > 0 })
		fromM, toM := m.stations[m.elements[first].from].AlongM, m.stations[m.elements[e].to].AlongM
		stretch := text.New("km %.2f to %.2f", fromM/1000, toM/1000)
		switch {
		case e >= m.firstPoint:
			point := m.problem.Points[e-m.firstPoint]
			offsetM = max(offsetM, m.offsetM(point.At))
			points = append(points, text.New("%q (%s from the trail)", point.ID, text.Length(m.offsetM(point.At))))
		case coverable[first]:
			cutOff = append(cutOff, stretch)
		default:
			hidden = append(hidden, stretch)
		}
	}
	add := func(next text.Message) {
		if reason.IsZero() {
			reason = next
		} else {
			reason = text.New("%s; also, %s", reason, next)
		}
	}
	if len(hidden) > 0 {
		add(text.New("no place where a totem may stand reaches %s: shrink the no-go areas, let totems stand farther from the trail (--max-offset), use a longer range, or accept the gap by giving it an interest of 0 (--interest)",
			text.List(hidden, namedStretches)))
	}
	if len(hidden) > 0 && m.settings.ToleranceM > 0 {
		add(text.New("taller antennas (--antenna-height) or a smaller tolerance (--tolerance) may help"))
	}
	if len(cutOff) > 0 {
		add(m.explainCutOff(text.List(cutOff, namedStretches)))
	}
	if len(points) > 0 {
		add(text.New("the network cannot reach the points of interest %s: let totems stand up to %.0f m from the trail (--max-offset), which needs a DEM, or use a longer range",
			text.List(points, namedStretches), max(math.Ceil(offsetM/10)*10, 2*min(m.settings.MaxOffsetM, offsetM))))
	}
	return reason, wanted
}

func (m *model) explainCutOff(stretches text.Message) text.Message {
	if m.settings.Network == Neighbours {
		return text.New("no totem that reaches %s can have %d neighbours: ask for fewer (--neighbours) or use smaller cubes", stretches, m.settings.Neighbours)
	}
	if m.settings.MaxHops > 0 && len(m.problem.GatewaySites) > 0 {
		return text.New("%s cannot be linked to a site for a gateway within the limit on hops, which is %d: add a site near there, allow more hops (--max-hops), or use a longer range",
			stretches, m.settings.MaxHops)
	}
	nearestM := math.Inf(1)
	for _, g := range slices.Concat(m.problem.Gateways, m.problem.GatewaySites) {
		nearestM = min(nearestM, m.offsetM(g.At))
	}
	if nearestM > m.settings.MaxOffsetM && !math.IsInf(nearestM, 1) {
		return text.New("%s cannot be linked to a gateway, and the nearest gateway is %s from the trail: move it closer, or let totems stand farther from the trail (--max-offset)",
			stretches, text.Length(nearestM))
	}
	return text.New("%s cannot be linked to a gateway as the network requires: add a gateway there, let totems stand farther from the trail (--max-offset), or use a longer range", stretches)
}
