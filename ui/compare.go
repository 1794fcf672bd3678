package ui

import (
	"slices"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/widget"
	"github.com/paulmach/orb"

	"alcance/app"
	"alcance/app/workspace"
	"alcance/data/report"
	"alcance/ui/mapview"
)

// A planMap is a second map, of one plan, with no tools, base map or legend.
type planMap struct {
	*mapview.Map
	w      *window
	root   fyne.CanvasObject
	fitted *workspace.Workspace
	extent orb.Bound
}

func newPlanMap(w *window) *planMap {
	p := &planMap{w: w}
	p.Map, p.root = mapview.New()
	return p
}

func (p *planMap) show(s *workspace.State, plan *report.Report) {
	c := p.w.chart.content(s, plan)
	c.Loader, c.Credits, c.NoLegend = nil, nil, true
	p.SetContent(c)
	if extent, ok := s.Extent(); ok && (p.fitted != p.w.work || !extent.Intersects(p.extent)) {
		p.fitted, p.extent = p.w.work, extent
		p.Fit(extent)
	}
}

// The comparePanel sets two plans side by side: their maps, which move together, their figures, and the settings in
// which they differ.
type comparePanel struct {
	w            *window
	root         fyne.CanvasObject
	top, figures *fyne.Container
	body         fyne.CanvasObject
	maps         [2]*planMap
	chosen       [2]int
	plans        int // how many there were when they were chosen
}

func newComparePanel(w *window) *comparePanel {
	p := &comparePanel{w: w, top: container.NewGridWithRows(1), figures: container.NewGridWithColumns(3), maps: [2]*planMap{newPlanMap(w), newPlanMap(w)}}
	p.maps[0].OnView, p.maps[1].OnView = p.maps[1].SetView, p.maps[0].SetView
	const figuresHeight = 220
	p.body = container.NewBorder(nil, tall(figuresHeight, container.NewVScroll(p.figures)), nil, nil, container.NewGridWithRows(1, p.maps[0].root, p.maps[1].root))
	p.root = container.NewBorder(p.top, nil, nil, nil, p.body)
	return p
}

func (p *comparePanel) show(s *workspace.State) {
	w := p.w
	if !w.showing(p.root) {
		return
	}
	if setShown(p.body, len(s.Plans) > 1); len(s.Plans) < 2 {
		replace(p.top, widget.NewLabel(w.say("Make two plans to compare them. Each one that you make is kept.")))
		return
	}
	if p.plans != len(s.Plans) {
		p.plans, p.chosen = len(s.Plans), [2]int{len(s.Plans) - 2, len(s.Plans) - 1}
	}
	var lists []fyne.CanvasObject
	for side, k := range p.chosen {
		p.maps[side].show(s, s.Plans[k])
		lists = append(lists, choose(planNames(s), k, func(i int) {
			p.chosen[side] = i
			w.refresh()
		}))
	}
	replace(p.top, lists...)
	replace(p.figures, p.rows(s.Plans[p.chosen[0]], s.Plans[p.chosen[1]])...)
	p.root.Refresh()
}

func (p *comparePanel) rows(a, b *report.Report) []fyne.CanvasObject {
	w := p.w
	var labels []string
	values := [2]map[string]string{{}, {}}
	note := func(side int, label, value string) {
		if values[side][label] = value; !slices.Contains(labels, label) {
			labels = append(labels, label)
		}
	}
	for side, plan := range []*report.Report{a, b} {
		for _, figure := range plan.Figures {
			note(side, w.language.Say(figure.Label), w.language.Say(figure.Value))
		}
	}
	for side, plan := range []*report.Report{a, b} {
		for _, figure := range app.PlannerNamed(plan.Planner).Describe(plan.Saved, func(key string) bool { return a.Planner == b.Planner && a.Saved[key] != b.Saved[key] }) {
			note(side, w.language.Say(figure.Label), w.language.Say(figure.Value))
		}
	}
	cells := []fyne.CanvasObject{heading(""), heading(a.Name), heading(b.Name)}
	for _, label := range labels {
		cells = append(cells, clipped(label), clipped(values[0][label]), clipped(values[1][label]))
	}
	return cells
}
