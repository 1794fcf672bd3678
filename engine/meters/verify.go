package meters

import (
	"context"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"alcance/engine"
	"alcance/engine/radio"
	"alcance/internal/guard"
	"alcance/text"
)

// Verify returns what choices achieve, unless they break a rule.
func (n *Network) Verify(s Settings, choices []Choice) (*Result, error) {
	return n.verify(context.Background(), s, choices)
}

// verify is Verify, unless ctx ends first.
func (n *Network) verify(ctx context.Context, s Settings, choices []Choice) (*Result, error) {
	return n.verifyUnder(ctx, s, choices, n.capacityBound(s))
}

// verifyUnder is verify with the capacity bound, which is the same for all choices.
func (n *Network) verifyUnder(ctx context.Context, s Settings, choices []Choice, bound float64) (*Result, error) {
	if err := n.checkChoices(s, choices); err != nil {
		return nil, guard.FailedCheck(err)
	}
	a, err := n.assess(ctx, s, choices)
	if err != nil {
		return nil, err
	}
	if err := n.checkAssessment(s, &a, bound); err != nil {
		return nil, guard.FailedCheck(err)
	}
	r := &Result{Method: s.Method, Assessment: a, Status: engine.Feasible, Bound: bound / float64(len(n.Meters))}
	for i, m := range r.Meters {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		if m.SF != 0 {
			r.Links.Count(n.Path, n.Meters[i], n.Gateways[m.Gateway])
		}
	}
	return r, nil
}

// checkChoices names the first setting that the region or the method does not allow.
func (n *Network) checkChoices(s Settings, choices []Choice) error {
	if len(choices) != len(n.Meters) {
		return fmt.Errorf("there are %d settings for %d meters", len(choices), len(n.Meters))
	}
	slowest, byRings := s.SlowestSF(), s.Method == LP || s.Method == Distance
	for i, c := range choices {
		legal := c.SF >= radio.MinSF && c.SF <= slowest && c.PowerDBm+s.MeterGainDBi <= s.Region.MaxEIRPDBm
		offered := s.Method.IsPublished() || slices.Contains(s.PowersDBm, c.PowerDBm)
		switch {
		case c.SF == 0:
		case !legal || !offered:
			return text.New("meter %d has a setting that is not allowed", i+1)
		case byRings && n.uplinks[i].nearestM > publishedReachM[c.SF-radio.MinSF]:
			return text.New("meter %d is beyond the reach of its SF", i+1)
		}
	}
	return nil
}

// checkAssessment requires that just the meters that can be served are, and that the bound is one.
func (n *Network) checkAssessment(s Settings, a *Assessment, bound float64) error {
	const marginToleranceDB = 1e-9
	for i, m := range a.Meters {
		servable := m.MarginDB >= s.MarginDB+m.LinkMarginDB-marginToleranceDB
		if s.Method.IsPublished() {
			servable = n.uplinks[i].nearestM <= publishedReachM[radio.SFs-1]
		}
		if servable != (m.SF != 0) {
			return text.New("meter %d lacks its margin, or could have a setting and has none", i+1)
		}
	}
	if float64(a.AtTarget) > bound {
		return aboveBound(a.AtTarget, bound)
	}
	return nil
}

func aboveBound(atTarget int, bound float64) error {
	return fmt.Errorf("%d meters meet the target, above the bound of %g", atTarget, bound)
}

// capacityBound returns a number of meters at the target that no plan exceeds.
func (n *Network) capacityBound(s Settings) float64 { return floats.Sum(n.capacityBounds(s)) }

// capacityBounds returns that number for each gateway. The weakest of the meters that meet the target
// with one SF at one gateway has all the others against it, so only so many fit; and a meter can only take the SFs that
// reach, which are ADR's and those above. Fewer fit where the least load that any plan offers keeps demodulators busy.
func (n *Network) capacityBounds(s Settings) []float64 {
	if s.Method.IsPublished() { // they keep no margin, so any meter that can be heard might count
		s.MarginDB, s.PowersDBm = 0, []float64{max(s.maxPowerDBm(), publishedPowerDBm[0])}
	}
	erlangs, _ := n.leastErlangs(s)
	needing, slowest := make([][radio.SFs]float64, len(n.Gateways)), s.SlowestSF()
	for _, u := range n.uplinks {
		if s.Method.IsPublished() { // nor the margin that a fit gives the link
			u.neededDB = u.lossDB
		}
		if sf := s.lowestSF(slowest, u.neededDB); sf != 0 {
			needing[u.links[0].gateway][sf-radio.MinSF]++
		}
	}
	bounds := make([]float64, len(n.Gateways))
	for g, counts := range needing {
		waiting, capacityS := 0.0, s.capacityUnderS(erlangs[g])
		for sf := radio.MinSF; sf <= slowest; sf++ {
			waiting += counts[sf-radio.MinSF]
			fit := min(waiting, max(0, math.Floor(capacityS/(2*s.AirtimeS(sf)))+1))
			bounds[g], waiting = bounds[g]+fit, waiting-fit
		}
	}
	return bounds
}
