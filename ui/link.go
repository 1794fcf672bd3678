package ui

import (
	"context"
	"encoding/json"
	"slices"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/dialog"
	"fyne.io/fyne/v2/widget"

	"alcance/app/linkplan"
	"alcance/app/planner"
	"alcance/app/scene"
	"alcance/app/workspace"
	"alcance/data/report"
	"alcance/text"
)

// A linkInspector works a link out again whenever one of its settings changes.
type linkInspector struct {
	w      *window
	job    planner.Job
	ground scene.Scene
	// cancel stops the latest run, whose result is then not shown.
	cancel context.CancelFunc

	headline                *widget.Label
	profile                 *chartView
	margins, budget, middle *fyne.Container
}

// inspectLink opens the link inspector.
func (w *window) inspectLink(settings map[string]string) {
	job, err := linkplan.Planner().Load(settings)
	if err != nil {
		w.showError(err)
		return
	}
	n := &linkInspector{
		w: w, job: job, ground: w.work.State().Scene, cancel: func() {},
		headline: heading(""), profile: newChartView(w), margins: container.NewVBox(), budget: container.NewVBox(),
	}
	n.headline.Truncation, n.headline.Wrapping = fyne.TextTruncateOff, fyne.TextWrapWord
	ofPairs := func(l scene.Layer) bool { return l.Role == scene.Survey || l.Role == scene.Gateways }
	n.ground.Layers = slices.DeleteFunc(slices.Clone(n.ground.Layers), ofPairs) // their warnings are not this link's
	f := newForm(w, job.Fields(), func(string, string) { n.update() })
	left := wide(leftWidth, container.NewVScroll(container.NewPadded(f.root)))
	right := wide(rightWidth, container.NewVScroll(n.budget))
	n.middle = container.NewBorder(n.headline, n.margins, nil, nil, n.profile)
	title := w.language.Say(linkplan.Planner().Title)
	d := dialog.NewCustom(title, w.say("Close"), container.NewBorder(nil, nil, left, right, n.middle), w)
	d.SetOnClosed(func() { n.cancel() })
	const border = 40
	d.Resize(w.Canvas().Size().SubtractWidthHeight(border, border))
	d.Show()
	n.update()
}

func (n *linkInspector) update() {
	n.cancel()
	ctx, cancel := context.WithCancel(context.Background())
	n.cancel = cancel
	saved := linkplan.Planner().InForce(n.job.Fields().Save(), &n.ground)
	var r *report.Report
	background(func() (err error) {
		r, err = linkplan.Planner().Run(ctx, saved, &n.ground, nil)
		return err
	}, func(err error) {
		if ctx.Err() == nil {
			n.show(r, err)
		}
	})
}

func (n *linkInspector) show(r *report.Report, err error) {
	defer n.profile.Repaint()
	defer n.middle.Refresh() // the headline may take another line
	replace(n.margins)
	if err != nil {
		n.profile.chart = nil
		n.headline.SetText("")
		replace(n.budget, n.w.warning(text.New("%s", err)))
		return
	}
	n.profile.chart = r.Charts[0]
	var verdict struct{ Holds *bool }
	n.headline.Importance = widget.MediumImportance
	if json.Unmarshal(r.Summary, &verdict) == nil && verdict.Holds != nil && !*verdict.Holds {
		n.headline.Importance = widget.DangerImportance
	}
	n.headline.SetText(n.w.language.Say(r.Headline))
	n.w.fillTable(n.margins, r.Charts[0].Table)
	replace(n.budget, n.w.budgetRows(r)...)
}

// budgetRows sets a link's figures in two columns, and then the findings after those that word the figures.
func (w *window) budgetRows(r *report.Report) []fyne.CanvasObject {
	var rows []fyne.CanvasObject
	for _, figure := range r.Figures {
		label, value := paragraph(w.language.Say(figure.Label)), widget.NewLabel(w.language.Say(figure.Value))
		rows = append(rows, withTrailing(label, value))
	}
	for _, finding := range r.Findings[len(r.Figures):] {
		rows = append(rows, paragraph(w.language.Say(finding)))
	}
	for _, warning := range r.Warnings {
		rows = append(rows, w.warning(warning))
	}
	return rows
}

// mapCoverage adds the coverage map of the plan on show as a plan of its own.
func (w *window) mapCoverage() {
	s := w.work.State()
	if s.Listeners() == nil {
		w.status.tell(w.say("Make a plan first."))
		return
	}
	name := w.say("Coverage of %s", s.Plans[s.Current].Name)
	w.search(func(ctx context.Context, progress func(planner.Progress)) (*report.Report, error) {
		coverage, err := s.Coverage(ctx, progress)
		if err == nil {
			coverage.Name = name
		}
		return coverage, err
	})
}

func (w *window) useModel(r *report.Report) {
	w.change(func(s *workspace.State) { s.UseModel(string(r.Model)) })
	w.status.tell(w.say("Every planner of this project now uses the calibrated model."))
}
