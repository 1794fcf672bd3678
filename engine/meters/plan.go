package meters

import (
	"context"
	"fmt"
	"math"

	"alcance/engine"
	"alcance/engine/radio"
	"alcance/engine/simulate"
	"alcance/text"
)

// A Network is a problem with the losses of its links worked out, on which several methods can be tried.
type Network struct {
	Problem
	hearings []hearing
}

// NewNetwork measures the links that matter under some settings, and with shadowing of a standard deviation.
func NewNetwork(ctx context.Context, p Problem, s Settings, shadowingDB float64) (*Network, error) {
	if len(p.Meters) == 0 || len(p.Gateways) == 0 {
		return nil, text.New("there must be at least one meter and one gateway")
	}
	const deviations = 3
	hearings, err := p.listen(ctx, s.matterDB(deviations*shadowingDB))
	return &Network{p, hearings}, err
}

// A Result is a verified plan.
type Result struct {
	Method Method
	Assessment
	// Status is Optimal if no plan has more meters at the target, or as many for less energy.
	Status engine.Status
	// Bound is a share at the target that no plan keeping the margin exceeds.
	Bound   float64
	Stopped bool
	// Links counts those outside the model's range.
	Links radio.Tally
}

// Plan gives the meters their settings. If ctx ends during the search, it returns the best so far.
func (n *Network) Plan(ctx context.Context, s Settings, progress func(done float64)) (*Result, error) {
	if err := s.Check(); err != nil {
		return nil, err
	}
	var choices []Choice
	var err error
	switch s.Method {
	case Optimal:
		return n.optimal(ctx, s, progress)
	case ADR:
		choices = byADR(n.hearings, s)
	case LP:
		choices, err = byLP(ctx, n.hearings, len(n.Gateways), s)
	case Distance:
		choices = byDistance(n.hearings)
	case Random:
		choices = atRandom(n.hearings, s)
	}
	if err != nil {
		return nil, err
	}
	return n.Verify(s, choices)
}

// optimal anneals from the cheapest settings, and keeps the result only if it beats both those and ADR's.
func (n *Network) optimal(ctx context.Context, s Settings, progress func(done float64)) (*Result, error) {
	t := newTuner(n.hearings, len(n.Gateways), s)
	best, err := n.Verify(s, t.choices)
	if err != nil {
		return nil, err
	}
	if best.AtTarget+best.Unreachable == len(n.Meters) {
		best.Status = engine.Optimal
		return best, nil
	}
	t.anneal(ctx, progress)
	for _, choices := range [][]Choice{t.choices, byADR(n.hearings, s)} {
		other, err := n.Verify(s, choices)
		if err != nil {
			return nil, err
		}
		if other.AtTarget > best.AtTarget || other.AtTarget == best.AtTarget && other.EnergyMJ < best.EnergyMJ {
			best = other
		}
	}
	best.Stopped = ctx.Err() != nil
	return best, nil
}

// Verify returns what choices achieve, unless they break a rule.
func (n *Network) Verify(s Settings, choices []Choice) (*Result, error) {
	r := &Result{Method: s.Method, Status: engine.Feasible, Bound: n.bound(s)}
	var err error
	if r.Assessment, err = assess(&n.Problem, s, n.hearings, choices); err == nil {
		err = r.check(s, n.hearings)
	}
	if err != nil {
		return nil, fmt.Errorf("the plan failed its check, which is a fault in Alcance: %w", err)
	}
	for i, m := range r.Meters {
		if m.SF != 0 {
			r.Links.Count(n.Path, n.Meters[i], n.Gateways[m.Gateway])
		}
	}
	return r, nil
}

// bound returns a share at the target that no plan exceeds. The weakest of the meters that meet it with one SF at one
// gateway has all the others against it, so only so many fit; and a meter can only take the SFs that reach.
func (n *Network) bound(s Settings) float64 {
	if s.Method.IsPublished() { // they keep no margin, so any meter that can be heard might count
		s.MarginDB, s.PowersDBm = 0, []float64{max(s.maxPowerDBm(), publishedPowerDBm[0])}
	}
	needing, slowest := make([][radio.SFs]float64, len(n.Gateways)), s.SlowestSF()
	for _, h := range n.hearings {
		if c := s.adr(h.lossDB, slowest); c.SF != 0 {
			needing[h.links[0].gateway][c.SF-radio.MinSF]++
		}
	}
	total := 0.0
	for _, counts := range needing {
		waiting := 0.0
		for sf := radio.MinSF; sf <= slowest; sf++ {
			waiting += counts[sf-radio.MinSF]
			fit := min(waiting, math.Floor(s.capacityS()/(2*s.AirtimeS(sf)))+1)
			total, waiting = total+fit, waiting-fit
		}
	}
	return total / float64(len(n.Meters))
}

// Simulate sends the packets of a plan. The result's Delivered has a share for each meter, NaN for one that sent nothing.
// It is nil if ctx ends before a run does.
func (n *Network) Simulate(ctx context.Context, s Settings, r *Result, rules simulate.Rules, runs simulate.Settings, progress func(done float64)) *simulate.Result {
	network := &simulate.Network{Gateways: len(n.Gateways), Silent: r.Unreachable}
	for i, m := range r.Meters {
		if m.SF == 0 {
			continue
		}
		sender := simulate.Sender{SF: m.SF, AirtimeS: s.AirtimeS(m.SF), EnergyMJ: s.EnergyMJ(m.Choice)}
		const deviations = 4
		for _, l := range n.hearings[i].links {
			if power := m.PowerDBm + s.gainDB() - float64(l.lossDB); power >= radio.SensitivityDBm(m.SF)-rules.LeadDB[0][0]-deviations*rules.ShadowingDB {
				sender.Arrivals = append(sender.Arrivals, simulate.Arrival{Gateway: l.gateway, PowerDBm: float32(power)})
			}
		}
		network.Senders = append(network.Senders, sender)
	}
	result := simulate.Run(ctx, network, rules, runs, progress)
	if result == nil {
		return nil
	}
	shares := result.Delivered
	result.Delivered = make([]float64, len(r.Meters))
	for i, m := range r.Meters {
		if result.Delivered[i] = math.NaN(); m.SF != 0 {
			result.Delivered[i], shares = shares[0], shares[1:]
		}
	}
	return result
}

// Rules returns the simulator's rules for the settings' traffic.
func (s Settings) Rules(shadowingDB float64, demodulators int) simulate.Rules {
	rules := simulate.GatewayRules(s.Channels, s.PeriodS)
	rules.ShadowingDB, rules.Demodulators = shadowingDB, demodulators
	return rules
}
