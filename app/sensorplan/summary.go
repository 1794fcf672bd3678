package sensorplan

import (
	"encoding/json"
	"slices"

	"alcance/app/planner"
	"alcance/app/scene"
	"alcance/app/setting"
	"alcance/data/report"
	"alcance/engine"
	"alcance/engine/radio"
	"alcance/engine/sensors"
	"alcance/text"
)

type node struct {
	ID     string  `json:"id"`
	Radio  string  `json:"radio"`
	Parent *string `json:"parent"`
}

type frontPoint struct {
	Covered   int           `json:"covered"`
	CurrentMA float64       `json:"current_ma"`
	BoundMA   float64       `json:"bound_ma"`
	Status    engine.Status `json:"status"`
	Nodes     []node        `json:"nodes"`
}

type radioFigures struct {
	Name      string  `json:"name"`
	RangeM    float64 `json:"range_m"`
	CurrentMA float64 `json:"current_ma"`
	IntervalS float64 `json:"message_interval_s"`
}

type summary struct {
	// Covered, CurrentMA and Bound are of the plan whose features the report has.
	Covered   int            `json:"covered"`
	CurrentMA float64        `json:"current_ma"`
	Bound     float64        `json:"bound"`
	Sites     int            `json:"sites"`
	Targets   int            `json:"targets"`
	Coverable int            `json:"coverable"`
	Radios    []radioFigures `json:"radios"`
	Cost      float64        `json:"cost,omitempty"`
	Front     []frontPoint   `json:"front"`
}

// maxVariantFeatures limits the features of all a front's plans together. Past it, only some can be opened from the chart.
const maxVariantFeatures = 2_000_000

// report describes the chosen plan and the front. With variants, each point of the front gets a report of its own.
func (f *field) report(result *sensors.Result, variants bool) *report.Report {
	verifier := sensors.NewVerifier(&f.Problem)
	r := f.reportOn(result, verifier, result.Chosen, result.Front, result.ChosenBoundMA)
	proven := len(slices.DeleteFunc(slices.Clone(result.Front), func(p sensors.Point) bool { return p.Status() != engine.Optimal }))
	r.Findings = append(r.Findings, text.New("The front has %d plans, from %.3f mA to %.3f mA, and %d of them are proven best.",
		len(result.Front), result.Front[0].CurrentMA, result.Front[len(result.Front)-1].CurrentMA, proven))
	if !setting.IsSet(f.cover) && (proven < len(result.Front) || result.Front[len(result.Front)-1].Covered < result.Coverable) {
		r.Status = string(engine.Feasible) // with no coverage asked for, the status is the whole front's
	}
	opens := slices.Repeat([]int{-1}, len(result.Front))
	for k := 0; k < len(result.Front) && variants; k += len(result.Front)*len(f.Targets)/maxVariantFeatures + 1 {
		opens[k] = len(r.Variants)
		r.Variants = append(r.Variants, f.reportOn(result, verifier, k, result.Front[k:k+1], result.Front[k].BoundMA))
	}
	r.Charts = f.charts(result, opens)
	return r
}

