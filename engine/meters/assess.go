package meters

import (
	"context"
	"math"
	"slices"
	"sort"

	"alcance/engine"
	"alcance/engine/radio"
	"alcance/geo"
	"alcance/text"
)

// A Prediction is what a meter's setting achieves at its strongest gateway.
type Prediction struct {
	Choice
	Gateway int
	// MarginDB is the power above the sensitivity. For an unreachable meter it is that of the strongest setting allowed.
	MarginDB float64
	// Delivery is the share of its packets that gateway receives: 0 if the margin is negative or it has no setting.
	Delivery float64
}

// Heard reports whether the meter has a setting that its gateway can hear.
func (p Prediction) Heard() bool { return p.SF != 0 && p.MarginDB >= 0 }

// An Assessment is what the settings of all meters achieve. It is worked out from them alone, with exact powers, and
// shares nothing with the search but the loss of a link.
type Assessment struct {
	Meters []Prediction
	// Unreachable meters have no setting, and Unheard ones have one that no gateway hears. Both count against the shares.
	Unreachable, Unheard, AtTarget int
	// Delivery is the mean over all meters, and EnergyMJ the mean for a packet over those with a setting.
	Delivery, EnergyMJ float64
}

// ShareAtTarget returns the share of all meters that meet the target.
func (a *Assessment) ShareAtTarget() float64 { return float64(a.AtTarget) / float64(len(a.Meters)) }

// assess takes each meter's strongest gateway from hearings, and confirms it on the way.
func assess(p *Problem, s Settings, hearings []hearing, choices []Choice) (Assessment, error) {
	a := Assessment{Meters: make([]Prediction, len(choices))}
	own, strongest := make([][]int32, len(p.Gateways)), Choice{s.SlowestSF(), s.maxPowerDBm()}
	for i, c := range choices {
		g := hearings[i].links[0].gateway
		if a.Meters[i].Choice, a.Meters[i].Gateway = c, int(g); c.SF == 0 {
			c = strongest
		}
		a.Meters[i].MarginDB = c.PowerDBm + s.gainDB() - hearings[i].lossDB - radio.SensitivityDBm(c.SF)
		if a.Meters[i].Heard() {
			own[g] = append(own[g], int32(i))
		}
	}
	index, faults := geo.NewIndex(positions(p.Meters), p.farthestM(s.BudgetDB())/4), make([]error, len(p.Gateways))
	_ = engine.Parallel(context.Background(), len(p.Gateways), func() func(int) { // it is never cancelled
		return func(g int) { faults[g] = a.assessGateway(p, s, index, hearings, g, own[g]) }
	})
	var energyMJ [radio.SFs]float64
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
		energyMJ[m.SF-radio.MinSF] += radio.TransmitMJ(m.PowerDBm, 1)
	}
	for k, perSecond := range energyMJ {
		a.EnergyMJ += perSecond * s.AirtimeS(radio.MinSF+k) / float64(max(1, len(a.Meters)-a.Unreachable))
	}
	if k := slices.IndexFunc(faults, func(err error) bool { return err != nil }); k >= 0 {
		return a, faults[k]
	}
	return a, nil
}

// assessGateway works out the delivery of a gateway's own meters: exp(−Σ (T_own + T_j) / (period · channels)) over the
// meters j that it does not lead by enough there.
func (a *Assessment) assessGateway(p *Problem, s Settings, index *geo.Index, hearings []hearing, g int, own []int32) error {
	// No meter weaker than this can harm one of the gateway's own.
	lead, leastMarginDB := radio.LeadDB(), s.MarginDB
	for _, i := range own {
		leastMarginDB = min(leastMarginDB, a.Meters[i].MarginDB)
	}
	gauge, gateway := p.Path.Gauge(), p.Gateways[g]
	var powers [radio.SFs][]float64
	for _, j := range index.Within(nil, gateway.At, p.farthestM(s.matterDB(-leastMarginDB))) {
		lossDB := gauge.LossDB(p.Meters[j], gateway)
		if m := &a.Meters[j]; lossDB < hearings[j].lossDB || m.Gateway == g && lossDB != hearings[j].lossDB {
			return text.New("meter %d is not at its strongest gateway", j+1)
		} else if m.SF != 0 {
			powers[m.SF-radio.MinSF] = append(powers[m.SF-radio.MinSF], m.PowerDBm+s.gainDB()-lossDB)
		}
	}
	var airtimeS [radio.SFs]float64
	for k := range powers {
		slices.Sort(powers[k])
		airtimeS[k] = s.AirtimeS(radio.MinSF + k)
	}
	for _, i := range own {
		m := &a.Meters[i]
		sf, power := m.SF-radio.MinSF, m.PowerDBm+s.gainDB()-hearings[i].lossDB
		loadS := -2 * airtimeS[sf] // it is among the powers, and does not lead itself
		for k, others := range powers {
			led := sort.Search(len(others), func(n int) bool { return power-others[n] < lead[sf][k] })
			loadS += float64(len(others)-led) * (airtimeS[sf] + airtimeS[k])
		}
		m.Delivery = math.Exp(-max(loadS, 0) / (s.PeriodS * float64(s.Channels)))
	}
	return nil
}

// check names the first rule of the method or the region that an assessed plan breaks.
func (a *Assessment) check(s Settings, hearings []hearing) error {
	slowest := s.SlowestSF()
	for i, m := range a.Meters {
		servable := m.MarginDB >= s.MarginDB-1e-9
		if s.Method.IsPublished() {
			servable = hearings[i].nearestM <= publishedReachM[radio.SFs-1]
		}
		switch {
		case servable != (m.SF != 0):
			return text.New("meter %d lacks its margin, or could have a setting and has none", i+1)
		case m.SF == 0:
		case m.SF > slowest, m.PowerDBm+s.MeterGainDBi > s.Region.MaxEIRPDBm, !s.Method.IsPublished() && !slices.Contains(s.PowersDBm, m.PowerDBm):
			return text.New("meter %d has a setting that is not allowed", i+1)
		case (s.Method == LP || s.Method == Distance) && hearings[i].nearestM > publishedReachM[m.SF-radio.MinSF]:
			return text.New("meter %d is beyond the reach of its SF", i+1)
		}
	}
	return nil
}
