package meters

import (
	"cmp"
	"context"
	"slices"

	"github.com/paulmach/orb/planar"

	"alcance/engine"
	"alcance/engine/meters/internal/locate"
	"alcance/engine/radio"
	"alcance/geo"
)

// reachesM returns, for the meters of each environment, a distance beyond which no link needs less than lossDB. A few
// meters in the open must not have all the rest tried as far.
func (p *Problem) reachesM(lossDB float64) (reachM [radio.Urban + 1]float64) {
	for _, environment := range environmentsOf(p.Meters) {
		alike := *p
		var lowest, highest *radio.End
		for i := range p.Meters {
			meter := &p.Meters[i]
			if meter.Environment == environment && (lowest == nil || meter.HeightM < lowest.HeightM) {
				lowest = meter
			}
			if meter.Environment == environment && (highest == nil || meter.HeightM > highest.HeightM) {
				highest = meter
			}
		}
		alike.Meters = []radio.End{*lowest, *highest}
		reachM[environment] = alike.horizon().farthestM(lossDB)
	}
	return reachM
}

// townOf returns the problem as package locate estimates it.
func (p *Problem) townOf(s Settings, fixed int) *locate.Town {
	const spanDB, overheardDB = 50, 4
	traffic := locate.Traffic{
		BudgetDB: s.BudgetDB(), EarshotDB: s.BudgetDB() + overheardDB, PeriodS: s.PeriodS, Target: s.Target,
		Channels: s.Channels, Demodulators: s.Demodulators,
	}
	for sf := radio.MinSF; sf <= s.SlowestSF(); sf++ {
		traffic.AirtimeS = append(traffic.AirtimeS, s.AirtimeS(sf))
		traffic.LeastMJ = append(traffic.LeastMJ, s.EnergyMJ(Choice{sf, s.PowersDBm[len(s.PowersDBm)/2]}))
	}
	links := make([]uplink, spanDB*locate.StepsPerDB)
	for step := range links {
		links[step].neededDB = traffic.BudgetDB - (float64(step)+0.5)/locate.StepsPerDB
	}
	for step, c := range byADR(links, s) {
		heardDB := c.PowerDBm + s.gainDB() - radio.SensitivityDBm(c.SF)
		traffic.Settings = append(traffic.Settings, locate.Setting{
			SF: c.SF - radio.MinSF, EnergyMJ: s.EnergyMJ(c), HeardDB: float32(heardDB),
			DrownsS: s.drownsS(c.SF, c.PowerDBm+s.gainDB()-links[step].neededDB),
		})
	}
	return locate.NewTown(locate.Problem{
		Meters: p.Meters, Sites: p.Gateways, Fixed: fixed, Path: p.Path, Traffic: traffic,
		ReachM: p.reachesM(traffic.EarshotDB), Slow: p.isSlow() || p.Path.Ground != nil || p.Path.Canopy != nil,
		Seed: s.Seed, Effort: s.Effort,
	})
}

// drownsS returns what a packet received with some power adds to the load of the farthest meters in each other SF, or
// nil if nothing.
func (s Settings) drownsS(sf int, receivedDBm float64) (overlapsS *[radio.SFs]float64) {
	for victim := radio.MinSF; victim <= s.SlowestSF(); victim++ {
		leadDB := radio.SensitivityDBm(victim) + s.MarginDB - receivedDBm
		if victim != sf && leadDB < radio.LeadDB()[victim-radio.MinSF][sf-radio.MinSF] {
			overlapsS = cmp.Or(overlapsS, new([radio.SFs]float64))
			overlapsS[victim-radio.MinSF] = s.AirtimeS(victim) + s.AirtimeS(sf)
		}
	}
	return overlapsS
}

// A reach finds out exactly which meters some site can serve. The problem's gateways are the sites.
type reach struct {
	Problem
	budgetDB float64
	reachM   [radio.Urban + 1]float64
	sites    *geo.Index
	// siteOf holds, for the meters asked about, the nearest site that serves it, or -1.
	siteOf map[radio.End]int
}

