package meters

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"alcance/engine/internal/anneal"
	"alcance/engine/radio"
	"alcance/internal/clock"
)

const (
	// The search tries so many settings for each meter, and at most maxTrials in all, at an effort of 1.
	trialsPerMeter = 900
	maxTrials      = 16_000_000
	// However many the meters, it tries each so many times.
	fewestSweeps = 4
	// Temperatures are in meters at the target.
	hotTemperature, coldTemperature = 0.25, 0.004
)

// An annealer changes the settings of all meters, one at a time, for the most at the target less the worth of their
// energy.
type annealer struct {
	Settings
	*captureModel
	uplinks    []uplink
	choices    []Choice
	histograms []histogram
	met        []float64 // for each gateway, as last settled
	energyMJ   [radio.SFs][radio.MaxPowerDBm + 1]float64
	erlangs    [radio.SFs]float64 // that one meter offers to limited demodulators
	rng        *rand.Rand
	fetched    float64 // keeps the compiler from dropping prefetch's reads
}

// cheapest returns the setting that keeps the margin with the least energy.
func (a *annealer) cheapest(neededDB float64) Choice {
	var best Choice
	for sf := radio.MinSF; sf < radio.MinSF+a.sfs; sf++ {
		powers := a.powersFor(sf, neededDB)
		if len(powers) > 0 && (best.SF == 0 || a.energyOf(Choice{sf, powers[0]}) < a.energyOf(best)) {
			best = Choice{sf, powers[0]}
		}
	}
	return best
}

// newAnnealer starts every meter at its cheapest setting.
func newAnnealer(ctx context.Context, uplinks []uplink, gateways int, s Settings) (*annealer, error) {
	a := &annealer{
		Settings: s, captureModel: newCaptureModel(s), uplinks: uplinks, choices: make([]Choice, len(uplinks)),
		histograms: make([]histogram, gateways), met: make([]float64, gateways), rng: rand.New(rand.NewPCG(s.Seed, 1)),
	}
	for sf := range a.sfs {
		if s.Demodulators > 0 {
			a.erlangs[sf] = s.AirtimeS(radio.MinSF+sf) / s.PeriodS
		}
		for power := range a.energyMJ[sf] {
			a.energyMJ[sf][power] = s.EnergyMJ(Choice{radio.MinSF + sf, float64(power)})
		}
	}
	for i, u := range uplinks {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		a.choices[i] = a.cheapest(u.neededDB)
		if a.choices[i].SF != 0 {
			a.add(i, a.choices[i], 1)
		}
	}
	for g := range a.histograms {
		a.met[g] = a.histograms[g].settle(a.captureModel)
	}
	return a, nil
}

// offer sets the gateways' loads to those of an assessment of the present choices, which has the links that uplinks
// leave out.
func (a *annealer) offer(erlangs []float64) {
	for g := range a.histograms {
		a.histograms[g].erlangs = erlangs[g]
		a.met[g] = a.histograms[g].settle(a.captureModel)
	}
}

func (a *annealer) energyOf(c Choice) float64 {
	return a.energyMJ[c.SF-radio.MinSF][max(0, int(math.Ceil(c.PowerDBm)))]
}

// add adds a meter's setting to the histograms where it matters, or takes it away, and returns how many those are.
func (a *annealer) add(i int, c Choice, count int32) int {
	sf, links := c.SF-radio.MinSF, a.uplinks[i].links
	for k, l := range links {
		bin := binOf(c.PowerDBm + a.gainDB() - float64(l.lossDB))
		interferes := k == 0 || bin >= a.harmlessBin(sf)
		occupies := a.Demodulators > 0 && a.isAudible(c, float64(l.lossDB))
		if !interferes && !occupies {
			return k
		}
		h := &a.histograms[l.gateway]
		if interferes {
			h.add(a.captureModel, sf, max(bin, 0), count, k == 0)
		}
		if occupies {
			h.erlangs += float64(count) * a.erlangs[sf]
		}
	}
	return len(links)
}

// change gives a meter a setting, and returns how many more meters meet the target.
func (a *annealer) change(i int, to Choice) float64 {
	left := a.add(i, a.choices[i], -1)
	entered := a.add(i, to, 1)
	a.choices[i] = to
	gain := 0.0
	for _, l := range a.uplinks[i].links[:max(left, entered)] {
		met := a.histograms[l.gateway].settle(a.captureModel)
		gain, a.met[l.gateway] = gain+met-a.met[l.gateway], met
	}
	return gain
}

