package meterplan

import (
	"cmp"
	"context"
	"slices"
	"time"

	"alcance/app/planner"
	"alcance/app/scene"
	"alcance/app/setting"
	"alcance/data/report"
	"alcance/engine"
	"alcance/engine/meters"
	"alcance/internal/clock"
	"alcance/text"
)

// deploymentSummary is the part of the summary that a placement for delivery has.
type deploymentSummary struct {
	// Baseline is k-medians with as many gateways, and ByGateways, for auto, the numbers of gateways that were planned.
	Baseline   *layoutFigures  `json:"baseline,omitempty"`
	ByGateways []layoutFigures `json:"by_gateways,omitempty"`
	// ShareReached is, for auto, whether the share asked for meets the target.
	ShareReached *bool    `json:"share_reached,omitempty"`
	LoneIDs      []string `json:"lone_ids,omitempty"`
}

type layoutFigures struct {
	Gateways      int     `json:"gateways"`
	ShareAtTarget float64 `json:"share_at_target"`
	EnergyMJ      float64 `json:"energy_mj_per_packet"`
	Masts         int     `json:"masts"`
	Cost          float64 `json:"cost,omitempty"`
}

// placesForDelivery reports whether gateways are placed for the meters at the target, and not for cover.
func (j *job) placesForDelivery() bool {
	return j.place != "" && !setting.IsSet(j.rangeM) && j.need == 1 && !j.methods()[0].IsPublished()
}

// isDeployed reports whether a plan is the one that the placement was chosen by.
func (t *town) isDeployed(o outcome) bool {
	return t.deployment != nil && o.Result == t.deployment.Chosen.Result
}

// deploy places gateways for delivery and reports the plan, with those of other numbers of gateways as variants.
func (t *town) deploy(ctx, limited context.Context, s *scene.Scene, progress func(planner.Progress)) (*report.Report, error) {
	candidates, err := t.candidates(s)
	if err != nil {
		return nil, err
	}
	placing := limited
	if deadline, timed := limited.Deadline(); timed && (t.runs > 0 || len(t.methods()) > 1) {
		var cancel context.CancelFunc
		placing, cancel = context.WithTimeout(limited, time.Until(deadline)/4*3)
		defer cancel()
	}
	count, _ := parsePlace(t.place)
	settings := t.settings
	settings.Method = t.methods()[0]
	goal := meters.Goal{Poles: candidates, Count: count, Share: t.share, ShadowingDB: t.shadowingDB}
	d, err := meters.Deploy(placing, t.Problem, settings, goal, func(stage text.Message) { announce(progress, stage) })
	if err != nil {
		return nil, err
	}
	chosen := t.with(d.Chosen)
	chosen.deployment, chosen.placementStopped = d, clock.Stopped(placing)
	r, err := chosen.plan(ctx, limited, progress)
	if err != nil || d.Others == nil {
		return r, err
	}
	return r, chosen.addOthers(ctx, r)
}

// with returns a copy of the town that has the given gateways, and those of a layout.
func (t *town) with(l *meters.Layout) *town {
	other, given := *t, len(l.Network.Gateways)-len(l.Poles)
	other.Gateways, other.gateways, other.notes = t.Gateways[:given], t.gateways[:given], slices.Clone(t.notes)
	other.deployment, other.network = nil, l.Network
	other.addOnPoles(l.Poles)
	return &other
}

// layouts returns the numbers of gateways that were planned, rising.
func (t *town) layouts() []*meters.Layout {
	layouts := append(slices.Clone(t.deployment.Others), t.deployment.Chosen)
	slices.SortFunc(layouts, func(a, b *meters.Layout) int { return cmp.Compare(len(a.Poles), len(b.Poles)) })
	return layouts
}

func (t *town) layoutFiguresOf(l *meters.Layout) layoutFigures {
	other := t.with(l)
	bill := report.Report{Materials: other.materials()}
	return layoutFigures{len(other.gateways), l.ShareAtTarget(), l.EnergyMJ, len(other.mastsM()), bill.Cost()}
}

// addOthers adds to a report the plans with other numbers of gateways, and the charts that open them.
func (t *town) addOthers(ctx context.Context, r *report.Report) error {
	var points []layoutFigures
	var opens []int
	for _, l := range t.layouts() {
		variant := new(*r)
		variant.Variants, variant.Warnings, variant.Sources = nil, slices.Clone(r.Warnings), slices.Clone(r.Sources)
		variant.Charts = slices.DeleteFunc(slices.Clone(r.Charts), (*report.Chart).Opens)
		if l != t.deployment.Chosen {
			if clock.Stopped(ctx) {
				continue
			}
			job, other := *t.job, t.with(l)
			job.runs, other.job = 0, &job
			other.notes.Add(text.New("this is a quick plan with no simulation: for the full result, "+
				"plan again with %d as the gateways to place", len(other.gateways)))
			var err error
			if variant, err = other.report(outcome{Result: l.Result}, nil); err != nil {
				return err
			}
			variant.Status = string(engine.Feasible) // whatever is proven of its settings, nothing is of its poles
		}
		points, opens = append(points, t.layoutFiguresOf(l)), append(opens, len(r.Variants))
		r.Variants = append(r.Variants, variant)
	}
	r.Charts = append(t.countCharts(points, opens, r.Money), r.Charts...)
	return nil
}

