package ui

import (
	"context"
	"fmt"
	"maps"
	"slices"
	"strings"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"

	"alcance/app"
	"alcance/app/planner"
	"alcance/app/scene"
	"alcance/app/setting"
	"alcance/app/workspace"
	"alcance/data/report"
	"alcance/text"
)

// The plannerPanel is the form of whichever planner is in use, made from its description.
type plannerPanel struct {
	w                    *window
	root                 fyne.CanvasObject
	top, inputs, content *fyne.Container
	help                 *widget.Label
	run                  *widget.Button

	form *form
	job  planner.Job
	// What the form and the inputs were built from.
	name     string
	settings map[string]string
	summary  string
}

func newPlannerPanel(w *window) *plannerPanel {
	p := &plannerPanel{w: w, top: container.NewVBox(), inputs: container.NewVBox(), content: container.NewVBox(), help: paragraph("")}
	p.help.Importance, p.help.SizeName = widget.LowImportance, theme.SizeNameCaptionText
	p.run = &widget.Button{Text: w.say("Make a plan"), Icon: theme.MediaPlayIcon(), Importance: widget.HighImportance, OnTapped: w.runPlanner}
	const helpHeight, runHeight = 58, 38
	p.root = container.NewBorder(p.top, container.NewVBox(widget.NewSeparator(), tall(helpHeight, p.help), tall(runHeight, p.run)), nil, nil,
		container.NewVScroll(container.NewPadded(container.NewVBox(p.inputs, widget.NewSeparator(), p.content))))
	return p
}

func (p *plannerPanel) show(s *workspace.State) {
	setEnabled(p.run, p.w.task == nil)
	if p.name != s.Planner || !maps.Equal(p.settings, s.Settings[s.Planner]) {
		p.buildForm(s)
	}
	summary := fmt.Sprintf("%s %p", s.Planner, s.Scene.DEM)
	for _, l := range s.Scene.Layers {
		summary += fmt.Sprintf(" %s %p", l.Role, l.Layer)
	}
	if summary != p.summary {
		p.summary = summary
		p.buildInputs(s)
	}
}

func (p *plannerPanel) buildForm(s *workspace.State) {
	w, active, all := p.w, s.ActivePlanner(), app.Planners()
	titles := make([]string, len(all))
	for i, each := range all {
		titles[i] = w.language.Say(each.Title)
	}
	replace(p.top, choose(titles, slices.IndexFunc(all, func(each planner.Planner) bool { return each.Name == active.Name }), func(i int) {
		w.look(func(s *workspace.State) { s.Planner = all[i].Name })
	}))
	wasOpen := p.name == s.Planner && p.form.fold != nil && p.form.fold.Items[0].Open
	job, err := active.Load(s.Settings[s.Planner])
	p.name, p.settings, p.job = s.Planner, s.Settings[s.Planner], job
	p.form = newForm(w, job.Fields(), func(key, value string) {
		w.work.Amend(func(s *workspace.State) { s.Set(key, value) })
		p.settings = w.work.State().Settings[p.name]
		w.refresh()
	})
	p.form.submit, p.form.explain = w.runPlanner, p.help.SetText
	if p.form.blame(err); wasOpen {
		p.form.fold.Open(0)
	}
	p.help.SetText(text.Sentence(w.language.Say(active.About)))
	replace(p.content, p.form.root, p.presets())
}

// buildInputs lists the inputs that are required or present, and the ground.
func (p *plannerPanel) buildInputs(s *workspace.State) {
	w := p.w
	var rows []fyne.CanvasObject
	row := func(present bool, words string, buttons ...fyne.CanvasObject) {
		icon := theme.NewWarningThemedResource(theme.WarningIcon())
		if present {
			icon = theme.NewSuccessThemedResource(theme.ConfirmIcon())
		}
		rows = append(rows, container.NewBorder(nil, nil, widget.NewIcon(icon), container.NewHBox(buttons...), clipped(words)))
	}
	for _, input := range s.ActivePlanner().Inputs {
		title := input.Role.Info().Title
		if l := s.Scene.Merged(input.Role); l != nil {
			row(true, w.say("%s: %s", title, describeLayer(l)))
		} else if input.Required {
			row(false, w.say("%s: none yet", title), widget.NewButton(w.say("Open…"), func() { w.askOpenAs(input.Role) }))
		}
	}
	if s.Scene.DEM != nil {
		row(true, w.say("%s: %s", text.New("Ground"), s.Scene.DEM.Name))
	} else if slices.Contains(s.ActivePlanner().Roles(), scene.Trail) {
		row(false, w.say("%s: none yet", text.New("Ground")), widget.NewButton(w.say("Open…"), w.askOpen))
		rows = append(rows, widget.NewButtonWithIcon(w.say("Get elevation"), theme.DownloadIcon(), w.getElevation))
	}
	replace(p.inputs, rows...)
}

// presets offers the user's own named settings, such as those of a radio that is not built in.
func (p *plannerPanel) presets() fyne.CanvasObject {
	w := p.w
	saved := w.preferences.Presets[p.name]
	names := slices.Sorted(maps.Keys(saved))
	current := slices.IndexFunc(names, func(name string) bool { return maps.Equal(saved[name], p.job.Fields().Save()) })
	list := choose(names, current, func(i int) {
		w.change(func(s *workspace.State) { s.Settings[s.Planner] = saved[names[i]] })
	})
	list.PlaceHolder = w.say("My presets")
	keep := func(name string, settings map[string]string) {
		w.preferences.SetPreset(p.name, name, settings)
		w.savePreferences()
		p.buildForm(w.work.State())
	}
	add := iconButton(theme.DocumentSaveIcon(), func() {
		name := list.Selected
		w.askFor(w.say("Save a preset"), text.New("Keep these settings, such as your own radio's, for other projects."),
			setting.Fields{{Label: text.New("Name"), Value: setting.Words{To: &name}}}, func() error {
				if name == "" {
					return text.New("a name is needed")
				}
				keep(name, p.job.Fields().Save())
				return nil
			})
	})
	remove := iconButton(theme.DeleteIcon(), func() { keep(list.Selected, nil) })
	setEnabled(list, len(names) > 0)
	setEnabled(remove, current >= 0)
	return container.NewBorder(nil, nil, nil, container.NewHBox(add, remove), list)
}

func (w *window) runPlanner() {
	s := w.work.State()
	if s.IsEmpty() || !w.planner.form.valid() {
		return
	}
	active := s.ActivePlanner()
	for _, input := range active.Inputs {
		if input.Required && !s.Scene.Has(input.Role) {
			w.showError(text.New("open this first: %s", input.Help))
			return
		}
	}
	var plan *report.Report
	w.selection = nil
	w.perform(text.New("Planning"), func(ctx context.Context, progress func(planner.Progress)) (err error) {
		plan, err = active.Run(ctx, s.Settings[s.Planner], &s.Scene, progress)
		return err
	}, func() { w.addPlan(plan) })
}

func (w *window) addPlan(plan *report.Report) {
	w.change(func(s *workspace.State) {
		for n := len(s.Plans) + 1; plan.Name == "" || slices.ContainsFunc(s.Plans, func(r *report.Report) bool { return strings.EqualFold(r.Name, plan.Name) }); n++ {
			plan.Name = w.say("Plan %d", n)
		}
		s.AddPlan(plan)
	})
}
