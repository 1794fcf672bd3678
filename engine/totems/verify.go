package totems

import (
	"math"
	"slices"

	"alcance/geo"
	"alcance/text"
)

// positionToleranceM is how far a totem may be from where it should be.
const positionToleranceM = 0.01

// Verify checks totems against the problem and the settings, and names the first rule that they break. With no budget
// and no limit on where gateways stand, a gap where the interest is not 0 breaks one.
func Verify(p Problem, s Settings, totems []Totem) error {
	result := Result{Totems: totems, Assessment: Assess(p, s, totems)}
	if err := result.check(&p, s); err != nil {
		return err
	}
	if s.Budget > 0 || p.limitsGateways(s) || result.InterestShare == 1 {
		return nil
	}
	return result.checkFull()
}

// check applies every rule but coverage.
func (r *Result) check(p *Problem, s Settings) error {
	switch {
	case s.Budget > 0 && len(r.Totems) > s.Budget:
		return text.New("%d totems are over the budget of %d", len(r.Totems), s.Budget)
	case s.Network != Neighbours && len(r.Stranded) > 1:
		return text.New("totem %s has no way to a gateway, and %d totems in all have none", r.Totems[r.Stranded[0]].ID, len(r.Stranded))
	case s.Network != Neighbours && len(r.Stranded) > 0:
		return text.New("totem %s has no way to a gateway", r.Totems[r.Stranded[0]].ID)
	case len(r.Critical) > 0:
		return text.New("if totem %s fails, others lose their way to a gateway", r.Totems[r.Critical[0]].ID)
	case len(r.Lonely) > 0:
		return text.New("totem %s has fewer than %d neighbours", r.Totems[r.Lonely[0]].ID, s.Neighbours)
	}
	for i, hops := range r.Hops {
		if s.MaxHops > 0 && hops > s.MaxHops {
			return text.New("totem %s is %d links from a gateway, and the limit is %d", r.Totems[i].ID, hops, s.MaxHops)
		}
	}
	given := slices.Concat(p.Gateways, p.Installed)
	for i, place := range given {
		if !slices.ContainsFunc(r.Totems, func(t Totem) bool { return t.standsAt(place) && (t.Gateway || i >= len(p.Gateways)) }) {
			return text.New("the installed totem %q is missing", place.ID)
		}
	}
	return r.checkPlaces(p, s)
}

// checkPlaces applies the rules on where a totem may stand.
func (r *Result) checkPlaces(p *Problem, s Settings) error {
	isGiven, isGateway := standsAtOneOf(slices.Concat(p.Gateways, p.Installed)), standsAtOneOf(p.Gateways)
	isGatewaySite := standsAtOneOf(p.GatewaySites)
	trail, forbids := geo.NewTrailIndex(p.Trail), geo.Inside(p.NoGo)
	if p.Ground == nil {
		s.MaxOffsetM = 0
	}
	for _, t := range r.Totems {
		if p.Ground != nil && !(math.Abs(t.Z-p.Ground.Height(t.XY())) <= positionToleranceM) {
			return text.New("totem %s is not on the ground", t.ID)
		}
		if t.Gateway && p.limitsGateways(s) && !isGateway(t) && !isGatewaySite(t) {
			return text.New("totem %s is not one of the gateways given", t.ID)
		}
		if isGiven(t) || isGatewaySite(t) {
			continue
		}
		_, offsetM := trail.Nearest(t.XY())
		if offsetM > s.MaxOffsetM+positionToleranceM {
			return text.New("totem %s is %s from the trail", t.ID, text.Length(offsetM))
		}
		if offsetM > positionToleranceM && s.MaxSlopeDeg > 0 && p.slopeDeg(t.XY(), footingM) > s.MaxSlopeDeg {
			return text.New("totem %s is off the trail on a slope of %.0f°", t.ID, p.slopeDeg(t.XY(), footingM))
		}
		if forbids(t.XY()) {
			return text.New("totem %s is in a no-go area", t.ID)
		}
	}
	return nil
}

func (t Totem) standsAt(place Place) bool {
	return t.PlanDistance(geo.At(place.At, 0)) <= positionToleranceM
}

func (g Gap) fault() error {
	return text.New("the trail is not covered from km %.3f to %.3f", g.FromM/1000, g.ToM/1000)
}

func (r *Result) checkFull() error {
	if len(r.Gaps) > 0 {
		return r.Gaps[0].fault()
	}
	if slices.Contains(r.PointsCovered, false) {
		return text.New("a point of interest is not covered")
	}
	return nil
}
