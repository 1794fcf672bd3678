package totems

import (
	"cmp"
	"context"
	"math"
	"slices"

	"alcance/engine"
	"alcance/engine/totems/internal/cover"
	"alcance/text"
)

// A scope is what a plan can serve, and from which gateways.
type scope struct {
	rules  cover.Rules // with every gateway fixed
	usable []int32     // the sites that a plan can hold
	served []bool      // the elements that they cover
	// parts and unserved are the warnings that the trail needs several gateways, and that some of it cannot be served.
	parts, unserved text.Message
}

// namedStretches is how many stretches a message names.
const namedStretches = 3

// firstScope settles a gateway for each part of the trail, with no regard for hops.
func (m *model) firstScope(ctx context.Context, in *cover.Instance) (*scope, error) {
	sc := &scope{rules: cover.Rules{
		Gateways: upTo(len(m.problem.Gateways)), Fixed: upTo(m.given), Resilient: m.settings.Network == Resilient,
	}}
	switch {
	case len(m.problem.GatewaySites) > 0:
		added, err := m.coverWithGateways(ctx, in, sc.rules.Gateways, m.gatewaySites(), math.MaxInt)
		if err != nil {
			return nil, err
		}
		sc.rules = withGateways(sc.rules, added)
		m.addGateways(ctx, in, sc)
	case m.settings.Network != Neighbours && !m.problem.limitsGateways(m.settings):
		m.addGateways(ctx, in, sc)
	}
	return sc, cmp.Or(ctx.Err(), m.settle(in, sc))
}

// gatewaySites returns the sites that the problem offers for gateways.
func (m *model) gatewaySites() []int32 { return upTo(m.given + len(m.problem.GatewaySites))[m.given:] }

// withGateways returns rules with more gateways, which must be built.
func withGateways(rules cover.Rules, added []int32) cover.Rules {
	rules.Gateways = slices.Concat(rules.Gateways, added)
	rules.Fixed = slices.Compact(slices.Sorted(slices.Values(slices.Concat(rules.Fixed, added))))
	return rules
}

// settle finds what the scope's rules cannot serve. That ends the run unless gaps are acceptable: where the gateways'
// places are given, with a budget, or where the interest is 0.
func (m *model) settle(in *cover.Instance, sc *scope) error {
	all := upTo(len(in.Sites))
	if m.settings.Network == Neighbours {
		sc.usable = in.Core(all, m.settings.Neighbours)
	} else {
		sc.usable = in.Usable(sc.rules)
	}
	sc.served, sc.unserved = in.Covered(sc.usable), text.Message{}
	linked := among(upTo(m.given), sc.usable)
	for i, place := range slices.Concat(m.problem.Gateways, m.problem.Installed) {
		if !slices.Contains(linked, int32(i)) {
			return engine.NoPlanError{Reason: text.New(
				"the installed totem %q, %s from the trail, cannot be linked as the network requires: let totems stand farther from the trail (--max-offset), use a longer range, or make it a gateway",
				place.ID, text.Length(m.offsetM(place.At)))}
		}
	}
	if !slices.Contains(sc.served, false) {
		return nil
	}
	reason, wanted := m.explain(sc.served, in.Covered(all))
	gapsAllowed := m.problem.limitsGateways(m.settings) && m.settings.Network != Neighbours || m.settings.Budget > 0 || !wanted
	if !gapsAllowed || !slices.Contains(sc.served, true) {
		return engine.NoPlanError{Reason: reason}
	}
	sc.unserved = reason
	return nil
}

// addGateways puts a gateway at the start of each part of the trail that the gateways before it cannot serve or, if the
// problem has sites for gateways, at each of those that serves more.
func (m *model) addGateways(ctx context.Context, in *cover.Instance, sc *scope) {
	if len(m.problem.GatewaySites) > 0 {
		m.addGatewaySites(ctx, in, sc)
		return
	}
	coverable, served := in.Covered(upTo(len(in.Sites))), in.Covered(in.Usable(sc.rules))
	var extra []text.Message
	for e := range m.firstPoint {
		if served[e] || !coverable[e] || ctx.Err() != nil {
			continue
		}
		if len(sc.rules.Gateways) > 0 {
			extra = append(extra, text.New("km %.2f", m.stations[m.elements[e].from].AlongM/1000))
		}
		added := []int32{m.gatewayFor(in, int32(e))}
		sc.rules = withGateways(sc.rules, added)
		if sc.rules.Resilient { // a way to each of two gateways will do
			served = in.Covered(in.Usable(sc.rules))
			continue
		}
		for _, span := range cover.SpansOf(in.Covered(in.Ball(added, cmp.Or(sc.rules.MaxHops, math.MaxInt)))) {
			for k := span.From; k < span.To; k++ {
				served[k] = true
			}
		}
	}
	if len(extra) > 0 && m.settings.MaxHops == 0 {
		sc.parts = text.New(
			"the trail falls into %d parts that cannot be linked to each other, so each needs its own gateway with a way out; those after the first are at %s",
			len(extra)+1, text.List(extra, 2*namedStretches))
	}
}

// addGatewaySites adds the sites for gateways that only a resilient network needs, where links alone would not.
func (m *model) addGatewaySites(ctx context.Context, in *cover.Instance, sc *scope) {
	if !sc.rules.Resilient {
		return
	}
	served := in.Covered(in.Usable(sc.rules))
	for _, v := range m.gatewaySites() {
		if slices.Contains(sc.rules.Gateways, v) || !slices.Contains(served, false) || ctx.Err() != nil {
			continue
		}
		more := withGateways(sc.rules, []int32{v})
		if now := in.Covered(in.Usable(more)); !slices.Equal(now, served) {
			sc.rules, served = more, now
		}
	}
}

// atStartM is how near the trail's start an installed totem must be to be taken for the gateway there.
const atStartM = 30

// gatewayFor returns the site nearest to an element of those that cover it. An installed totem close by comes first.
func (m *model) gatewayFor(in *cover.Instance, e int32) int32 {
	at := in.Elements[e]
	if e == 0 {
		at = m.problem.drape(m.problem.Trail[0][0])
	}
	best, bestM := int32(-1), math.Inf(1)
	for v, spans := range in.Covers {
		distanceM := in.Sites[v].Distance(at)
		if v < m.given && distanceM <= atStartM {
			distanceM -= atStartM
		}
		if distanceM < bestM && cover.Holds(spans, cover.Span{From: e, To: e + 1}) {
			best, bestM = int32(v), distanceM
		}
	}
	return best
}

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

// among returns, in their order, those of sites that are in set.
func among(sites, set []int32) []int32 {
	sorted := slices.Sorted(slices.Values(set))
	return slices.DeleteFunc(slices.Clone(sites), func(v int32) bool {
		_, found := slices.BinarySearch(sorted, v)
		return !found
	})
}

func upTo(count int) []int32 {
	list := make([]int32, count)
	for i := range list {
		list[i] = int32(i)
	}
	return list
}