// crowded returns the meters worth changing, by gateway so that a histogram stays in the cache: those that matter at a
// gateway where some meter misses the target.
func (a *annealer) crowded() []int32 {
	own := make([]float64, len(a.histograms))
	for i, u := range a.uplinks {
		if a.choices[i].SF != 0 {
			own[u.links[0].gateway]++
		}
	}
	var meters []int32
	harmfulDB := a.BudgetDB() + radio.LeadDB()[0][0]
	congested := func(l link) bool { return a.met[l.gateway] < own[l.gateway] && float64(l.lossDB) <= harmfulDB }
	for i, u := range a.uplinks {
		if a.choices[i].SF != 0 && slices.ContainsFunc(u.links, congested) {
			meters = append(meters, int32(i))
		}
	}
	a.rng.Shuffle(len(meters), func(i, j int) { meters[i], meters[j] = meters[j], meters[i] })
	byGateway := make([][]int32, len(a.histograms))
	for _, i := range meters {
		g := a.uplinks[i].links[0].gateway
		byGateway[g] = append(byGateway[g], i)
	}
	return slices.Concat(byGateway...)
}

// propose returns another setting that keeps a meter's margin, or the one it has.
func (a *annealer) propose(i int) Choice {
	c, neededDB := a.choices[i], a.uplinks[i].neededDB
	random := a.rng.Uint64()
	if random&1 == 0 {
		// Mostly to a neighbouring SF, since the energy doubles with each.
		c.SF += [8]int{-1, -1, -1, 1, 1, 1, -2, 2}[random>>1&7]
	}
	if c.SF < radio.MinSF || c.SF >= radio.MinSF+a.sfs {
		return a.choices[i]
	}
	powers := a.powersFor(c.SF, neededDB)
	if len(powers) == 0 {
		return a.choices[i]
	}
	c.PowerDBm = powers[int(random>>32)%len(powers)]
	return c
}

// anneal sweeps the crowded meters while cooling, and replans their cells once on the way. If ctx has a deadline it cools
// fast enough to be cold by then.
func (a *annealer) anneal(ctx context.Context, progress func(done float64)) {
	const timeShare, replanAt, quenchFrom, batchSize = 0.9, 0.7, 0.97, 256
	meters := a.crowded()
	if len(meters) == 0 {
		return
	}
	sweeps := max(fewestSweeps, a.Effort*min(trialsPerMeter, maxTrials/float64(len(meters))))
	// Few sweeps cannot undo much heat, so a short search starts cooler.
	hot := hotTemperature * min(1, sweeps/trialsPerMeter*2)
	schedule := anneal.Schedule{Stages: sweeps, TimeShare: timeShare}
	replanned := false
	for done := range schedule.Cooling(ctx) {
		if done >= replanAt && !replanned {
			a.replan(ctx)
			replanned = true
		}
		temperature := anneal.Temperature(hot, min(1, coldTemperature/hot), done)
		if done > quenchFrom {
			temperature = 0
		}
		for batch := range slices.Chunk(meters, batchSize) {
			if clock.Stopped(ctx) {
				return
			}
			a.prefetch(batch)
			for _, i := range batch {
				a.try(int(i), temperature)
			}
		}
		progress(done)
	}
}

// prefetch brings meters into the cache. Those of a cell lie all over a city's memory, and a loop with nothing else in
// it waits for many at once.
func (a *annealer) prefetch(meters []int32) {
	sum := 0.0
	for _, i := range meters {
		sum += a.choices[i].PowerDBm + a.uplinks[i].neededDB + float64(len(a.uplinks[i].links))
	}
	for _, i := range meters {
		sum += float64(a.uplinks[i].links[0].lossDB)
	}
	a.fetched = sum
}

// try proposes a setting for a meter, and keeps it by the Metropolis rule.
func (a *annealer) try(i int, temperature float64) {
	from, to := a.choices[i], a.propose(i)
	if to == from {
		return
	}
	// Of two settings with the same energy the quieter is better for the neighbours.
	const perDB = 1e-6
	cost := (a.energyOf(to)-a.energyOf(from))/a.WorthMJ + perDB*(to.PowerDBm-from.PowerDBm)
	gain := a.change(i, to)
	if gain-cost <= -temperature*a.rng.ExpFloat64() {
		a.change(i, from)
	}
}