func newReach(p Problem, s Settings) *reach {
	const cellM = 100
	return &reach{p, s.BudgetDB(), p.reachesM(s.BudgetDB()), geo.NewIndex(positions(p.Gateways), cellM), map[radio.End]int{}}
}

func (r *reach) serves(gauge *radio.Gauge, site int, meter radio.End) bool {
	const slack = 1.001 // so that rounding rules no link out
	gateway := r.Gateways[site]
	return planar.Distance(meter.At, gateway.At) <= slack*r.reachM[meter.Environment] &&
		gauge.NeededDB(meter, gateway) <= r.budgetDB
}

// nearestServing returns the nearest site that serves a meter, or -1. Once ctx has ended the answer means nothing.
func (r *reach) nearestServing(ctx context.Context, gauge *radio.Gauge, meter radio.End) int {
	if site, _ := r.sites.Nearest(meter.At); r.serves(gauge, site, meter) {
		return site
	}
	near := r.sites.Within(nil, meter.At, r.reachM[meter.Environment]+1)
	distance := func(site int32) float64 { return planar.DistanceSquared(r.Gateways[site].At, meter.At) }
	slices.SortFunc(near, func(a, b int32) int { return cmp.Compare(distance(a), distance(b)) })
	for _, site := range near {
		if ctx.Err() != nil || r.serves(gauge, int(site), meter) {
			return int(site)
		}
	}
	return -1
}

// split parts meters into those that some site serves, and those that none does. If ctx ends, those not yet decided
// are in neither.
func (r *reach) split(ctx context.Context, meters []int) (within, beyond []int) {
	var unknown []radio.End
	for _, i := range meters {
		if _, known := r.siteOf[r.Meters[i]]; !known {
			unknown = append(unknown, r.Meters[i])
		}
	}
	unknown, _ = distinct(unknown)
	sites := make([]int, len(unknown))
	err := engine.Parallel(ctx, len(unknown), func() func(int) {
		gauge := r.Path.Gauge()
		return func(k int) { sites[k] = r.nearestServing(ctx, gauge, unknown[k]) }
	})
	if err == nil {
		for k, meter := range unknown {
			r.siteOf[meter] = sites[k]
		}
	}
	for _, i := range meters {
		switch site, known := r.siteOf[r.Meters[i]]; {
		case known && site >= 0:
			within = append(within, i)
		case known:
			beyond = append(beyond, i)
		}
	}
	return within, beyond
}

// lone returns, rising, the meters that take a gateway for themselves or for very few. Those are the ones that a layout
// leaves out of reach, where a gateway on their nearest pole would reach few others that it leaves out, and those on a
// new gateway of the chosen layout that has few in all.
func (r *reach) lone(ctx context.Context, chosen *Layout, others []*Layout) (lone []int) {
	const few, mostLeft = 3, 1000
	gauge := r.Path.Gauge()
	for _, l := range append([]*Layout{chosen}, others...) {
		if l != chosen && l.Unreachable-chosen.Unreachable > len(r.Meters)/100 { // a poor layout leaves out anyone
			continue
		}
		left, _ := r.split(ctx, l.outOfReach())
		if len(left) > mostLeft {
			continue
		}
		for _, i := range left {
			served := 0
			for _, j := range left {
				if served <= few && ctx.Err() == nil && r.serves(gauge, r.siteOf[r.Meters[i]], r.Meters[j]) {
					served++
				}
			}
			if served <= few && ctx.Err() == nil {
				lone = append(lone, i)
			}
		}
	}
	own, fixed := make([]int, len(chosen.sites)), len(chosen.sites)-len(chosen.Poles)
	for _, m := range chosen.Meters {
		if m.SF != 0 {
			own[m.Gateway]++
		}
	}
	for i, m := range chosen.Meters {
		if m.SF != 0 && m.Gateway >= fixed && own[m.Gateway] <= few && len(r.Meters) > 100*few {
			lone = append(lone, i)
		}
	}
	slices.Sort(lone)
	return slices.Compact(lone)
}
