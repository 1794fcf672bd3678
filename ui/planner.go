package ui

import (
	"context"
	"maps"
	"slices"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"

	"alcance/app"
	"alcance/app/link"
	"alcance/app/planner"
	"alcance/app/scene"
	"alcance/app/setting"
	"alcance/app/workspace"
	"alcance/data/dem"
	"alcance/data/report"
	"alcance/text"
)

// The plannerPanel is the form of whichever planner is in use, made from its description.
type plannerPanel struct {
	w                    *window
	root                 fyne.CanvasObject
	top, inputs, content *fyne.Container
	scroll               *container.Scroll
	// unlike tells that the form is not as the plan on show was made.
	unlike *fyne.Container
	// front, if set, brings the panel into view.
	front func()
	help  *widget.Label
	run   *widget.Button

	form *form
	job  planner.Job
	// What the form and the inputs were built from.
	name     string
	settings map[string]string
	listed   inputs
	// others is the fold of the inputs that a plan can do without, or nil.
	others *widget.Accordion
}

// inputs is what tells one scene's inputs from another's, for a panel that is rebuilt only when they change.
type inputs struct {
	ground *dem.Raster
	layers []scene.Layer
}

func inputsOf(s *workspace.State) inputs { return inputs{s.Scene.DEM, s.Scene.Layers} }

func (a inputs) equal(b inputs) bool {
	return a.ground == b.ground && slices.EqualFunc(a.layers, b.layers, func(x, y scene.Layer) bool {
		return x.Layer == y.Layer && x.Role == y.Role && x.Hidden == y.Hidden
	})
}

func newPlannerPanel(w *window) *plannerPanel {
	p := &plannerPanel{w: w, top: container.NewVBox(), inputs: container.NewVBox(), content: container.NewVBox()}
	p.help = paragraph("")
	p.help.Importance, p.help.SizeName = widget.LowImportance, theme.SizeNameCaptionText
	p.run = mainButton(w.say("Make a plan"), w.runPlanner)
	p.run.Icon = theme.MediaPlayIcon()
	const helpHeight, runHeight = 58, 38
	unlike := paragraph(w.say("These are not the settings of the plan on show."))
	unlike.Importance, unlike.SizeName = widget.WarningImportance, theme.SizeNameCaptionText
	p.unlike = withTrailing(unlike, container.NewCenter(widget.NewButton(w.say("Show its own"), p.adoptPlan)))
	p.unlike.Hide()
	p.scroll = container.NewVScroll(container.NewPadded(container.NewVBox(p.inputs, widget.NewSeparator(), p.content)))
	bottom := container.NewVBox(widget.NewSeparator(), p.unlike, tall(helpHeight, p.help), tall(runHeight, p.run))
	p.root = container.NewBorder(p.top, bottom, nil, nil, p.scroll)
	return p
}

func (p *plannerPanel) show(s *workspace.State) {
	p.run.Text = p.w.say("Make a plan")
	if p.onlyChecks(s) {
		p.run.Text = p.w.say("Check what is built")
	}
	p.run.Refresh()
	setEnabled(p.run, p.w.task == nil)
	if p.name != s.Planner || !maps.Equal(p.settings, s.Settings[s.Planner]) || !p.listed.equal(inputsOf(s)) {
		p.buildForm(s)
	}
	p.showUnlike(s)
}

func (p *plannerPanel) onlyChecks(s *workspace.State) bool {
	const key = "check"
	return s.Settings[s.Planner][key] == "true" && s.ActivePlanner().InForce(s.Settings[s.Planner], &s.Scene)[key] == "true"
}

// showUnlike says so if the form no longer holds the settings of the plan on show, and offers them back.
func (p *plannerPanel) showUnlike(s *workspace.State) {
	settings, ok := settingsOfPlan(s)
	unlike := ok && p.w.task == nil && s.Plan().Planner == s.Planner && !maps.Equal(settings, s.Settings[s.Planner])
	if unlike != p.unlike.Visible() {
		setShown(p.unlike, unlike)
		p.root.Refresh()
	}
}

// settingsOfPlan returns the settings of the planner that made the plan on show, as they would be with that plan's.
func settingsOfPlan(s *workspace.State) (settings map[string]string, ok bool) {
	plan := s.Plan()
	if plan == nil {
		return nil, false
	}
	all := app.Planners()
	k := slices.IndexFunc(all, func(each planner.Planner) bool { return each.Name == plan.Planner })
	if k < 0 {
		return nil, false
	}
	return all[k].Adopt(s.Settings[plan.Planner], plan.Saved, &s.Scene), true
}

// adoptPlan shows the settings of the plan on show. Undoing brings back those that they replace.
func (p *plannerPanel) adoptPlan() {
	state := p.w.work.State()
	settings, ok := settingsOfPlan(state)
	if !ok {
		return
	}
	name := state.Plan().Planner
	if maps.Equal(settings, state.Settings[name]) {
		p.w.look(func(s *workspace.State) { s.Planner = name })
		return
	}
	p.w.change(func(s *workspace.State) { s.Planner, s.Settings[name] = name, settings })
}

