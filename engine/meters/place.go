package meters

import (
	"context"
	"math"
	"slices"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"

	"alcance/engine"
	"alcance/engine/radio"
	"alcance/engine/siting"
	"alcance/internal/clock"
	"alcance/text"
)

// Placing says how to choose gateways, besides those of the problem, which stay.
type Placing struct {
	Poles []radio.End
	// Count is how many gateways there are to be in all, or 0 for the fewest that cover every meter.
	Count int
	// RangeM is the distance that a gateway covers. At 0 it covers what the link budget reaches and, with no Count,
	// gateways are added until every reachable meter meets the target.
	RangeM float64
	// Need is how many gateways should cover each meter.
	Need int
}

// A Placement is the poles chosen.
type Placement struct {
	Poles []int
	// Short lists the meters that fewer than Need gateways cover.
	Short []int
	// Status and Bound are of the number of gateways or, with a Count, of the share of meters covered.
	Status engine.Status
	Bound  float64
	// ForDelivery counts the gateways added for the delivery target after the cover was complete.
	ForDelivery int
	// Warnings says so if CBC was missing or failed, which costs only the proof.
	Warnings []text.Message
}

// Place chooses poles. If ctx ends it returns the best complete choice so far or, if there is none, the context's
// error.
func Place(
	ctx context.Context, p Problem, s Settings, placing Placing, progress func(text.Message),
) (*Placement, error) {
	if err := s.Check(); err != nil {
		return nil, err
	}
	fixed := len(p.Gateways)
	if placing.Count > 0 && placing.Count < fixed {
		return nil, tooManyInstalled(fixed, placing.Count)
	}
	p.Gateways = slices.Concat(p.Gateways, placing.Poles)
	if err := p.checkEnds(); err != nil {
		return nil, err
	}
	if err := p.checkPath(); err != nil && placing.RangeM == 0 { // a range needs no path
		return nil, err
	}
	problem, pointOf := sitingOf(&p, s, placing, fixed)
	progress(text.New("Choosing among %d poles", len(placing.Poles)))
	settings := siting.Settings{Seed: s.Seed, Effort: s.Effort}
	var chosen siting.Result
	var err error
	if placing.Count > 0 {
		chosen, err = siting.Best(ctx, problem, settings, min(placing.Count, len(p.Gateways)))
		chosen.Bound /= float64(len(p.Meters))
	} else {
		chosen, err = siting.Fewest(ctx, problem, settings)
	}
	if err != nil {
		return nil, err
	}
	if len(chosen.Sites) == 0 {
		return nil, noPoleCovers()
	}
	placement := &Placement{Status: chosen.Status, Bound: chosen.Bound, Warnings: chosen.Warnings}
	sites := chosen.Sites
	if placing.Count == 0 && placing.RangeM == 0 {
		if sites, err = addForDelivery(ctx, p, s, problem, pointOf, sites, progress); err != nil {
			return nil, err
		}
		placement.ForDelivery = len(sites) - len(chosen.Sites)
		if placement.ForDelivery > 0 {
			placement.Status = engine.Feasible
		}
	}
	for _, site := range slices.Sorted(slices.Values(sites))[fixed:] {
		placement.Poles = append(placement.Poles, site-fixed)
	}
	for meter, point := range pointOf {
		if _, short := slices.BinarySearch(chosen.Short, point); short {
			placement.Short = append(placement.Short, meter)
		}
	}
	return placement, nil
}

func tooManyInstalled(installed, asked int) error {
	return engine.NoPlanError{Reason: text.New(
		"%d gateways are installed already, which is more than the %d asked for", installed, asked)}
}

func noPoleCovers() error {
	return engine.NoPlanError{Reason: text.New(
		"no pole covers any meter: check that both are in the same place, or use a longer range")}
}

