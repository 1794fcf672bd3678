package meterplan

import (
	"alcance/app/planner"
	"alcance/data/report"
	"alcance/text"
)

// addGlance gives a report its key figures, and what needs attention.
func (t *town) addGlance(r *report.Report, o outcome, s summary) {
	served := text.New("Meters at the target")
	if t.target == 0 {
		served = text.New("Meters heard")
	}
	r.KeyFigures = []report.Figure{
		{Label: planner.Count(s.Gateways, text.New("Gateway"), text.New("Gateways")), Value: text.New("%d", s.Gateways)},
		{Label: served, Value: planner.Percent(s.ShareAtTarget)},
	}
	if years := s.MedianBatteryYears; years != nil {
		r.KeyFigures = append(r.KeyFigures, report.Figure{Label: text.New("Years of battery, median"), Value: text.New("%.1f", *years)})
	}
	r.KeyFigures = append(r.KeyFigures,
		report.Figure{Label: text.New("Packets delivered, predicted"), Value: planner.Percent(s.PredictedDelivery)})
	r.Concerns = t.meterConcerns(o)
	if remote := t.remoteServed(o); len(remote) > 0 {
		r.Concerns = append(r.Concerns,
			report.Concern{Text: t.remoteAdvice(remote), Layer: meterKind, Rows: remote, Setting: "share"})
	}
	for _, warning := range t.deploymentWarnings(o) {
		planner.Restate(r, warning, report.Concern{Level: report.Fault, Setting: "share"})
	}
	if t.points.Layer.Column(areaColumn) != nil {
		planner.Restate(r, t.unusedAreasWarning(),
			report.Concern{Level: report.Caution, Layer: meterKind, Rows: t.ruralMeters(), Setting: "are-loc"})
	}
	for _, warning := range t.mastWarnings() {
		planner.Restate(r, warning, report.Concern{Level: report.Caution, Layer: gatewayKind, Rows: t.offKnownPoles()})
	}
	if masts := planner.RowsWhere(len(t.gateways), func(i int) bool { return t.mastM(i) > 0 }); len(masts) > 0 {
		t.describeMasts(func(m text.Message) {
			r.Concerns = append(r.Concerns, report.Concern{Text: m, Layer: gatewayKind, Rows: masts})
		})
	}
}

// meterConcerns lists the meters that are not served. That is a fault unless the share asked for allows it.
func (t *town) meterConcerns(o outcome) (concerns []report.Concern) {
	level := report.Fault
	if o.ShareAtTarget() >= t.share-shareRounding {
		level = report.Caution
	}
	if out := unreachableIn(o.Result); len(out) > 0 {
		concerns = append(concerns, report.Concern{
			Level: level, Layer: meterKind, Rows: out, Setting: "place", Restates: t.unreachableWarning(o.beyondAll()),
			Text: planner.Count(len(out), text.New("1 meter is out of every gateway's reach."),
				text.New("%d meters are out of every gateway's reach.", len(out))),
		})
	}
	short := planner.RowsWhere(len(o.Meters), func(i int) bool {
		m := o.Meters[i]
		return m.SF != 0 && (!m.Heard() || m.Delivery < t.target)
	})
	if len(short) > 0 {
		concerns = append(concerns, report.Concern{
			Level: level, Layer: meterKind, Rows: short, Setting: "place",
			Text: planner.Count(len(short), text.New("1 meter in reach misses the delivery target."),
				text.New("%d meters in reach miss the delivery target.", len(short))),
		})
	}
	return concerns
}

func (t *town) unreachableWarning(rows []int) text.Message {
	return text.New("meters that no gateway can serve: %d (%s)", len(rows), planner.Named(t.points.IDs, rows))
}
