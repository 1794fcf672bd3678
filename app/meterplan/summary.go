package meterplan

import (
	"encoding/json"
	"slices"

	"alcance/app/planner"
	"alcance/data/report"
	"alcance/data/source"
	"alcance/engine"
	"alcance/engine/meters"
	"alcance/text"
)

type summary struct {
	Meters   int `json:"meters"`
	Gateways int `json:"gateways"`
	// The status and Bound are of what BoundOn names: the number of gateways if the fewest were sought, the share covered
	// if so many were placed for cover, and else the share at the target.
	Bound   float64 `json:"bound"`
	BoundOn string  `json:"bound_on"`
	// SettingsStatus and ShareBound are always of the meters' settings.
	SettingsStatus engine.Status `json:"settings_status"`
	ShareBound     float64       `json:"share_at_target_bound"`
	figures
	deviceSummary
	deploymentSummary
	UnreachableIDs []string     `json:"unreachable_ids"`
	UncoveredIDs   []string     `json:"uncovered_ids,omitempty"`
	OutsideModel   int          `json:"links_outside_model"`
	Input          source.Tally `json:"input"`
	Cost           float64      `json:"cost,omitempty"`
	Comparison     []figures    `json:"comparison,omitempty"`
}

// methodOf returns the method that made a plan.
func methodOf(r *report.Report) meters.Method {
	s := summary{figures: figures{Method: meters.Optimal}}
	_ = json.Unmarshal(r.Summary, &s) // failing that, the usual one
	return s.Method
}

// report describes a plan. compared, if it is one of a comparison, has them all.
func (t *town) report(o outcome, compared []outcome) (*report.Report, error) {
	r := &report.Report{
		Status: string(o.Status), Layers: t.layers(o), Charts: t.charts(o),
		Replaces: []string{"meters"}, Sources: t.sources,
		Materials: t.materials(),
	}
	s := summary{
		Meters: len(t.Meters), Gateways: len(t.gateways), Bound: o.Bound,
		BoundOn: "share_at_target", SettingsStatus: o.Status, ShareBound: o.Bound,
		figures: t.figuresOf(o), deviceSummary: t.deviceSummaryOf(o), UnreachableIDs: []string{},
		OutsideModel: o.Links.Outside(), Input: t.tally, Cost: r.Cost(),
	}
	if p := t.placement; p != nil {
		r.Status, s.Bound, s.BoundOn = string(p.Status), p.Bound, "covered_share"
		if t.placesFewest() {
			s.BoundOn = "gateways"
		}
		s.UncoveredIDs = t.idsOf(p.Short)
	}
	if t.isDeployed(o) {
		t.summariseDeployment(r, &s)
	}
	s.UnreachableIDs = append(s.UnreachableIDs, t.idsOf(unreachableIn(o.Result))...)
	for _, other := range compared {
		s.Comparison = append(s.Comparison, t.figuresOf(other))
	}
	var err error
	if r.Summary, err = json.Marshal(s); err != nil {
		return nil, err
	}
	if o.beyondRings != nil {
		r.Warnings = append(r.Warnings, text.New("meters that the published method's rings of distance leave out, "+
			"though a gateway could serve them by another method: %d (%s)",
			len(o.beyondRings), planner.Named(t.points.IDs, o.beyondRings)))
	}
	if unreachable := o.beyondAll(); len(unreachable) > 0 {
		r.Warnings = append(r.Warnings, t.unreachableWarning(unreachable))
	}
	if o.Stopped || t.placementStopped || t.runs > 0 && s.Runs < int(t.runs) {
		r.Warnings = append(r.Warnings, planner.Stopped())
	}
	r.Warnings = slices.Concat(r.Warnings, o.Warnings, t.figureWarnings(o), t.deviceWarnings(o), t.notes, o.Links.Warnings(t.Path))
	r.Warnings = slices.Concat(t.deploymentWarnings(o), r.Warnings, t.mastWarnings())
	t.describe(r, o, s)
	if t.placement != nil && r.Status == string(engine.Optimal) {
		r.Findings = append(r.Findings,
			text.New("What is proven optimal is the gateways' coverage, not the meters' settings."))
	}
	return r, nil
}

func (t *town) placesFewest() bool {
	count, _ := parsePlace(t.place)
	return count == 0
}

// describe puts the plan into words.
func (t *town) describe(r *report.Report, o outcome, s summary) {
	share := planner.Percent(s.ShareAtTarget)
	gateways := planner.Count(s.Gateways, text.New("1 gateway"), text.New("%d gateways", s.Gateways))
	r.Headline = text.New("With %s, %s of %d meters meet the delivery target", gateways, share, s.Meters)
	if t.target == 0 {
		r.Headline = text.New("With %s, %s of %d meters are heard", gateways, share, s.Meters)
	}
	if s.Meters == 1 {
		r.Headline = planner.Count(o.AtTarget, text.New("With %s, the meter is served", gateways),
			text.New("With %s, the meter is not served", gateways))
	}
	add := func(m text.Message) { r.Findings = append(r.Findings, m) }
	t.describeFigures(add, o, s.figures)
	r.Figures = []report.Figure{
		{Label: text.New("Meters"), Value: text.New("%d", s.Meters)},
		{Label: text.New("Gateways"), Value: text.New("%d", s.Gateways)},
		{Label: text.New("At the target"), Value: share},
		{Label: text.New("Out of reach or unheard"), Value: text.New("%d", s.Unreachable+s.Unheard)},
		{Label: text.New("Energy for a packet"), Value: text.New("%.1f mJ", s.EnergyMJ)},
		{Label: text.New("Simulated delivery"), Value: percentWithin(s.figures)},
	}
	t.addGlance(r, o, s)
	t.AddCost(r, t.unpriced())
	t.describeProof(add)
	t.describeDeployment(add, o)
	t.describeMasts(add)
	describeBound(add, o)
	t.describeDevices(add, o)
	add(text.New("Input: %s.", t.tally.Message()))
}

func (t *town) describeProof(add func(text.Message)) {
	switch p := t.placement; {
	case p == nil:
	case p.Status == engine.Optimal && t.placesFewest():
		add(text.New("No fewer gateways on these poles cover the meters: that is proven."))
	case p.Status == engine.Optimal:
		add(text.New("No choice of so many poles covers more meters: that is proven."))
	case !t.placesFewest() && p.Bound > 0.999: // says nothing
	case !t.placesFewest():
		add(text.New("No choice of so many poles covers more than %s of the meters.", planner.PercentUp(p.Bound)))
	case p.ForDelivery > 0 && (p.Bound < 1.5 || p.ForDelivery == 1):
		add(text.New("The fewest gateways that could cover the meters: %.0f. Added for the delivery target: %d.",
			p.Bound, p.ForDelivery))
	case p.Bound < 1.5: // says nothing
	case p.ForDelivery > 0:
		add(text.New("Covering the meters takes at least %.0f gateways, and %d were added for the delivery target.",
			p.Bound, p.ForDelivery))
	default:
		add(text.New("Covering the meters takes at least %.0f gateways on these poles.", p.Bound))
	}
}