// sitingOf returns the covering problem, with one point for the meters that share a place, and each meter's point.
func sitingOf(p *Problem, s Settings, placing Placing, fixed int) (*siting.Problem, []int) {
	problem := &siting.Problem{Sites: positions(p.Gateways), Fixed: fixed, ReachM: placing.RangeM, Need: placing.Need}
	ends, pointOf := distinct(p.Meters)
	problem.Points, problem.Weights = positions(ends), make([]float64, len(ends))
	for _, point := range pointOf {
		problem.Weights[point]++
	}
	if placing.RangeM > 0 {
		return problem, pointOf
	}
	budgetDB := s.BudgetDB()
	reachM := p.reachesM(budgetDB)
	problem.ReachM = slices.Max(reachM[:])
	problem.NewTest = func() func(site, point int) bool {
		gauge := p.Path.Gauge()
		return func(site, point int) bool {
			meter, gateway := &ends[point], &p.Gateways[site]
			ownM := reachM[meter.Environment]
			return planar.DistanceSquared(meter.At, gateway.At) <= ownM*ownM && gauge.NeededDB(*meter, *gateway) <= budgetDB
		}
	}
	if p.isSlow() {
		const slowTests = 2_000_000 // some seconds
		problem.MostTests = max(1, int(s.Effort*slowTests))
	}
	return problem, pointOf
}

// addForDelivery adds sites among the meters that miss the target, until none does, more sites stop helping or ctx
// ends. The gateways of all are the candidates.
func addForDelivery(
	ctx context.Context, all Problem, s Settings, problem *siting.Problem, pointOf, sites []int,
	progress func(text.Message),
) ([]int, error) {
	const patience = 4
	best, fewestMissing := sites, math.MaxInt
	for stale := 0; stale < patience; stale++ {
		missing, err := missingTarget(ctx, all, s, sites)
		if clock.IsStop(err) {
			clock.Mark(ctx)
			break
		}
		if err != nil {
			return nil, err
		}
		if len(missing) < fewestMissing {
			best, fewestMissing, stale = sites, len(missing), -1
		}
		if len(missing) == 0 {
			break
		}
		progress(text.New("With %d gateways, %d meters miss the target", len(sites), len(missing)))
		weights := make([]float64, len(problem.Points))
		for _, i := range missing {
			weights[pointOf[i]]++
		}
		// One at a time gives the fewest, but a city cannot wait for that.
		if sites, err = siting.Extend(ctx, problem, sites, weights, 1+len(sites)/8); err != nil {
			clock.Mark(ctx) // it fails only when stopped
			break
		}
	}
	return best, nil
}

// missingTarget returns the meters in reach that miss the target in a quick plan with some of the gateways of p.
func missingTarget(ctx context.Context, p Problem, s Settings, sites []int) ([]int, error) {
	const trialEffort = 0.15
	if s.Method != ADR {
		s.Method, s.Effort = Optimal, s.Effort*trialEffort
	}
	candidates := p.Gateways
	p.Gateways = nil
	for _, site := range slices.Sorted(slices.Values(sites)) {
		p.Gateways = append(p.Gateways, candidates[site])
	}
	network, err := NewNetwork(ctx, p, s, 0)
	if err != nil {
		return nil, err
	}
	result, err := network.plan(ctx, ctx, s, func(float64) {}) // a trial is not worth finishing after a stop
	if err != nil {
		return nil, err
	}
	var missing []int
	for i, m := range result.Meters {
		if m.SF != 0 && (!m.Heard() || m.Delivery < s.Target) {
			missing = append(missing, i)
		}
	}
	return missing, nil
}

// Poles returns the distinct positions of meters, to stand in for poles where none are known.
func Poles(meters []radio.End, heightM float64) []radio.End {
	var poles []radio.End
	seen := map[orb.Point]bool{}
	for _, meter := range meters {
		if !seen[meter.At] {
			seen[meter.At], poles = true, append(poles, radio.End{At: meter.At, HeightM: heightM})
		}
	}
	return poles
}
