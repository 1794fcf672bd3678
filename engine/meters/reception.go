package meters

import (
	"context"
	"math"
	"slices"
	"sync"

	"alcance/engine"
	"alcance/engine/radio"
	"alcance/geo"
	"alcance/internal/guard"
	"alcance/text"
)

// A reception is what one gateway gets from all meters, by SF.
type reception struct {
	// audible counts the meters that reach its sensitivity.
	audible [radio.SFs]int
	// powersDBm are those of the meters strong enough to harm one of its own.
	powersDBm [radio.SFs][]float64
}

// A listener measures meters' links afresh, and notes what each gateway receives. A meter is measured only as far as
// its own setting can matter, so most reach a few gateways. Each goroutine has a copy with its own receptions.
type listener struct {
	*Network
	settings    *Settings
	predictions []Prediction
	horizon     horizon
	gateways    *geo.Index
	// harmlessDBm is, for each gateway and SF, a power that all of the gateway's own meters lead by enough, and
	// faintestDBm the least that matters at any.
	harmlessDBm []levels
	faintestDBm levels

	gauge      *radio.Gauge
	radiiM     map[Choice]float64
	near       []int32
	receptions []reception
	// misplaced is the first meter found not to be at its strongest gateway, or the number of meters.
	misplaced int
}

// listen returns parts that add up to what the gateways receive. On the way it confirms each meter's strongest gateway,
// and gives it its Chance.
func (n *Network) listen(ctx context.Context, s Settings, predictions []Prediction) ([][]reception, error) {
	model := listener{Network: n, settings: &s, predictions: predictions, horizon: n.horizon(), misplaced: len(n.Meters)}
	model.gateways = geo.NewIndex(positions(n.Gateways), model.horizon.farthestM(s.BudgetDB())/2)
	model.findHarmless()
	places, sharing := len(n.Meters), [][]int(nil)
	if n.isSlow() { // a link is worked out once for all on one pole
		sharing = byPlace(n.Meters)
		places = len(sharing)
	}
	var listeners []*listener
	var mutex sync.Mutex
	err := engine.Parallel(ctx, places, func() func(int) {
		l := new(model)
		l.gauge, l.radiiM, l.receptions = n.Path.Gauge(), map[Choice]float64{}, make([]reception, len(n.Gateways))
		mutex.Lock()
		defer mutex.Unlock()
		listeners = append(listeners, l)
		if sharing != nil {
			return func(place int) { l.hear(sharing[place]...) }
		}
		return func(i int) { l.hear(i) }
	})
	var parts [][]reception
	misplaced := len(n.Meters)
	for _, l := range listeners {
		parts, misplaced = append(parts, l.receptions), min(misplaced, l.misplaced)
	}
	if err == nil && misplaced < len(n.Meters) {
		err = guard.FailedCheck(text.New("meter %d is not at its strongest gateway", misplaced+1))
	}
	return parts, err
}

// byPlace returns the numbers of the ends that are alike.
func byPlace(all []radio.End) [][]int {
	ends, placeOf := distinct(all)
	sharing := make([][]int, len(ends))
	for i, place := range placeOf {
		sharing[place] = append(sharing[place], i)
	}
	return sharing
}

func (l *listener) findHarmless() {
	var none levels
	for sf := range none {
		none[sf] = math.Inf(1)
	}
	weakestDBm := slices.Repeat([]levels{none}, len(l.Gateways))
	for i := range l.predictions {
		if m := &l.predictions[i]; m.Heard() {
			weakest := &weakestDBm[m.Gateway][m.SF-radio.MinSF]
			*weakest = min(*weakest, m.PowerDBm+l.settings.gainDB()-m.LossDB)
		}
	}
	l.harmlessDBm, l.faintestDBm = slices.Repeat([]levels{none}, len(l.Gateways)), none
	for victim, leadsDB := range radio.LeadDB() {
		for sf, leadDB := range leadsDB {
			for g := range l.harmlessDBm {
				l.harmlessDBm[g][sf] = min(l.harmlessDBm[g][sf], weakestDBm[g][victim]-leadDB-roundingDB)
				l.faintestDBm[sf] = min(l.faintestDBm[sf], l.harmlessDBm[g][sf])
			}
			if l.settings.Demodulators > 0 { // any that is heard takes one
				l.faintestDBm[sf] = min(l.faintestDBm[sf], radio.SensitivityDBm(radio.MinSF+sf))
			}
		}
	}
}

// radiusM returns how far a meter must be measured. One that is not heard goes as far as any setting could be, in case
// some gateway would serve it.
func (l *listener) radiusM(m *Prediction) float64 {
	var key Choice
	if m.Heard() {
		key = m.Choice
	}
	radiusM, known := l.radiiM[key]
	if !known {
		lossDB := l.settings.interferenceLossDB(0)
		if m.Heard() {
			lossDB = m.PowerDBm + l.settings.gainDB() - l.faintestDBm[m.SF-radio.MinSF]
		}
		radiusM = l.horizon.earshotM(lossDB)
		l.radiiM[key] = radiusM
	}
	return radiusM
}

// hear measures meters that share one end.
func (l *listener) hear(meters ...int) {
	end, radiusM := &l.Meters[meters[0]], 0.0
	for _, i := range meters {
		radiusM = max(radiusM, l.radiusM(&l.predictions[i]))
	}
	l.near = l.gateways.Within(l.near[:0], end.At, radiusM)
	// Its own gateway is measured wherever that is, so that one that is wrongly its own is found out.
	for _, i := range meters {
		if own := int32(l.predictions[i].Gateway); !slices.Contains(l.near, own) {
			l.near = append(l.near, own)
		}
	}
	for _, g := range l.near {
		loss := measure(l.gauge, end, &l.Gateways[g])
		for _, i := range meters {
			l.note(i, int(g), loss)
		}
	}
}

// note records a meter's link to a gateway.
func (l *listener) note(i, g int, loss linkLoss) {
	m, u := &l.predictions[i], &l.uplinks[i]
	if loss.neededDB < u.neededDB || m.Gateway == g && loss != (linkLoss{u.lossDB, u.neededDB}) {
		l.misplaced = min(l.misplaced, i)
	}
	if m.SF == 0 {
		return
	}
	r, sf, sentDBm := &l.receptions[g], m.SF-radio.MinSF, m.PowerDBm+l.settings.gainDB()
	if m.Gateway == g && l.Path.Fit != nil {
		m.Chance = l.gauge.Loss(l.Meters[i], l.Gateways[g]).Chance(sentDBm - radio.SensitivityDBm(m.SF))
	}
	powerDBm := sentDBm - loss.medianDB
	if powerDBm >= radio.SensitivityDBm(m.SF) {
		r.audible[sf]++
	}
	if powerDBm > l.harmlessDBm[g][sf] {
		r.powersDBm[sf] = append(r.powersDBm[sf], powerDBm)
	}
}