// inForce returns the fields as a run would have them.
func (p *plannerPanel) inForce() setting.Fields {
	s := p.w.work.State()
	active := s.ActivePlanner()
	job, _ := active.Load(active.InForce(s.Settings[s.Planner], &s.Scene)) // the form tells of a bad value
	return job.Fields()
}

// columns returns those of the layers of a role.
func (p *plannerPanel) columns(of setting.ColumnOf) (options []setting.Option) {
	if l := p.w.work.State().Scene.Merged(scene.Role(of)); l != nil {
		for _, name := range l.ColumnNames() {
			options = append(options, setting.Option{Key: name, Label: text.New("%s", name)})
		}
	}
	return options
}

func (p *plannerPanel) plannerSelect(active planner.Planner) fyne.CanvasObject {
	w, all := p.w, app.Planners()
	titles := make([]string, len(all))
	for i, each := range all {
		titles[i] = w.language.Say(each.Title)
	}
	current := slices.IndexFunc(all, func(each planner.Planner) bool { return each.Name == active.Name })
	return choose(titles, current, func(i int) {
		w.look(func(s *workspace.State) { s.Planner = all[i].Name })
	})
}

func (p *plannerPanel) buildForm(s *workspace.State) {
	w, active := p.w, s.ActivePlanner()
	replace(p.top, p.plannerSelect(active))
	wasOpen := p.name == s.Planner && p.form.fold != nil && p.form.fold.Items[0].Open
	job, err := active.Load(s.Settings[s.Planner])
	p.name, p.settings, p.job, p.listed = s.Planner, s.Settings[s.Planner], job, inputsOf(s)
	fields := slices.DeleteFunc(job.Fields(), func(f setting.Field) bool { return f.Key == link.CalibrationKey })
	has := func(input string) bool { return planner.InputsOf(&w.work.State().Scene)(input) }
	around := formContext{inForce: p.inForce, has: has, columns: p.columns, scroll: p.scroll}
	p.form = newFormIn(w, around, fields, func(key, value string) {
		w.work.Amend(func(s *workspace.State) { s.Set(key, value) })
		p.settings = w.work.State().Settings[p.name]
		if p.settings[link.CalibrationKey] != "" { // whose row says whether it is used
			p.buildInputs(w.work.State())
		}
		w.refresh()
	})
	p.buildInputs(s)
	p.form.submit, p.form.explain = w.runPlanner, p.help.SetText
	p.form.blame(err)
	if wasOpen {
		p.form.fold.Open(0)
	}
	p.help.SetText(w.explain(active.About))
	replace(p.content, p.form.root, p.presets(active))
}

// presets offers the user's own named settings, such as those of a radio that is not built in.
func (p *plannerPanel) presets(active planner.Planner) fyne.CanvasObject {
	w := p.w
	saved := map[string]map[string]string{}
	for name, settings := range w.preferences.Presets[p.name] {
		saved[name] = active.Upgrade(settings)
	}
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
		about := text.New("Keep these settings, such as your own radio's, for other projects.")
		w.askForName(w.say("Save a preset"), about, list.Selected, func(name string) { keep(name, p.job.Fields().Save()) })
	})
	remove := iconButton(theme.DeleteIcon(), func() { keep(list.Selected, nil) })
	setEnabled(list, len(names) > 0)
	setEnabled(remove, current >= 0)
	return withTrailing(list, add, remove)
}

func (w *window) runPlanner() {
	s := w.work.State()
	if s.IsEmpty() || !w.planner.form.valid() {
		return
	}
	active, err := app.FindPlanner(s.Planner)
	if err != nil {
		w.showError(err)
		return
	}
	for _, input := range active.Inputs {
		if input.Required && !s.Scene.Has(input.Role) {
			w.showError(text.New("open this first: %s", input.Help))
			return
		}
	}
	w.selection = nil
	w.search(func(ctx context.Context, progress func(planner.Progress)) (*report.Report, error) {
		return active.Run(ctx, active.InForce(s.Settings[s.Planner], &s.Scene), &s.Scene, progress)
	})
}

// addPlan keeps a plan and shows it, under a name that no other has.
func (w *window) addPlan(plan *report.Report) {
	w.change(func(s *workspace.State) {
		plan.Name = s.NameFor(plan, w.language)
		s.AddPlan(plan)
	})
}

// reveal opens the form at a setting. One that is not in the form, such as an input, is among the inputs at the top.
func (p *plannerPanel) reveal(key string) {
	if p.front != nil {
		p.front()
	}
	if p.form.reveal(key) == nil {
		if p.others != nil {
			p.others.Open(0)
		}
		p.scroll.ScrollToTop()
	}
}
