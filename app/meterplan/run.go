package meterplan

import (
	"context"
	"math"

	"alcance/app/planner"
	"alcance/app/scene"
	"alcance/app/setting"
	"alcance/data/report"
	"alcance/engine"
	"alcance/engine/meters"
	"alcance/engine/simulate"
	"alcance/text"
)

// An outcome is one method's plan, with its simulation if there was one.
type outcome struct {
	*meters.Result
	simulated *simulate.Result
}

func (j *job) Run(ctx context.Context, s *scene.Scene, progress func(planner.Progress)) (*report.Report, error) {
	limited, cancel := engine.Limit(ctx, j.TimeLimit())
	defer cancel()
	ownDuration := setting.IsSet(j.hours)
	t, err := j.town(s)
	if err != nil {
		return nil, err
	}
	if err := t.addPath(s, j.place != ""); err != nil {
		return nil, err
	}
	if !ownDuration { // a city's many meters give a steady mean sooner
		const usualPackets, leastPeriods = 1e6, 2
		j.hours = min(j.hours, math.Ceil(max(leastPeriods, usualPackets/float64(len(t.Meters)))*j.periodS/3.6)/1000)
	}
	if j.place != "" {
		half, cancel := engine.Share(limited, 2)
		defer cancel()
		if err := t.placeGateways(half, s, progress); err != nil {
			return nil, err
		}
	}
	return t.plan(ctx, limited, progress)
}

// plan runs each method. The searches and the simulations end with limited, and all else with ctx.
func (t *town) plan(ctx, limited context.Context, progress func(planner.Progress)) (*report.Report, error) {
	during := func(stage text.Message) func(float64) {
		progress(planner.Progress{Stage: stage})
		return func(done float64) { progress(planner.Progress{Stage: stage, Done: done}) }
	}
	during(text.New("Measuring the links of %d meters", len(t.Meters)))
	if t.placement != nil { // what has been placed is worth finishing
		ctx = context.WithoutCancel(ctx)
	}
	network, err := meters.NewNetwork(ctx, t.Problem, t.settings, t.shadowingDB)
	if err != nil {
		return nil, err
	}
	var outcomes []outcome
	for _, method := range t.methods() {
		settings := t.settings
		settings.Method = method
		search, cancel := engine.Share(limited, map[bool]int{false: 1, true: 2}[t.runs > 0])
		if method != meters.Optimal {
			search = context.WithoutCancel(ctx)
		}
		var o outcome
		o.Result, err = network.Plan(search, settings, during(text.New("Choosing SF and power: %s", methodTitle(method))))
		if cancel(); err != nil {
			return nil, err
		}
		if t.runs > 0 {
			runs := simulate.Settings{Runs: int(t.runs), DurationS: 3600 * t.hours, Seed: t.Seed()}
			o.simulated = network.Simulate(limited, settings, o.Result, settings.Rules(t.shadowingDB, int(t.demodulators)), runs, during(text.New("Simulating: %s", methodTitle(method))))
		}
		outcomes = append(outcomes, o)
	}
	if len(outcomes) == 1 {
		return t.report(outcomes[0], nil), nil
	}
	r := t.report(outcomes[0], outcomes)
	for _, o := range outcomes {
		r.Variants = append(r.Variants, t.report(o, nil))
	}
	r.Charts = append([]*report.Chart{t.comparisonChart(outcomes)}, r.Charts...)
	return r, nil
}

// Recheck implements planner.Rechecker: the meters get settings for the gateways as they stand, quickly and with no
// simulation.
func (j *job) Recheck(ctx context.Context, s *scene.Scene, edited *report.Report) (*report.Report, error) {
	const quickEffort = 0.1
	j.Effort, j.runs = j.Effort*quickEffort, 0
	if j.method == allMethods {
		j.method = methodOf(edited)
	}
	t, err := j.town(s)
	if err != nil {
		return nil, err
	}
	if l := edited.Layer(gatewayKind); l != nil {
		if err := t.addGateways(l.Where(func(row int) bool { return !l.Column("installed").Bool(row) }), false); err != nil {
			return nil, err
		}
	}
	if err := t.addPath(s, j.place != ""); err != nil {
		return nil, err
	}
	t.notes.Add(text.New("the gateways were edited by hand, and the settings chosen quickly with no simulation: plan again for the full result"))
	return t.plan(ctx, ctx, func(planner.Progress) {})
}
