package ui

import (
	"context"
	"strings"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/dialog"
	"fyne.io/fyne/v2/widget"

	"alcance/app/linkplan"
	"alcance/app/planner"
	"alcance/app/workspace"
	"alcance/data/report"
	"alcance/text"
)

// inspectLink opens the link inspector, which works the link out again whenever one of its settings changes.
func (w *window) inspectLink(settings map[string]string) {
	inspector, ground := linkplan.Planner(), w.work.State().Scene
	job, err := inspector.Load(settings)
	if err != nil {
		w.showError(err)
		return
	}
	view, table, budget, headline := newChartView(w), container.NewVBox(), container.NewVBox(), heading("")
	cancel := context.CancelFunc(func() {})
	show := func(r *report.Report, err error) {
		replace(table)
		if view.chart = nil; err != nil {
			headline.SetText("")
			replace(budget, w.warning(text.New("%s", w.language.Explain(err))))
		} else {
			headline.SetText(w.language.Say(r.Headline))
			view.chart = r.Charts[0]
			w.fillTable(table, view.chart.Table)
			w.fillBudget(budget, r)
		}
		view.Repaint()
	}
	update := func(string, string) {
		cancel()
		ctx, stop := context.WithCancel(context.Background())
		saved := job.Fields().Save()
		cancel = stop
		go func() {
			var r *report.Report
			err := guarded(func() (err error) { r, err = inspector.Run(ctx, saved, &ground, nil); return err })
			fyne.Do(func() {
				if ctx.Err() == nil {
					show(r, err)
				}
			})
		}()
	}
	f := newForm(w, job.Fields(), update)
	d := dialog.NewCustom(w.language.Say(inspector.Title), w.say("Close"), container.NewBorder(nil, nil,
		wide(leftWidth, container.NewVScroll(container.NewPadded(f.root))), wide(rightWidth, container.NewVScroll(budget)),
		container.NewBorder(headline, table, nil, nil, view)), w)
	d.SetOnClosed(func() { cancel() })
	const border = 40
	d.Resize(w.Canvas().Size().SubtractWidthHeight(border, border))
	d.Show()
	update("", "")
}

func (w *window) fillBudget(box *fyne.Container, r *report.Report) {
	var rows []fyne.CanvasObject
	for _, finding := range r.Findings {
		if label, value, _ := strings.Cut(w.language.Say(finding), ": "); strings.Contains(value, " dB") {
			rows = append(rows, container.NewBorder(nil, nil, nil, widget.NewLabel(value), paragraph(label)))
		} else {
			rows = append(rows, paragraph(w.language.Say(finding)))
		}
	}
	for _, warning := range r.Warnings {
		rows = append(rows, w.warning(warning))
	}
	replace(box, rows...)
}

// mapCoverage adds the coverage map of the plan on show as a plan of its own.
func (w *window) mapCoverage() {
	s := w.work.State()
	if s.Listeners() == nil {
		w.status.tell(w.say("Make a plan first."))
		return
	}
	var coverage *report.Report
	w.perform(text.New("Planning"), func(ctx context.Context, progress func(planner.Progress)) (err error) {
		coverage, err = s.Coverage(ctx, progress)
		return err
	}, func() {
		coverage.Name = w.say("Coverage of %s", s.Plans[s.Current].Name)
		w.addPlan(coverage)
	})
}

func (w *window) useModel(r *report.Report) {
	w.change(func(s *workspace.State) { s.UseModel(string(r.Model)) })
	w.status.tell(w.say("Every planner of this project now uses the calibrated model."))
}
