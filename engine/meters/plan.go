package meters

import (
	"cmp"
	"context"
	"slices"
	"time"

	"alcance/engine"
	"alcance/engine/radio"
	"alcance/internal/clock"
	"alcance/internal/grace"
	"alcance/text"
)

// A Network is a problem with the losses of its links worked out, on which several methods can be tried.
type Network struct {
	Problem
	uplinks []uplink
}

// NewNetwork measures the links that matter under some settings, and with shadowing of a standard deviation.
func NewNetwork(ctx context.Context, p Problem, s Settings, shadowingDB float64) (*Network, error) {
	if err := cmp.Or(p.checkEnds(), p.checkPath()); err != nil {
		return nil, err
	}
	const deviations = 3
	uplinks, err := p.measureUplinks(ctx, s.interferenceLossDB(deviations*shadowingDB))
	if err != nil {
		return nil, err
	}
	return &Network{p, uplinks}, nil
}

func (p *Problem) checkEnds() error {
	if len(p.Meters) == 0 || len(p.Gateways) == 0 {
		return text.New("there must be at least one meter and one gateway")
	}
	return nil
}

func (p *Problem) checkPath() error {
	return cmp.Or(p.Path.Check(p.Meters...), p.Path.Check(p.Gateways...))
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
	// Warnings says so if CBC failed once there was a plan, and what that cost.
	Warnings []text.Message
}

// Plan gives the meters their settings. If ctx ends it returns the best plan so far or, if none can be verified within
// a moment, the context's error.
func (n *Network) Plan(ctx context.Context, s Settings, progress func(done float64)) (*Result, error) {
	ctx, finish, release := grace.Split(ctx)
	defer release()
	r, err := n.plan(ctx, finish, s, progress)
	if err != nil || s.Method != Optimal {
		return r, err
	}
	if err := n.tighten(ctx, s, r); err != nil {
		return nil, err
	}
	return r, nil
}

// plan searches until ctx ends, and verifies until finish does.
func (n *Network) plan(ctx, finish context.Context, s Settings, progress func(done float64)) (*Result, error) {
	if err := cmp.Or(s.Check(), finish.Err()); err != nil {
		return nil, err
	}
	switch s.Method {
	case Optimal:
		return n.optimal(ctx, finish, s, progress)
	case ADR:
		return n.verify(finish, s, byADR(n.uplinks, s))
	case LP:
		return n.leastPower(ctx, finish, s)
	case Distance:
		return n.verify(finish, s, byDistance(n.uplinks))
	case Random:
		return n.verify(finish, s, atRandom(n.uplinks, s))
	}
	return nil, text.New("there is no method called %q", string(s.Method))
}

// optimal anneals from the cheapest settings, and keeps the result only if it beats both those and ADR's. They are
// verified first, so that a stop finds a plan ready.
func (n *Network) optimal(ctx, finish context.Context, s Settings, progress func(done float64)) (*Result, error) {
	a, err := newAnnealer(finish, n.uplinks, len(n.Gateways), s)
	if err != nil {
		return nil, err
	}
	cheapest, bound, start := slices.Clone(a.choices), n.capacityBound(s), time.Now()
	best, err := n.verifyUnder(finish, s, cheapest, bound)
	if err != nil {
		return nil, err
	}
	if best.AtTarget+best.Unreachable == len(n.Meters) {
		best.Status = engine.Optimal
		return best, nil
	}
	verifying := time.Since(start) // the last verification will take as long
	search, cancel := clock.Part(ctx, func(left time.Duration) time.Duration { return left - verifying })
	defer cancel()
	a.offer(best.erlangs)
	consider := func(choices []Choice) error {
		if slices.Equal(choices, cheapest) {
			return nil
		}
		r, err := n.verifyUnder(finish, s, choices, bound)
		if err == nil && r.beats(best) {
			best = r
		}
		return unlessStopped(ctx, err)
	}
	if err := consider(byADR(n.uplinks, s)); err != nil {
		return nil, err
	}
	if !clock.Stopped(search) {
		a.anneal(search, progress)
	}
	stopped := clock.Stopped(search)
	if err := consider(a.choices); err != nil {
		return nil, err
	}
	best.Stopped = stopped || clock.Stopped(finish)
	return best, nil
}

// beats reports whether a plan has more meters at the target than another, or as many for less energy.
func (r *Result) beats(other *Result) bool {
	return cmp.Or(cmp.Compare(other.AtTarget, r.AtTarget), cmp.Compare(r.EnergyMJ, other.EnergyMJ)) < 0
}
