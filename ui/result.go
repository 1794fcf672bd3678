package ui

import (
	"fmt"
	"slices"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"

	"alcance/app/setting"
	"alcance/app/workspace"
	"alcance/data/report"
	"alcance/text"
)

// The resultPanel says in plain words what the plan on show achieves.
type resultPanel struct {
	w                 *window
	root              fyne.CanvasObject
	top, body, bottom *fyne.Container
	shown             string
}

func newResultPanel(w *window) *resultPanel {
	p := &resultPanel{w: w, top: container.NewVBox(), body: container.NewVBox(), bottom: container.NewGridWithRows(1)}
	p.root = container.NewBorder(p.top, p.bottom, nil, nil, container.NewVScroll(p.body))
	return p
}

// planNames returns a name for each plan that no other has.
func planNames(s *workspace.State) []string {
	names := make([]string, len(s.Plans))
	for i, plan := range s.Plans {
		if names[i] = plan.Name; slices.Contains(names[:i], plan.Name) {
			names[i] = fmt.Sprintf("%s (%d)", plan.Name, i+1)
		}
	}
	return names
}

func (p *resultPanel) show(s *workspace.State) {
	w, plan := p.w, p.w.plan(s)
	key := fmt.Sprintf("%p %q", plan, planNames(s))
	if key == p.shown {
		return
	}
	p.shown = key
	replace(p.top)
	replace(p.bottom)
	if plan == nil {
		replace(p.body, heading(w.say("No plan yet")), paragraph(w.say("Check the settings on the left, then press “Make a plan”.")))
		return
	}
	if w.preview != nil {
		replace(p.top, heading(w.say("Best so far")))
	} else {
		p.showControls(s)
	}
	rows := []fyne.CanvasObject{&widget.Label{
		Text: w.language.Say(plan.Headline), Wrapping: fyne.TextWrapWord, SizeName: theme.SizeNameSubHeadingText, TextStyle: fyne.TextStyle{Bold: true},
	}}
	if plan.Status == report.Invalid {
		rows = append(rows, &widget.Label{Text: w.say("Do not build this plan as it stands."), Wrapping: fyne.TextWrapWord, Importance: widget.DangerImportance})
	}
	if plan.Model != nil {
		rows = append(rows, &widget.Button{Text: w.say("Use in every planner"), Importance: widget.HighImportance, OnTapped: func() { w.useModel(plan) }})
	}
	for _, l := range plan.Layers {
		if len(l.Themes) > 1 {
			rows = append(rows, p.themeSelect(l))
		}
	}
	for _, finding := range plan.Findings {
		rows = append(rows, paragraph(w.language.Say(finding)))
	}
	for _, warning := range plan.Warnings {
		rows = append(rows, w.warning(warning))
	}
	replace(p.body, rows...)
	p.root.Refresh()
}

func (w *window) warning(m text.Message) fyne.CanvasObject {
	words := paragraph(text.Sentence(w.language.Say(m)))
	words.Importance = widget.WarningImportance
	return container.NewBorder(nil, nil, container.NewVBox(container.NewPadded(widget.NewIcon(theme.NewWarningThemedResource(theme.WarningIcon())))), nil, words)
}

func (p *resultPanel) showControls(s *workspace.State) {
	w := p.w
	plans := choose(planNames(s), s.Current, func(i int) {
		w.look(func(s *workspace.State) { s.Current, s.Variant = i, -1 })
	})
	rename := iconButton(theme.DocumentCreateIcon(), func() {
		name := s.Plans[s.Current].Name
		w.askFor(w.say("Rename the plan"), text.Message{}, setting.Fields{{Label: text.New("Name"), Value: setting.Words{To: &name}}}, func() error {
			if name == "" {
				return text.New("a name is needed")
			}
			w.change(func(s *workspace.State) { s.RenamePlan(name) })
			return nil
		})
	})
	remove := iconButton(theme.DeleteIcon(), func() { w.change((*workspace.State).RemovePlan) })
	replace(p.top, container.NewBorder(nil, nil, nil, container.NewHBox(rename, remove), plans))
	replace(p.bottom, widget.NewButtonWithIcon(w.say("Table"), theme.ListIcon(), w.table.toggle),
		widget.NewButtonWithIcon(w.say("Export…"), theme.UploadIcon(), w.askExport))
}

func (p *resultPanel) themeSelect(l *report.Layer) fyne.CanvasObject {
	w := p.w
	titles := make([]string, len(l.Themes))
	for i, t := range l.Themes {
		titles[i] = w.language.Say(t.Title)
	}
	return container.NewBorder(nil, nil, widget.NewLabel(w.say("Colour by")), nil, choose(titles, w.chart.themes[l.Name], func(i int) {
		w.chart.themes[l.Name] = i
		w.refresh()
	}))
}
