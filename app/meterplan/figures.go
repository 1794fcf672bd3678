package meterplan

import (
	"math"
	"slices"

	"alcance/app/internal/finite"
	"alcance/app/planner"
	"alcance/engine"
	"alcance/engine/meters"
	"alcance/engine/simulate"
	"alcance/text"
)

// figures is the part of the summary that each method of a comparison has too. What was not simulated is null.
type figures struct {
	Method             meters.Method `json:"method"`
	Unreachable        int           `json:"unreachable"`
	Unheard            int           `json:"unheard"`
	ShareAtTarget      float64       `json:"share_at_target"`
	PredictedDelivery  float64       `json:"predicted_delivery"`
	EnergyMJ           float64       `json:"energy_mj_per_packet"`
	Delivery           *float64      `json:"delivery"`
	DeliveryWithin     *float64      `json:"delivery_ci95"`
	MJPerDelivered     *float64      `json:"energy_mj_per_delivered"`
	MJWithin           *float64      `json:"energy_mj_per_delivered_ci95"`
	Runs               int           `json:"runs"`
	Packets            int           `json:"packets"`
	MedianBatteryYears *float64      `json:"median_battery_years"`
	// WithChance is, with a fit, PredictedDelivery with each meter's multiplied by its link's chance.
	WithChance float64 `json:"predicted_delivery_with_chance,omitempty"`
}

// leastShown is the least share that a percentage shows.
const leastShown = 0.001

func (t *town) figuresOf(o outcome) figures {
	f := figures{
		Method: o.Method, Unreachable: o.Unreachable, Unheard: o.Unheard,
		ShareAtTarget: o.ShareAtTarget(), PredictedDelivery: o.Delivery, EnergyMJ: o.EnergyMJ,
	}
	var years []float64
	life := t.batteryYears()
	for _, m := range o.Meters {
		f.WithChance += m.Delivery * m.Chance / float64(len(o.Meters))
		if m.SF != 0 {
			years = append(years, life(m.Choice))
		}
	}
	slices.Sort(years)
	if years != nil {
		f.MedianBatteryYears = &years[len(years)/2]
	}
	if s := o.simulated; s != nil {
		f.Delivery, f.DeliveryWithin, f.Runs, f.Packets = &s.Delivery.Mean, finite.OrNil(s.Delivery.Within), s.Runs, s.Packets
		f.MJPerDelivered, f.MJWithin = finite.OrNil(s.MJPerDelivered.Mean), finite.OrNil(s.MJPerDelivered.Within)
	}
	return f
}

// describeFigures puts delivery, the simulation and battery life into words.
func (t *town) describeFigures(add func(text.Message), o outcome, s figures) {
	add(text.New("Method: %s. A packet takes %.1f mJ on average, and the predicted delivery is %s.",
		methodTitle(o.Method), s.EnergyMJ, planner.Percent(s.PredictedDelivery)))
	if s.Unreachable+s.Unheard > 0 {
		add(text.New("Meters out of reach: %d. Meters with a setting that no gateway hears: %d.",
			s.Unreachable, s.Unheard))
	}
	if o.Busy >= leastShown {
		add(text.New("The prediction counts %s of the packets heard as finding their gateway's demodulators all busy.",
			planner.Percent(o.Busy)))
	}
	if sim := o.simulated; sim != nil {
		add(planner.Count(sim.Runs,
			text.New("Simulated over 1 run and %d packets, %s arrive, at %s for each.",
				sim.Packets, percentWithin(s), energyWithin(s)),
			text.New("Simulated over %d runs and %d packets, %s arrive, at %s for each.",
				sim.Runs, sim.Packets, percentWithin(s), energyWithin(s))))
		add(text.New("Of the packets sent, %s collide, %s are too weak and %s find the gateway busy.",
			planner.Percent(sim.Collided), planner.Percent(sim.Unheard), planner.Percent(sim.Busy)))
	}
	t.describeChance(add, o, s)
	t.describeBattery(add, o, s)
}

