package ui

import (
	"cmp"
	"path/filepath"
	"runtime"
	"strings"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/lang"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"

	"alcance/app/workspace"
	"alcance/data/report"
	"alcance/text"
	"alcance/ui/internal/system"
)

// A window shows one workspace. Every change goes through the workspace and ends in refresh, which brings each part
// up to date with the state. All of it runs on Fyne's thread.
type window struct {
	fyne.Window
	app         fyne.App
	preferences *workspace.Preferences
	language    text.Language

	work      *workspace.Workspace
	autosave  *workspace.Autosave
	discarded bool     // the user chose to quit without saving
	folder    string   // where the last file was
	recent    []string // the files last opened or saved that are still there
	base      baseMap

	// preview is the best plan of the run under way, and selection the feature being inspected; either may be nil.
	preview   *report.Report
	selection *workspace.Pick
	task      *task
	faults    map[string]bool // those that have been shown

	parts   []part
	chart   *mapPanel
	planner *plannerPanel
	table   *tablePanel
	views   *container.AppTabs
	status  *statusBar
}

// A part is a piece of the window that follows the state.
type part interface{ show(*workspace.State) }

// The widths of the side panels.
const leftWidth, rightWidth = 290, 300

func newWindow(a fyne.App, preferences *workspace.Preferences) *window {
	w := &window{
		Window: a.NewWindow("Alcance"), app: a, preferences: preferences, faults: map[string]bool{},
		work: workspace.New(workspace.Empty(), ""), autosave: workspace.NewAutosave(),
	}
	w.SetMaster()
	w.SetCloseIntercept(w.quit)
	w.SetOnDropped(func(_ fyne.Position, items []fyne.URI) {
		paths := make([]string, len(items))
		for i, item := range items {
			paths[i] = item.Path()
		}
		w.open(paths)
	})
	w.build()
	w.findRecent()
	w.Resize(fyne.NewSize(1300, 700))
	return w
}

// start does what needs the window to be up.
func (w *window) start() {
	w.app.Settings().AddListener(func(fyne.Settings) { w.refresh() })
	w.withNative(w.watchKeys)
	w.withNative(fitScreen)
	w.useBaseMap(w.preferences.BaseMap)
	go w.keepAutosaving()
}

func (w *window) quit() {
	w.unlessUnsaved(func() {
		w.discarded = true
		w.Close()
	})
}

// finish tidies up after the window has closed.
func (w *window) finish() {
	if w.task != nil {
		w.task.abandon()
	}
	w.work.StopChecks()
	if w.work.Dirty() && !w.discarded { // closed by a signal, with no chance to ask
		_ = w.autosave.Update(w.work)() // there is no window left to report to
		return
	}
	w.autosave.Close()
}

// say returns a message in the user's language.
func (w *window) say(format string, values ...any) string { return w.language.Sayf(format, values...) }

// build makes everything in the window, in the preferred language and theme.
func (w *window) build() {
	w.language = languageOf(w.preferences)
	w.app.Settings().SetTheme(compactTheme{theme.DefaultTheme(), w.preferences.Theme})
	old := w.chart
	w.status, w.chart, w.planner, w.table = newStatusBar(w), newMapPanel(w), newPlannerPanel(w), newTablePanel(w)
	if old != nil && old.View().Width > 0 {
		w.chart.SetView(old.View())
	}
	layers, result, inspector := newLayersPanel(w), newResultPanel(w), newInspector(w)
	charts, cubes, compare := newChartsPanel(w), newCubesPanel(w), newComparePanel(w)
	w.views = container.NewAppTabs(
		container.NewTabItem(w.say("Map"), container.NewBorder(w.chart.toolbar, w.table.root, nil, nil, w.chart.root)),
		container.NewTabItem(w.say("Charts"), charts.root),
		container.NewTabItem(w.say("3D cubes"), cubes.root),
		container.NewTabItem(w.say("Compare"), compare.root),
	)
	w.views.OnSelected = func(*container.TabItem) { w.refresh() }
	panels := container.NewAppTabs(
		container.NewTabItem(w.say("Plan"), w.planner.root), container.NewTabItem(w.say("Layers"), layers.root))
	w.planner.front = func() { panels.SelectIndex(0) }
	left := wide(leftWidth, panels)
	right := wide(rightWidth, container.NewBorder(nil, inspector.root, nil, nil, result.root))
	desk := container.NewBorder(nil, nil,
		container.NewHBox(left, widget.NewSeparator()), container.NewHBox(widget.NewSeparator(), right), w.views)
	start, notice := newStartScreen(w, desk), newCheckNotice(w)
	w.parts = []part{
		start, notice, w.planner, layers, w.chart, w.table, result, inspector, charts, cubes, compare, newMenu(w),
	}
	w.SetContent(container.NewBorder(nil, w.status.root, nil, nil, container.NewStack(desk, start.root, notice.root)))
	w.refresh()
}

// languageOf returns the language that the user has chosen, or else the system's. Fyne logs an error for Linux's C
// locale, so it is asked only elsewhere.
func languageOf(preferences *workspace.Preferences) text.Language {
	switch {
	case preferences.Language != "":
		return text.Language(preferences.Language)
	case runtime.GOOS == "linux":
		return text.EnvironmentLanguage()
	}
	return text.LanguageOf(cmp.Or(system.DisplayLanguage(), lang.SystemLocale().LanguageString()))
}

// showing reports whether a view's tab is the one in front.
func (w *window) showing(view fyne.CanvasObject) bool { return w.views.Selected().Content == view }

func (w *window) refresh() {
	s := w.work.State()
	if w.selection != nil {
		if found, ok := s.Find(*w.selection); ok {
			w.selection = &found
		} else {
			w.selection = nil
		}
	}
	for _, p := range w.parts {
		p.show(s)
	}
	w.showTitle()
}

func (w *window) showTitle() {
	s, name := w.work.State(), w.say("Untitled")
	if w.work.Path != "" {
		name = filepath.Base(w.work.Path)
	}
	if w.work.Dirty() {
		name += "*"
	}
	words := []string{name}
	switch {
	case w.task != nil:
		words = append(words, w.say("Working"))
	case s.IsEmpty():
		words = nil
	case s.Plan() != nil:
		words = append(words, w.language.Say(s.Plan().Headline))
	}
	w.SetTitle(strings.Join(append(words, "Alcance"), " - "))
}

// change makes an edit that can be undone.
func (w *window) change(edit func(*workspace.State)) {
	w.work.Change(edit)
	w.refresh()
}

// look changes what is on show.
func (w *window) look(edit func(*workspace.State)) {
	w.work.Look(edit)
	w.refresh()
}

// plan returns the plan to draw: that of the run under way, or else the state's.
func (w *window) plan(s *workspace.State) *report.Report {
	if w.preview != nil {
		return w.preview
	}
	return s.Plan()
}

func (w *window) savePreferences() {
	if err := w.preferences.Save(); err != nil {
		w.showError(err)
	}
}
