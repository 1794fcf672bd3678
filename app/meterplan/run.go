package meterplan

import (
	"cmp"
	"context"
	"errors"
	"math"
	"slices"

	"alcance/app/planner"
	"alcance/app/scene"
	"alcance/app/setting"
	"alcance/data/report"
	"alcance/engine"
	"alcance/engine/meters"
	"alcance/engine/simulate"
	"alcance/internal/clock"
	"alcance/internal/grace"
	"alcance/internal/guard"
	"alcance/text"
)

// An outcome is one method's plan, with its simulation if there was one.
type outcome struct {
	*meters.Result
	simulated *simulate.Result
	// beyondRings holds the meters that a published method gives no setting, though a gateway could serve them.
	beyondRings []int
}

// beyondAll returns the meters that no gateway can serve by any method.
func (o outcome) beyondAll() []int {
	return slices.DeleteFunc(unreachableIn(o.Result), func(i int) bool {
		_, byRings := slices.BinarySearch(o.beyondRings, i)
		return byRings
	})
}

// cityMeters is the size past which a plan takes gigabytes, and its simulation minutes.
const cityMeters = 1_000_000

// Run implements planner.Job.
func (j *job) Run(ctx context.Context, s *scene.Scene, progress func(planner.Progress)) (*report.Report, error) {
	ctx, finish, release := grace.Split(ctx)
	defer release()
	limited, cancel := engine.Limit(ctx, j.TimeLimit())
	defer cancel()
	ownDuration, ownRuns := setting.IsSet(j.hours), setting.IsSet(j.runs)
	t, err := j.town(s)
	if err := cmp.Or(err, ctx.Err()); err != nil {
		return nil, err
	}
	if err := t.addPath(ctx, s, j.place != ""); err != nil {
		return nil, err
	}
	t.scaleSimulation(len(t.Meters), ownRuns, ownDuration)
	if t.placesForDelivery() {
		return t.deploy(ctx, limited, s, progress)
	}
	measuring := ctx
	if j.place != "" {
		half, cancel := engine.Share(limited, 2)
		defer cancel()
		if err := t.cover(half, s, progress); err != nil {
			return nil, err
		}
		measuring = finish // what has been placed is worth finishing
	}
	if err := t.measure(measuring, progress); err != nil {
		return nil, err
	}
	return t.plan(ctx, limited, progress)
}

// scaleSimulation fits the simulation to so many meters, in what the user has left open.
func (t *town) scaleSimulation(count int, ownRuns, ownDuration bool) {
	if !ownDuration { // many meters give a steady mean sooner
		const usualPackets, leastPeriods = 1e6, 2
		t.hours = min(t.hours, math.Ceil(max(leastPeriods, usualPackets/float64(count))*t.periodS/3.6)/1000)
	}
	if !ownRuns && count > cityMeters {
		t.runs = 0
		t.notes.Add(text.New("this plan was verified but not simulated, which for so many meters takes minutes: " +
			"to simulate it, set --runs and a longer --time-limit"))
	}
}

// announce reports the start of a stage, and returns the function that reports how far it is.
func announce(progress func(planner.Progress), stage text.Message) func(done float64) {
	progress(planner.Progress{Stage: stage})
	return func(done float64) { progress(planner.Progress{Stage: stage, Done: done}) }
}

// measure works out the losses of the links.
func (t *town) measure(ctx context.Context, progress func(planner.Progress)) (err error) {
	announce(progress, text.New("Measuring the links of %d meters", len(t.Meters)))
	t.network, err = meters.NewNetwork(ctx, t.Problem, t.settings, t.shadowingDB)
	return err
}