// describeChance says, with a fit, what the figures of delivery leave out.
func (t *town) describeChance(add func(text.Message), o outcome, f figures) {
	heard, total, least := 0.0, 0.0, 1.0
	for _, m := range o.Meters {
		if m.Heard() {
			heard, total, least = heard+1, total+m.Chance, min(least, m.Chance)
		}
	}
	if t.Path.Fit == nil || heard == 0 {
		return
	}
	add(text.New("By the calibration, a lone packet from a served meter is heard at its gateway with a chance of %s on "+
		"average, and %s at the least.", planner.Percent(total/heard), planner.Percent(least)))
	add(text.New("The predicted and the simulated delivery leave that chance out: they count collisions at each link's " +
		"median loss, and the simulation fades packets only by the Shadowing setting."))
	add(text.New("Counting that chance too, about %s of all packets arrive at their meter's own gateway; "+
		"other gateways may hear more.", planner.Percent(f.WithChance)))
}

// describeBound says what is proven of the meters' settings.
func describeBound(add func(text.Message), o outcome) {
	if o.Status == engine.Optimal {
		add(text.New("Every meter in reach meets the target with the least energy that keeps its margin."))
	} else if o.Bound < 0.999 && !o.Method.IsPublished() {
		add(text.New("With these gateways no settings bring more than %s to the target.", planner.PercentUp(o.Bound)))
	}
}

// figureWarnings returns the reasons to doubt the figures.
func (t *town) figureWarnings(o outcome) []text.Message {
	var warnings []text.Message
	if t.target > 0 && o.Busy > 1-t.target {
		warnings = append(warnings, text.New("busy demodulators alone lose %s of the packets heard, more than the delivery "+
			"target allows: add gateways or demodulators, or send less often", planner.Percent(o.Busy)))
	}
	if o.simulated == nil || !fallsShort(o.simulated, o.Delivery) {
		return warnings
	}
	cause := text.New("the likely cause is chance, which more or longer runs would rule out")
	if t.shadowingDB > 0 {
		cause = text.New("the likely cause is the shadowing of %s dB, which only the simulation counts; "+
			"a wider fade margin guards against it", text.Number(t.shadowingDB))
	}
	return append(warnings, text.New("the simulation of the method %s delivers %s, short of the predicted %s, so fewer "+
		"meters may meet the target than stated: %s", string(o.Method), planner.Percent(o.simulated.Delivery.Mean),
		planner.Percent(o.Delivery), cause))
}

// fallsShort reports whether a simulation delivers less than predicted by more than its noise. That is its confidence
// interval, which few runs estimate badly, so it is kept within some standard errors of a count of so many packets.
func fallsShort(sim *simulate.Result, predicted float64) bool {
	const fewestErrors, mostErrors = 3, 5
	if sim.Packets == 0 {
		return false
	}
	share := (predicted + sim.Delivery.Mean) / 2
	standardError := math.Sqrt(share * (1 - share) / float64(sim.Packets))
	noise := mostErrors * standardError
	if sim.Delivery.Within < noise {
		noise = max(sim.Delivery.Within, fewestErrors*standardError)
	}
	return predicted-sim.Delivery.Mean > max(noise, leastShown)
}

func percentWithin(f figures) text.Message {
	switch {
	case f.Delivery == nil:
		return text.New("–")
	case f.DeliveryWithin == nil:
		return planner.Percent(*f.Delivery)
	}
	return text.New("%.2f%% ± %.2f", 100**f.Delivery, 100**f.DeliveryWithin)
}

func energyWithin(f figures) text.Message {
	switch {
	case f.MJPerDelivered == nil:
		return text.New("–")
	case f.MJWithin == nil:
		return text.New("%.1f mJ", *f.MJPerDelivered)
	}
	return text.New("%.1f mJ ± %.1f", *f.MJPerDelivered, *f.MJWithin)
}
