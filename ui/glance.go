package ui

import (
	"math"
	"slices"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/layout"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"
	"github.com/paulmach/orb"

	"alcance/app"
	"alcance/app/planner"
	"alcance/app/workspace"
	"alcance/data/report"
	"alcance/data/vector"
)

// snug stacks labels without the room that each keeps above and below itself.
func snug(objects ...fyne.CanvasObject) *fyne.Container {
	return container.New(layout.NewCustomPaddedVBoxLayout(-1.5*theme.InnerPadding()), objects...)
}

func besideIcon(icon fyne.Resource, content fyne.CanvasObject) fyne.CanvasObject {
	inset := layout.NewCustomPaddedLayout(theme.InnerPadding(), 0, theme.InnerPadding(), -theme.Padding())
	return container.NewBorder(nil, nil, container.NewVBox(container.New(inset, widget.NewIcon(icon))), nil, content)
}

// iconOf returns the sign of a level, which differs in shape as well as in colour.
func iconOf(level report.Level) fyne.Resource {
	switch level {
	case report.Fault:
		return theme.NewErrorThemedResource(theme.ErrorIcon())
	case report.Caution:
		return theme.NewWarningThemedResource(theme.WarningIcon())
	default:
		return theme.InfoIcon()
	}
}

func (w *window) verdict(g report.Glance) fyne.CanvasObject {
	words, icon := paragraph(w.language.Say(g.Verdict)), iconOf(g.Level)
	words.SizeName, words.TextStyle.Bold = theme.SizeNameSubHeadingText, true
	if g.Level == report.Advice {
		icon = theme.NewSuccessThemedResource(theme.ConfirmIcon())
	}
	return besideIcon(icon, words)
}

// keyFigures sets figures large, two to a row, each over its label.
func (w *window) keyFigures(figures []report.Figure) fyne.CanvasObject {
	const mostLarge = 9 // characters that fit half the panel
	rows := snug()
	for pair := range slices.Chunk(figures, 2) {
		row := container.NewGridWithColumns(2)
		for _, figure := range pair {
			value, label := paragraph(w.language.Say(figure.Value)), paragraph(w.language.Say(figure.Label))
			value.SizeName, value.TextStyle.Bold = theme.SizeNameHeadingText, true
			if len([]rune(value.Text)) > mostLarge {
				value.SizeName = theme.SizeNameSubHeadingText
			}
			row.Add(snug(value, label))
		}
		rows.Add(container.New(layout.NewCustomPaddedLayout(0, theme.Padding(), 0, 0), row))
	}
	return rows
}

// concern shows something that needs attention, with the ways to act on it. shown is called once a place is.
func (w *window) concern(plan *report.Report, c report.Concern, shown func()) fyne.CanvasObject {
	actions := container.NewHBox()
	if places := plan.Places(c); len(places) > 0 {
		actions.Add(w.placeButton(plan.Layer(c.Layer), c.Rows, places, shown))
	}
	if canChange(plan, c.Setting) {
		actions.Add(widget.NewButtonWithIcon(w.say("Change"), theme.SettingsIcon(), func() { w.openSetting(plan, c.Setting) }))
	}
	content := container.New(layout.NewCustomPaddedVBoxLayout(-theme.Padding()), paragraph(w.explain(c.Text)))
	if len(actions.Objects) > 0 {
		content.Add(container.New(layout.NewCustomPaddedLayout(0, 0, theme.InnerPadding(), 0), actions))
	}
	return besideIcon(iconOf(c.Level), content)
}

// placeButton shows one of some features at each press. A crowd of them is first shown whole.
func (w *window) placeButton(l *report.Layer, rows []int, places []vector.Geometry, done func()) *widget.Button {
	const crowd = 10
	next := 0
	if len(places) > crowd || len(places) != len(rows) {
		next = -1
	}
	button := &widget.Button{Text: w.say("Show"), Icon: theme.VisibilityIcon()}
	button.OnTapped = func() {
		shown := places
		w.selection = nil
		if next >= 0 {
			shown, w.selection = places[next:next+1], &workspace.Pick{Layer: l.Layer, Row: rows[next]}
		}
		if len(places) == len(rows) && len(places) > 1 {
			next = (next + 1) % len(places)
			button.SetText(w.say("Show %d of %d", next+1, len(places)))
		}
		w.chart.lookOf(l).hidden = false
		w.views.SelectIndex(0)
		w.chart.Fit(surroundingsOf(shown))
		w.refresh()
		w.Content().Refresh() // which gives the panel its size beside the inspector
		done()
	}
	return button
}

// surroundingsOf returns the extent of some features, with enough around them to tell where they are.
func surroundingsOf(places []vector.Geometry) orb.Bound {
	const leastDegrees = 0.002 // about 200 m
	var points orb.MultiPoint
	for _, place := range places {
		for _, p := range slices.Concat(place...) {
			points = append(points, orb.Point{p.Lon, p.Lat})
		}
	}
	b := points.Bound()
	return b.Pad(math.Max(leastDegrees, max(b.Right()-b.Left(), b.Top()-b.Bottom())/4))
}

// canChange reports whether the form of a plan's planner has a row for a key.
func canChange(plan *report.Report, key string) bool {
	maker, err := app.FindPlanner(plan.Planner)
	if err != nil || key == "" || plan.Planner == "" {
		return false
	}
	isInput := slices.ContainsFunc(maker.Inputs, func(in planner.Input) bool { return in.Flag == key })
	return isInput || key == "dem" || maker.New().Fields().Find(key) != nil
}

// openSetting opens the form of a plan's planner at a setting.
func (w *window) openSetting(plan *report.Report, key string) {
	if w.work.State().Planner != plan.Planner {
		w.look(func(s *workspace.State) { s.Planner = plan.Planner })
	}
	w.planner.reveal(key)
}
