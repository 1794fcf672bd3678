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

// newScope returns what a network under rules can serve.
func newScope(in *cover.Instance, rules cover.Rules) *scope {
	usable := in.Usable(rules)
	return &scope{rules: rules, usable: usable, served: in.Covered(usable)}
}

// firstScope settles a gateway for each part of the trail, with no regard for hops.
func (m *model) firstScope(ctx context.Context, in *cover.Instance) (*scope, error) {
	rules := cover.Rules{
		Gateways: upTo(len(m.problem.Gateways)), Fixed: upTo(m.given), Resilient: m.settings.Network == Resilient,
	}
	sc := &scope{rules: rules}
	switch {
	case len(m.problem.GatewaySites) > 0:
		added, err := m.coverWithGateways(ctx, in, rules.Gateways, m.gatewaySites(), math.MaxInt)
		if err != nil {
			return nil, err
		}
		sc = m.addGateways(ctx, in, newScope(in, withGateways(rules, added)))
	case m.settings.Network != Neighbours && !m.problem.limitsGateways(m.settings):
		sc = m.addGateways(ctx, in, newScope(in, rules))
	}
	return sc, cmp.Or(ctx.Err(), m.settle(in, sc))
}

// gatewaySites returns the sites that the problem offers for gateways.
func (m *model) gatewaySites() []int32 { return upTo(m.given + len(m.problem.GatewaySites))[m.given:] }

// withGateways returns rules with more gateways, which must be built.
func withGateways(rules cover.Rules, added []int32) cover.Rules {
	rules.Gateways = slices.Concat(rules.Gateways, added)
	rules.Fixed = union(rules.Fixed, added)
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

// addGateways returns a scope with a gateway at the start of each part of the trail that the gateways before it cannot
// serve or, if the problem has sites for gateways, at each of those that serves more.
func (m *model) addGateways(ctx context.Context, in *cover.Instance, sc *scope) *scope {
	if len(m.problem.GatewaySites) > 0 {
		return m.addGatewaySites(ctx, in, sc)
	}
	rules, coverable, served := sc.rules, in.Covered(upTo(len(in.Sites))), slices.Clone(sc.served)
	var extra []text.Message
	for e := range m.firstPoint {
		if served[e] || !coverable[e] || ctx.Err() != nil {
			continue
		}
		if len(rules.Gateways) > 0 {
			extra = append(extra, text.New("km %.2f", m.stations[m.elements[e].from].AlongM/1000))
		}
		added := []int32{m.gatewayFor(in, int32(e))}
		rules = withGateways(rules, added)
		if rules.Resilient { // a way to each of two gateways will do
			served = newScope(in, rules).served
			continue
		}
		for k, covered := range in.Covered(in.Ball(added, cmp.Or(rules.MaxHops, math.MaxInt))) {
			served[k] = served[k] || covered
		}
	}
	if len(rules.Gateways) > len(sc.rules.Gateways) {
		sc = newScope(in, rules)
	}
	if len(extra) > 0 && m.settings.MaxHops == 0 {
		sc.parts = text.New(
			"the trail falls into %d parts that cannot be linked to each other, so each needs its own gateway with a way out; those after the first are at %s",
			len(extra)+1, text.List(extra, 2*namedStretches))
	}
	return sc
}

// addGatewaySites adds the sites for gateways that only a resilient network needs, where links alone would not.
func (m *model) addGatewaySites(ctx context.Context, in *cover.Instance, sc *scope) *scope {
	if !sc.rules.Resilient {
		return sc
	}
	for _, v := range m.gatewaySites() {
		if slices.Contains(sc.rules.Gateways, v) || !slices.Contains(sc.served, false) || ctx.Err() != nil {
			continue
		}
		if more := newScope(in, withGateways(sc.rules, []int32{v})); !slices.Equal(more.served, sc.served) {
			sc = more
		}
	}
	return sc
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

// among returns, in their order, those of sites that are in set.
func among(sites, set []int32) []int32 {
	sorted := slices.Sorted(slices.Values(set))
	return slices.DeleteFunc(slices.Clone(sites), func(v int32) bool {
		_, found := slices.BinarySearch(sorted, v)
		return !found
	})
}

// union returns, rising, the sites that are in either set.
func union(a, b []int32) []int32 {
	return slices.Compact(slices.Sorted(slices.Values(slices.Concat(a, b))))
}

func upTo(count int) []int32 {
	list := make([]int32, count)
	for i := range list {
		list[i] = int32(i)
	}
	return list
}
