package ui

import (
	"fmt"
	"slices"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"

	"alcance/app/workspace"
	"alcance/data/report"
	"alcance/text"
)

// The resultPanel says in plain words what the plan on show achieves.
type resultPanel struct {
	w                 *window
	root              fyne.CanvasObject
	top, body, bottom *fyne.Container
	scroll            *container.Scroll
	advice            *widget.Label // on how to get a plan, while there is none
	// What the panel was built from; names is nil until it has been.
	plan  *report.Report
	names []string
	// unfolded tells that the details are on show.
	unfolded bool
}

func newResultPanel(w *window) *resultPanel {
	p := &resultPanel{w: w, top: container.NewVBox(), body: container.NewVBox(), bottom: container.NewGridWithRows(1)}
	p.advice = paragraph(w.say("Check the settings on the left, then press “Make a plan”."))
	p.scroll = container.NewVScroll(p.body)
	p.root = container.NewBorder(p.top, p.bottom, nil, nil, p.scroll)
	return p
}

// planNames returns a name for each plan that no other has.
func planNames(s *workspace.State) []string {
	names := make([]string, len(s.Plans))
	for i, plan := range s.Plans {
		names[i] = plan.Name
		if slices.Contains(names[:i], plan.Name) {
			names[i] = fmt.Sprintf("%s (%d)", plan.Name, i+1)
		}
	}
	return names
}

func (p *resultPanel) show(s *workspace.State) {
	w, plan := p.w, p.w.plan(s)
	names := planNames(s)
	if idle := w.task == nil; idle != p.advice.Visible() {
		setShown(p.advice, idle)
		p.body.Refresh()
	}
	if p.names != nil && plan == p.plan && slices.Equal(names, p.names) {
		return
	}
	p.plan, p.names = plan, names
	replace(p.top)
	replace(p.bottom)
	if plan == nil {
		replace(p.body, heading(w.say("No plan yet")), p.advice)
		return
	}
	if w.preview != nil {
		replace(p.top, heading(w.say("Best so far")))
	} else {
		p.showControls(s)
	}
	replace(p.body, p.rows(plan)...)
	if w.preview == nil {
		p.scroll.ScrollToTop()
	}
	p.root.Refresh()
}

func (p *resultPanel) rows(plan *report.Report) []fyne.CanvasObject {
	w := p.w
	g := plan.Glance()
	opening := []fyne.CanvasObject{paragraph(w.language.Say(plan.Headline))}
	if w.preview == nil || g.Level == report.Fault { // a search that goes on is not "done"
		opening = slices.Insert(opening, 0, w.verdict(g))
	}
	rows := []fyne.CanvasObject{snug(opening...), w.keyFigures(g.Figures)}
	if plan.Model != nil {
		rows = append(rows, mainButton(w.say("Use in every planner"), func() { w.useModel(plan) }))
	}
	if len(g.Attention) > 0 {
		rows = append(rows, widget.NewSeparator(), heading(w.say("Needs attention")))
	}
	for _, c := range g.Attention {
		// The inspector takes the lower half of the panel, and must not hide the button that leads to the next place.
		k := len(rows)
		rows = append(rows, w.concern(plan, c, func() { p.scroll.ScrollToOffset(rows[k].Position()) }))
	}
	rows = append(rows, widget.NewSeparator())
	for _, l := range plan.Layers {
		if len(l.Themes) > 1 {
			rows = append(rows, p.themeSelect(l))
		}
	}
	if len(g.Details) > 0 {
		rows = append(rows, p.details(g.Details)...)
	}
	return rows
}

// details returns sentences under a button that unfolds them. They stay unfolded from one plan to the next.
func (p *resultPanel) details(sentences []text.Message) []fyne.CanvasObject {
	list := container.NewVBox()
	for _, m := range sentences {
		list.Add(paragraph(p.w.explain(m)))
	}
	fold := &widget.Button{Text: p.w.say("Details"), Importance: widget.LowImportance, Alignment: widget.ButtonAlignLeading}
	update := func() {
		icon := theme.MenuExpandIcon()
		if p.unfolded {
			icon = theme.MenuDropDownIcon()
		}
		fold.SetIcon(icon)
		setShown(list, p.unfolded)
	}
	fold.OnTapped = func() {
		p.unfolded = !p.unfolded
		update()
		p.root.Refresh()
	}
	update()
	return []fyne.CanvasObject{fold, list}
}

func (w *window) warning(m text.Message) fyne.CanvasObject {
	words := paragraph(w.explain(m))
	words.Importance = widget.WarningImportance
	return besideIcon(iconOf(report.Caution), words)
}

func (p *resultPanel) showControls(s *workspace.State) {
	w := p.w
	plans := choose(planNames(s), s.Current, func(i int) {
		w.look(func(s *workspace.State) { s.Current, s.Variant = i, -1 })
		w.planner.adoptPlan()
	})
	rename := iconButton(theme.DocumentCreateIcon(), func() {
		w.askForName(w.say("Rename the plan"), text.Message{}, s.Plans[s.Current].Name, func(name string) {
			w.change(func(s *workspace.State) { s.RenamePlan(name) })
		})
	})
	remove := iconButton(theme.DeleteIcon(), func() { w.change((*workspace.State).RemovePlan) })
	replace(p.top, withTrailing(plans, rename, remove))
	replace(p.bottom, widget.NewButtonWithIcon(w.say("Table"), theme.ListIcon(), w.table.toggle),
		widget.NewButtonWithIcon(w.say("Export…"), theme.UploadIcon(), w.askExport))
}

func (p *resultPanel) themeSelect(l *report.Layer) fyne.CanvasObject {
	w := p.w
	titles := make([]string, len(l.Themes))
	for i, t := range l.Themes {
		titles[i] = w.language.Say(t.Title)
	}
	look := w.chart.lookOf(l)
	list := choose(titles, look.theme, func(i int) {
		look.theme = i
		w.refresh()
	})
	return container.NewBorder(nil, nil, widget.NewLabel(w.say("Colour by")), nil, list)
}