// plan runs each method, and reports the first. In a comparison, a later method that is stopped or lacks its solver is
// left out with a warning.
func (t *town) plan(ctx, limited context.Context, progress func(planner.Progress)) (*report.Report, error) {
	var outcomes []outcome
	for _, method := range t.methods() {
		o, err := t.try(ctx, limited, method, progress)
		switch {
		case err == nil:
			outcomes = append(outcomes, o)
		case outcomes == nil || errors.Is(err, guard.ErrFailedCheck):
			return nil, err
		case clock.IsStop(err):
			clock.Mark(ctx)
			t.notes.Add(text.New("the comparison lacks the method %s, which was stopped", string(method)))
		default:
			t.notes.Add(text.New("the comparison lacks the method %s, which failed: %s", string(method), err))
		}
	}
	if len(outcomes) == 1 {
		return t.report(outcomes[0], nil)
	}
	r, err := t.report(outcomes[0], outcomes)
	if err != nil {
		return nil, err
	}
	for _, o := range outcomes {
		variant, err := t.report(o, nil)
		if err != nil {
			return nil, err
		}
		r.Variants = append(r.Variants, variant)
	}
	r.Charts = append([]*report.Chart{t.comparisonChart(outcomes)}, r.Charts...)
	return r, nil
}

// try plans by one method, and simulates the plan. The annealing, the solver and the simulation end with limited, and
// leave half of it to what follows them. The other methods take little time, and end with ctx.
func (t *town) try(ctx, limited context.Context, method meters.Method, progress func(planner.Progress)) (outcome, error) {
	settings := t.settings
	settings.Method = method
	if method == meters.Optimal || method == meters.LP {
		parts := 1
		if t.runs > 0 || len(t.methods()) > 1 {
			parts = 2
		}
		var cancel context.CancelFunc
		ctx, cancel = engine.Share(limited, parts)
		defer cancel()
	}
	title := methodTitle(method)
	var result *meters.Result
	var err error
	if t.deployment != nil && method == t.deployment.Chosen.Method {
		result = t.deployment.Chosen.Result
	} else {
		result, err = t.network.Plan(ctx, settings, announce(progress, text.New("Choosing SF and power: %s", title)))
	}
	if err != nil {
		return outcome{Result: result}, err
	}
	o := outcome{Result: result, beyondRings: t.beyondRings(limited, result)}
	if t.runs == 0 {
		return o, nil
	}
	rules := settings.Rules(t.shadowingDB, int(t.demodulators))
	runs := simulate.Settings{Runs: int(t.runs), DurationS: 3600 * t.hours, Seed: t.Seed()}
	simulating := announce(progress, text.New("Simulating: %s", title))
	o.simulated = t.network.Simulate(limited, settings, result, rules, runs, simulating)
	return o, nil
}

// beyondRings returns the meters that a method of rings leaves out, and whose links ADR finds good enough.
func (t *town) beyondRings(ctx context.Context, result *meters.Result) []int {
	left := unreachableIn(result)
	if left == nil || result.Method != meters.LP && result.Method != meters.Distance {
		return nil
	}
	settings := t.settings
	settings.Method = meters.ADR
	byLinks, err := t.network.Plan(ctx, settings, func(float64) {})
	if err != nil {
		return nil
	}
	return slices.DeleteFunc(left, func(i int) bool { return byLinks.Meters[i].SF == 0 })
}

// Recheck implements planner.Rechecker: the meters get settings for the gateways as they stand, quickly and with no
// simulation.
func (j *job) Recheck(ctx context.Context, s *scene.Scene, edited *report.Report) (*report.Report, error) {
	const quickEffort = 0.1
	ctx, _, release := grace.Split(ctx)
	defer release()
	limited, cancel := engine.Limit(ctx, j.TimeLimit())
	defer cancel()
	j.Effort, j.runs = j.Effort*quickEffort, 0
	if j.method == allMethods {
		j.method = methodOf(edited)
	}
	t, err := j.town(s)
	if err := cmp.Or(err, ctx.Err()); err != nil {
		return nil, err
	}
	if l := edited.Layer(gatewayKind); l != nil {
		installed, pinned := l.Column("installed"), l.Column(scene.PinnedColumn)
		placed := l.Where(func(row int) bool { return !installed.Bool(row) && !pinned.Bool(row) })
		if err := t.addGateways(placed, false); err != nil {
			return nil, err
		}
	}
	if err := t.addPath(ctx, s, j.place != ""); err != nil {
		return nil, err
	}
	t.notes.Add(text.New("the gateways were edited by hand, and the settings chosen quickly with no simulation: " +
		"plan again for the full result"))
	quiet := func(planner.Progress) {}
	if err := t.measure(ctx, quiet); err != nil {
		return nil, err
	}
	return t.plan(ctx, limited, quiet)
}
