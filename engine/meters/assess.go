package meters

import (
	"context"
	"math"
	"slices"
	"sort"

	"alcance/engine"
	"alcance/engine/meters/internal/erlang"
	"alcance/engine/radio"
)

// A Prediction is what a meter's setting achieves at its best gateway, the one whose link needs the least.
type Prediction struct {
	Choice
	Gateway int
	// MarginDB is the power above the sensitivity. For an unreachable meter it is that of the strongest setting allowed.
	MarginDB float64
	// Delivery is the share of its packets that gateway receives: 0 if the margin is negative or it has no setting.
	// It counts collisions and busy demodulators, and no fading.
	Delivery float64
	// LossDB is the link's median loss, and LinkMarginDB what the path's fit asks that link to keep in hand.
	LossDB, LinkMarginDB float64
	// Chance is, for a meter with a setting and a path with a fit, the probability that a packet which meets no other is
	// heard.
	Chance float64
}

// Heard reports whether the meter has a setting that its gateway can hear.
func (p Prediction) Heard() bool { return p.SF != 0 && p.MarginDB >= 0 }

// An Assessment is what the settings of all meters achieve. It is worked out from them alone, with exact powers, and
// shares nothing with the search but the loss of a link.
type Assessment struct {
	Meters []Prediction
	// Unreachable meters have no setting, and Unheard ones have one that no gateway hears. Both count against the
	// shares.
	Unreachable, Unheard, AtTarget int
	// Delivery is the mean over all meters, and EnergyMJ the mean for a packet over those with a setting.
	Delivery, EnergyMJ float64
	// Busy is the mean, over the meters that are heard, of the chance that their gateway has no demodulator free.
	Busy float64
	// erlangs is the load offered to each gateway's demodulators, if they are limited.
	erlangs []float64
}

// ShareAtTarget returns the share of all meters that meet the target.
func (a *Assessment) ShareAtTarget() float64 { return float64(a.AtTarget) / float64(len(a.Meters)) }

// assess takes each meter's strongest gateway from its uplink, and confirms it on the way.
func (n *Network) assess(ctx context.Context, s Settings, choices []Choice) (Assessment, error) {
	a := Assessment{Meters: make([]Prediction, len(choices)), erlangs: make([]float64, len(n.Gateways))}
	own, strongest := make([][]int32, len(n.Gateways)), Choice{s.SlowestSF(), s.maxPowerDBm()}
	for i, c := range choices {
		u := &n.uplinks[i]
		g := u.links[0].gateway
		a.Meters[i] = Prediction{Choice: c, Gateway: int(g), LossDB: u.lossDB, LinkMarginDB: u.neededDB - u.lossDB}
		if c.SF == 0 {
			c = strongest
		}
		a.Meters[i].MarginDB = c.PowerDBm + s.gainDB() - u.lossDB - radio.SensitivityDBm(c.SF)
		if a.Meters[i].Heard() {
			own[g] = append(own[g], int32(i))
		}
	}
	parts, err := n.listen(ctx, s, a.Meters)
	if err != nil {
		return Assessment{}, err
	}
	err = engine.Parallel(ctx, len(n.Gateways), func() func(int) {
		return func(g int) { a.assessGateway(&s, parts, g, own[g]) }
	})
	if err != nil {
		return Assessment{}, err
	}
	a.total(s)
	for g, erlangs := range a.erlangs {
		a.Busy += erlang.B(s.Demodulators, erlangs) * float64(len(own[g]))
	}
	a.Busy /= float64(max(1, len(choices)-a.Unreachable-a.Unheard))
	return a, nil
}

// total adds up the predictions.
func (a *Assessment) total(s Settings) {
	var drawMW [radio.SFs]float64 // of the meters in each SF, while they send
	for _, m := range a.Meters {
		switch {
		case m.SF == 0:
			a.Unreachable++
			continue
		case !m.Heard():
			a.Unheard++
		case m.Delivery >= s.Target:
			a.AtTarget++
		}
		a.Delivery += m.Delivery / float64(len(a.Meters))
		drawMW[m.SF-radio.MinSF] += radio.TransmitMJ(m.PowerDBm, 1)
	}
	for k, draw := range drawMW {
		a.EnergyMJ += draw * s.AirtimeS(radio.MinSF+k) / float64(max(1, len(a.Meters)-a.Unreachable))
	}
}

// assessGateway works out the delivery of a gateway's own meters: exp(−Σ (T_own + T_j) / (period · channels)) over the
// meters j that it does not lead by enough there, times the chance of a free demodulator. A packet that collides is the
// likelier to find none, so the product errs on the low side.
func (a *Assessment) assessGateway(s *Settings, parts [][]reception, g int, own []int32) {
	var powers [radio.SFs][]float64
	var airtimeS [radio.SFs]float64
	for k := range powers {
		audible := 0
		for _, part := range parts {
			powers[k], audible = append(powers[k], part[g].powersDBm[k]...), audible+part[g].audible[k]
		}
		slices.Sort(powers[k])
		airtimeS[k] = s.AirtimeS(radio.MinSF + k)
		a.erlangs[g] += float64(audible) * airtimeS[k] / s.PeriodS
	}
	// A loop with nothing else in it waits for many far-flung meters at once.
	ownSF, ownDBm := make([]int, len(own)), make([]float64, len(own))
	for j, i := range own {
		m := &a.Meters[i]
		ownSF[j], ownDBm[j] = m.SF-radio.MinSF, m.PowerDBm+s.gainDB()-m.LossDB
	}
	lead, free := radio.LeadDB(), 1-erlang.B(s.Demodulators, a.erlangs[g])
	for j, i := range own {
		sf, power := ownSF[j], ownDBm[j]
		loadS := -2 * airtimeS[sf] // it is among the powers, and does not lead itself
		for k, others := range &powers {
			led := sort.Search(len(others), func(j int) bool { return power-others[j] < lead[sf][k] })
			loadS += float64(len(others)-led) * (airtimeS[sf] + airtimeS[k])
		}
		a.Meters[i].Delivery = free * math.Exp(-max(loadS, 0)/(s.PeriodS*float64(s.Channels)))
	}
}
