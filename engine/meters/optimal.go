package meters

import (
	"cmp"
	"context"
	"math"
	"math/rand/v2"
	"slices"
	"time"

	"alcance/engine/radio"
)

const (
	// The search tries so many settings for each meter, and at most maxTrials in all, at an effort of 1.
	trialsPerMeter = 900
	maxTrials      = 16_000_000
	// Temperatures are in meters at the target.
	hotTemperature, coldTemperature = 0.25, 0.004
)

// A tuner anneals the settings of all meters, one at a time, for the most at the target less the worth of their energy.
type tuner struct {
	Settings
	*tariff
	hearings []hearing
	choices  []Choice
	ledgers  []ledger
	met      []float64 // for each gateway, as last settled
	energyMJ [radio.SFs][radio.MaxPowerDBm + 1]float64
	rng      *rand.Rand
}

// cheapest returns the setting that keeps the margin with the least energy.
func (s Settings) cheapest(lossDB float64, slowestSF int, energyMJ func(Choice) float64) Choice {
	var best Choice
	for sf := radio.MinSF; sf <= slowestSF; sf++ {
		if k := slices.IndexFunc(s.PowersDBm, func(power float64) bool { return s.keeps(Choice{sf, power}, lossDB) }); k >= 0 {
			if c := (Choice{sf, s.PowersDBm[k]}); best.SF == 0 || energyMJ(c) < energyMJ(best) {
				best = c
			}
		}
	}
	return best
}

// newTuner starts every meter at its cheapest setting.
func newTuner(hearings []hearing, gateways int, s Settings) *tuner {
	t := &tuner{
		Settings: s, tariff: newTariff(s), hearings: hearings, choices: make([]Choice, len(hearings)),
		ledgers: make([]ledger, gateways), met: make([]float64, gateways), rng: rand.New(rand.NewPCG(s.Seed, 1)),
	}
	for sf := range t.sfs {
		for power := range t.energyMJ[sf] {
			t.energyMJ[sf][power] = s.EnergyMJ(Choice{radio.MinSF + sf, float64(power)})
		}
	}
	for i, h := range hearings {
		if t.choices[i] = s.cheapest(h.lossDB, radio.MinSF+t.sfs-1, t.energyOf); t.choices[i].SF != 0 {
			t.enter(i, t.choices[i], 1)
		}
	}
	for g := range t.ledgers {
		t.met[g] = t.ledgers[g].settle(t.tariff)
	}
	return t
}

func (t *tuner) energyOf(c Choice) float64 {
	return t.energyMJ[c.SF-radio.MinSF][max(0, int(math.Ceil(c.PowerDBm)))]
}

// enter adds a meter's setting to the ledgers where it matters, or takes it away, and returns how many those are.
func (t *tuner) enter(i int, c Choice, count int32) int {
	sf, links := c.SF-radio.MinSF, t.hearings[i].links
	for k, l := range links {
		bin := binOf(c.PowerDBm + t.gainDB() - float64(l.lossDB))
		if k > 0 && bin < t.harmless(sf) {
			return k
		}
		t.ledgers[l.gateway].enter(t.tariff, sf, max(bin, 0), count, k == 0)
	}
	return len(links)
}

// change gives a meter a setting, and returns how many more meters meet the target.
func (t *tuner) change(i int, to Choice) float64 {
	touched := max(t.enter(i, t.choices[i], -1), t.enter(i, to, 1))
	t.choices[i] = to
	gain := 0.0
	for _, l := range t.hearings[i].links[:touched] {
		met := t.ledgers[l.gateway].settle(t.tariff)
		gain, t.met[l.gateway] = gain+met-t.met[l.gateway], met
	}
	return gain
}

// crowded returns the meters worth changing, by gateway so that a ledger stays in the cache: those that matter at a
// gateway where some meter misses the target.
func (t *tuner) crowded() []int32 {
	own := make([]float64, len(t.ledgers))
	for i, h := range t.hearings {
		if t.choices[i].SF != 0 {
			own[h.links[0].gateway]++
		}
	}
	var meters []int32
	for i, h := range t.hearings {
		if t.choices[i].SF != 0 && slices.ContainsFunc(h.links, func(l link) bool {
			return t.met[l.gateway] < own[l.gateway] && float64(l.lossDB) <= t.BudgetDB()+radio.LeadDB()[0][0]
		}) {
			meters = append(meters, int32(i))
		}
	}
	t.rng.Shuffle(len(meters), func(a, b int) { meters[a], meters[b] = meters[b], meters[a] })
	slices.SortStableFunc(meters, func(a, b int32) int {
		return cmp.Compare(t.hearings[a].links[0].gateway, t.hearings[b].links[0].gateway)
	})
	return meters
}

// propose returns another setting that keeps a meter's margin, or the one it has.
func (t *tuner) propose(i int) Choice {
	c, lossDB := t.choices[i], t.hearings[i].lossDB
	random := t.rng.Uint64()
	if random&1 == 0 {
		// Mostly to a neighbouring SF, since the energy doubles with each.
		c.SF += [8]int{-1, -1, -1, 1, 1, 1, -2, 2}[random>>1&7]
	}
	if c.SF < radio.MinSF || c.SF >= radio.MinSF+t.sfs {
		return t.choices[i]
	}
	first := 0
	for first < len(t.PowersDBm) && !t.keeps(Choice{c.SF, t.PowersDBm[first]}, lossDB) {
		first++
	}
	if first == len(t.PowersDBm) {
		return t.choices[i]
	}
	c.PowerDBm = t.PowersDBm[first+int(random>>32)%(len(t.PowersDBm)-first)]
	return c
}

// anneal sweeps the crowded meters while cooling. If ctx has a deadline it cools fast enough to be cold by then.
func (t *tuner) anneal(ctx context.Context, progress func(done float64)) {
	meters, start := t.crowded(), time.Now()
	deadline, timed := ctx.Deadline()
	sweeps := math.Max(4, t.Effort*min(trialsPerMeter, maxTrials/float64(len(meters))))
	for sweep, done := 0.0, 0.0; done < 1 && len(meters) > 0; sweep++ {
		if done = sweep / (sweeps - 1); timed {
			done = max(done, 1.15*time.Since(start).Seconds()/deadline.Sub(start).Seconds()-0.05)
		}
		// Few sweeps cannot undo much heat, so a short search starts cooler.
		hot := hotTemperature * min(1, sweeps/trialsPerMeter*2)
		temperature := hot * math.Pow(min(1, coldTemperature/hot), done)
		if done > 0.97 {
			temperature = 0
		}
		for k, i := range meters {
			if k&0xFFF == 0 && ctx.Err() != nil {
				return
			}
			t.try(int(i), temperature)
		}
		progress(min(done, 1))
	}
}

func (t *tuner) try(i int, temperature float64) {
	from, to := t.choices[i], t.propose(i)
	if to == from {
		return
	}
	// Of two settings with the same energy the quieter is better for the neighbours.
	const perDB = 1e-6
	cost := (t.energyOf(to)-t.energyOf(from))/t.WorthMJ + perDB*(to.PowerDBm-from.PowerDBm)
	if t.change(i, to)-cost <= -temperature*t.rng.ExpFloat64() {
		t.change(i, from)
	}
}