// reportOn describes one point, which has a bound, with so much of the front in its summary.
func (f *field) reportOn(result *sensors.Result, verifier *sensors.Verifier, k int, front []sensors.Point, boundMA float64) *report.Report {
	const messageBytes = 16
	point := result.Front[k]
	point.BoundMA = boundMA
	r := &report.Report{
		Status: string(point.Status()), Layers: f.layers(point, verifier.Covered(point.Nodes)), Replaces: []string{string(scene.Interest)}, Warnings: slices.Clone(f.notes),
		Headline: text.New("%d sensors cover %d of %d points, and draw %.3f mA", len(point.Nodes), point.Covered, len(f.Targets), point.CurrentMA),
		Figures: []report.Figure{
			{Label: text.New("Points covered"), Value: text.New("%d", point.Covered)}, {Label: text.New("Current"), Value: text.New("%.3f mA", point.CurrentMA)},
		},
	}
	s := summary{Covered: point.Covered, CurrentMA: point.CurrentMA, Bound: boundMA, Sites: len(f.Sites), Targets: len(f.Targets), Coverable: result.Coverable}
	var mix []text.Message
	for kind, count := range f.mix(point) {
		each := f.Radios[kind]
		s.Radios = append(s.Radios, radioFigures{each.Name, each.RangeM, planner.Round(each.CurrentMA(), 9), planner.Round(each.IntervalS(messageBytes), 6)})
		r.Materials = append(r.Materials, report.Material{Item: text.New("%s", each.Name), Count: count, UnitPrice: setting.Or(f.price, 0)})
		r.Figures, mix = append(r.Figures, report.Figure{Label: text.New("%s", each.Name), Value: text.New("%d", count)}), append(mix, text.New("%d %s", count, each.Name))
	}
	for _, p := range front {
		s.Front = append(s.Front, frontPoint{p.Covered, p.CurrentMA, p.BoundMA, p.Status(), f.nodesOf(p)})
	}
	s.Cost = r.Cost()
	r.Summary, _ = json.Marshal(s) // its numbers are all finite
	r.Findings = []text.Message{text.New("The radios are %s, with the sink at site %s.", text.List(mix, len(mix)), f.sites.IDs[point.Nodes[0].Site])}
	if point.Status() == engine.Optimal {
		r.Findings = append(r.Findings, text.New("No network covers as many for less current: that is proven."))
	} else {
		r.Findings = append(r.Findings, text.New("No network covers as many for less than %.3f mA.", planner.Round(boundMA-0.0005, 3)))
	}
	planner.AddCost(r)
	if f.path.Path != nil {
		var tally radio.Tally
		for _, n := range point.Nodes[1:] {
			tally.Count(f.path.Path, radio.End{At: f.Sites[n.Site], HeightM: f.heightM}, radio.End{At: f.Sites[point.Nodes[n.Parent].Site], HeightM: f.heightM})
		}
		r.Sources, r.Warnings = f.path.Sources(), append(r.Warnings, tally.Warnings(f.path.Path)...)
		r.Findings = append(r.Findings, text.New("The circles are the datasheet's ranges; the model decides each link and each point."))
	}
	if result.Coverable < len(f.Targets) {
		r.Warnings = append(r.Warnings, f.explain(result.Coverable, result.Stranded))
	}
	if result.Stopped {
		r.Warnings = append(r.Warnings, planner.Stopped())
	}
	return r
}

// mix counts a plan's sensors of each radio.
func (f *field) mix(p sensors.Point) []int {
	counts := make([]int, len(f.Radios))
	for _, n := range p.Nodes {
		counts[n.Radio]++
	}
	return counts
}

func (f *field) nodesOf(p sensors.Point) []node {
	nodes := make([]node, len(p.Nodes))
	for i, n := range p.Nodes {
		if nodes[i] = (node{ID: f.sites.IDs[n.Site], Radio: f.Radios[n.Radio].Name}); n.Parent >= 0 {
			nodes[i].Parent = &nodes[n.Parent].ID
		}
	}
	return nodes
}

// charts shows the front and its mix of radios. opens gives each point's variant, or -1.
func (f *field) charts(result *sensors.Result, opens []int) []*report.Chart {
	front := &report.Chart{Title: text.New("Current against coverage"), XLabel: text.New("Points covered"), YLabel: text.New("Current (mA)"), Series: []report.Series{
		{Label: text.New("Lower bound"), Mark: report.Line, Colour: report.Grey},
		{Label: text.New("Best found"), Mark: report.Points, Colour: report.Orange, Symbol: report.Circle},
		{Label: text.New("Proven best"), Mark: report.Points, Colour: report.Blue, Symbol: report.Diamond},
	}}
	mix := &report.Chart{Title: text.New("Radios along the front"), XLabel: text.New("Points covered"), YLabel: text.New("Sensors")}
	for radio, each := range f.Radios {
		mix.Series = append(mix.Series, report.Series{Label: text.New("%s", each.Name), Mark: report.Line, Colour: report.Distinct(radio), Symbol: symbolOf(radio)})
	}
	for k, p := range result.Front {
		x, found := float64(p.Covered), &front.Series[1]
		if p.Status() == engine.Optimal {
			found = &front.Series[2]
		}
		front.Series[0].Add(x, p.BoundMA)
		found.Add(x, p.CurrentMA)
		found.Opens = append(found.Opens, opens[k])
		for radio, count := range f.mix(p) {
			mix.Series[radio].Add(x, float64(count))
			mix.Series[radio].Opens = append(mix.Series[radio].Opens, opens[k])
		}
	}
	return []*report.Chart{front, mix}
}