// summariseDeployment sets the status and the bound. With a number of gateways the plan is never called optimal, since
// nothing proves its energy the least.
func (t *town) summariseDeployment(r *report.Report, s *summary) {
	d := t.deployment
	r.Status, s.Bound = string(engine.Feasible), float64(d.MostMet)/float64(len(t.Meters))
	if d.Baseline != nil {
		s.Baseline = new(t.layoutFiguresOf(d.Baseline))
	}
	s.LoneIDs, s.UncoveredIDs = t.idsOf(d.Lone), t.idsOf(unreachableIn(d.Chosen.Result))
	if !t.placesFewest() {
		return
	}
	s.ShareReached = new(t.reachesShare())
	for _, l := range t.layouts() {
		s.ByGateways = append(s.ByGateways, t.layoutFiguresOf(l))
	}
	if d.Chosen.AtTarget >= d.Wanted {
		s.Bound, s.BoundOn = float64(d.Fewest), "gateways"
		if d.Fewest == len(t.gateways) {
			r.Status = string(engine.Optimal)
		}
	}
}

// shareRounding is how far a share may fall below another that it equals.
const shareRounding = 1e-12

func (t *town) reachesShare() bool {
	return t.deployment.Chosen.ShareAtTarget() >= t.share-shareRounding
}

func (t *town) idsOf(rows []int) (ids []string) {
	for _, i := range rows {
		ids = append(ids, t.points.IDs[i])
	}
	return ids
}

func unreachableIn(r *meters.Result) []int {
	return planner.RowsWhere(len(r.Meters), func(i int) bool { return r.Meters[i].SF == 0 })
}

func exactPercent(share float64) text.Message {
	return text.New("%s%%", text.Number(planner.Round(100*share, 4)))
}

// deploymentWarnings says why the share was not reached.
func (t *town) deploymentWarnings(o outcome) (warnings []text.Message) {
	if !t.isDeployed(o) || !t.placesFewest() || t.reachesShare() {
		return nil
	}
	d, share := t.deployment, exactPercent(t.share)
	if d.Wanted == len(t.Meters)-len(d.Beyond) && d.Beyond != nil {
		warnings = append(warnings, text.New("%s of the meters cannot be served, since some are out of every pole's reach: "+
			"%d (%s); add poles near them, raise the gateways or lower the share",
			share, len(d.Beyond), planner.Named(t.points.IDs, d.Beyond)))
	}
	if d.Chosen.AtTarget < d.Wanted && !t.placementStopped {
		warnings = append(warnings, text.New("no plan was found that brings %s of the meters to the target, since more "+
			"gateways stopped helping: add poles, send less often, or lower the target or the share", share))
	}
	if d.Chosen.AtTarget < d.Wanted && t.placementStopped {
		warnings = append(warnings, text.New("the search ended before %s of the meters met the target", share))
	}
	return warnings
}

func (t *town) describeDeployment(add func(text.Message), o outcome) {
	if !t.isDeployed(o) {
		return
	}
	d := t.deployment
	switch forFewest := t.placesFewest() && o.AtTarget >= d.Wanted; {
	case forFewest && d.Fewest == len(t.gateways):
		add(text.New("No fewer gateways on these poles bring %d meters to the target: that is proven, "+
			"but not that these poles or settings are the best.", d.Wanted))
	case forFewest:
		add(text.New("These are the fewest gateways found that bring %d meters to the target; the proven least is %d.",
			d.Wanted, d.Fewest))
	case o.AtTarget == d.MostMet && d.MostMet < len(t.Meters):
		add(text.New("No choice of so many poles brings more meters to the target: that is proven."))
	case float64(d.MostMet) < 0.999*float64(len(t.Meters)):
		add(text.New("No choice of so many poles brings more than %s of the meters to the target.",
			planner.PercentUp(float64(d.MostMet)/float64(len(t.Meters)))))
	}
	switch b := d.Baseline; {
	case b == nil:
	case slices.Equal(b.Poles, d.Chosen.Poles):
		add(text.New("These are the poles of the baseline, k-medians: none were found that do better."))
	default:
		add(text.New("The baseline, as many poles chosen by k-medians, brings %s to the target for %.1f mJ a packet. "+
			"Meters that this plan gains on it: %d.", planner.Percent(b.ShareAtTarget()), b.EnergyMJ, o.AtTarget-b.AtTarget))
	}
	left := slices.DeleteFunc(slices.Clone(d.Lone), func(i int) bool { return o.Meters[i].SF != 0 })
	if len(left) > 0 {
		add(text.New("Meters left out that would each need a gateway of their own, or nearly: %d (%s).",
			len(left), planner.Named(t.points.IDs, left)))
	}
	if served := t.remoteServed(o); len(served) > 0 {
		add(t.remoteAdvice(served))
	}
}

// remoteServed returns the lone meters that a plan of the fewest gateways goes out of its way to serve: none, if
// it would reach its share without them.
func (t *town) remoteServed(o outcome) []int {
	if !t.isDeployed(o) || !t.placesFewest() {
		return nil
	}
	served := slices.DeleteFunc(slices.Clone(t.deployment.Lone), func(i int) bool { return o.Meters[i].SF == 0 })
	if o.AtTarget-len(served) >= t.deployment.Wanted {
		return nil
	}
	return served
}

func (t *town) remoteAdvice(rows []int) text.Message {
	return text.New("Remote meters for which a gateway was added or moved: %d (%s). A lower share may save gateways.",
		len(rows), planner.Named(t.points.IDs, rows))
}
