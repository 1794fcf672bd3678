package ui

import (
	"context"
	"errors"
	"path/filepath"
	"slices"
	"strings"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/dialog"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"

	"alcance/app/planner"
	"alcance/app/scene"
	"alcance/app/setting"
	"alcance/data/paint"
	"alcance/data/vector"
	"alcance/text"
	"alcance/ui/mapview"
)

// An importPanel shows what a file holds as the reading options stand, and asks what it is for.
type importPanel struct {
	w       *window
	path    string
	role    scene.Role // the one asked for, or empty
	next    func()
	reading scene.Reading

	file   scene.File
	header []setting.Option
	err    error

	dialog  *dialog.CustomDialog
	facts   *fyne.Container
	preview *mapview.Map
	accept  *widget.Button
}

func newImportPanel(w *window, path string, role scene.Role, next func()) *importPanel {
	return &importPanel{w: w, path: path, role: role, next: next}
}

// read reads the file under the present options. A fault in the file is kept for the panel to show.
func (p *importPanel) read(then func()) {
	reading := p.reading
	var file scene.File
	var header []setting.Option
	var fault error
	p.w.perform(text.New("Opening %s", filepath.Base(p.path)), func(ctx context.Context, _ func(planner.Progress)) error {
		file, fault = reading.ReadAny(ctx, p.path)
		header = reading.Header(ctx, p.path)
		return ctx.Err()
	}, func() {
		p.file, p.header, p.err = file, header, fault
		if fault == nil {
			p.file.Suggest(p.role, p.w.work.State().ActivePlanner().Roles())
		}
		then()
	})
}

func (p *importPanel) add() {
	if p.dialog != nil {
		p.dialog.Hide()
	}
	p.w.remember(p.path)
	for i, l := range p.file.Layers {
		p.file.Layers[i] = l.As(l.Role)
	}
	p.w.addLayers(p.file.Layers)
	p.next()
}

func (p *importPanel) ask() {
	w := p.w
	var frame fyne.CanvasObject
	p.preview, frame = mapview.New()
	p.facts = container.NewVBox()
	header := func(setting.ColumnOf) []setting.Option { return p.header }
	options := newFormIn(w, formContext{columns: header, askFilter: p.askFilter}, p.reading.FieldsFor(p.path),
		func(string, string) { p.accept.Disable() })
	options.submit = func() {
		if options.valid() {
			p.read(func() {
				p.show()
				if fault, ok := errors.AsType[setting.Error](p.err); ok {
					options.blame(fault)
				}
			})
		}
	}
	again := widget.NewButtonWithIcon(w.say("Read it again"), theme.ViewRefreshIcon(), options.submit)
	left := container.NewBorder(heading(w.say("How to read it")), again, nil, nil, container.NewVScroll(options.root))
	right := container.NewGridWithRows(2, container.NewVScroll(p.facts), frame)
	content := container.NewBorder(nil, nil, wide(leftWidth, left), nil, right)
	p.dialog = dialog.NewCustomWithoutButtons(filepath.Base(p.path), content, w)
	p.accept = mainButton(w.say("Add to the project"), p.add)
	p.dialog.SetButtons([]fyne.CanvasObject{widget.NewButton(w.say("Cancel"), func() {
		p.dialog.Hide()
		p.next()
	}), p.accept})
	p.dialog.Resize(fyne.NewSize(920, 620))
	p.dialog.Show()
	p.show()
}

func (p *importPanel) show() {
	w := p.w
	content := mapview.Content{Map: paint.Map{Style: w.style()}, Language: w.language, NoLegend: true}
	setEnabled(p.accept, p.err == nil)
	if p.err != nil {
		replace(p.facts, alert(w.explain(p.err)))
		p.preview.SetContent(content)
		return
	}
	rows := []fyne.CanvasObject{clipped(strings.TrimSuffix(p.file.Format+" · "+p.file.CRS, " · "))}
	for i, l := range p.file.Layers {
		if !l.Hidden {
			content.Layers = append(content.Layers, paint.Themed{Features: l.Layer, Theme: l.Theme()})
		}
		roles := w.roleSelect(l, func(role scene.Role) {
			p.file.Layers[i].Role = role
			p.show()
		})
		about := heading(w.say("%s, to use as:", describeLayer(l.Layer)))
		rows = append(rows, container.NewGridWithColumns(2, about, roles))
	}
	main := p.file.Layers[0].As(p.file.Layers[0].Role)
	rows = append(rows, paragraph(text.Sentence(w.language.Say(main.Tally.Message()))))
	if taken := main.ColumnsTaken(false); !taken.IsZero() {
		rows = append(rows, paragraph(w.say("Taken from %s: %s.", main.Name, taken)))
	}
	for _, warning := range main.Warnings {
		rows = append(rows, w.warning(warning))
	}
	replace(p.facts, append(rows, w.sampleOf(main.Layer))...)
	p.preview.SetContent(content)
	if extent, ok := vector.Bound(main.Layer); ok {
		p.preview.Fit(extent)
	}
	w.Canvas().Focus(p.accept)
}

func describeLayer(l *vector.Layer) text.Message {
	switch l.Shape {
	case vector.Lines:
		return text.Length(l.LengthM())
	case vector.Rows:
		return planner.Count(l.Len(), text.New("1 device"), text.New("%d devices", l.Len()))
	case vector.Areas:
		return planner.Count(l.Len(), text.New("1 area"), text.New("%d areas", l.Len()))
	default:
		return planner.Count(l.Len(), text.New("1 point"), text.New("%d points", l.Len()))
	}
}

// sampleOf returns the first rows and columns of a layer as a grid.
func (w *window) sampleOf(l *vector.Layer) fyne.CanvasObject {
	const sampleRows, sampleColumns = 3, 6
	columns := tableColumns(l)
	columns = columns[:min(len(columns), sampleColumns)]
	grid := container.NewGridWithColumns(max(len(columns), 1))
	for _, c := range columns {
		grid.Add(heading(c.Name))
	}
	for row := range min(l.Len(), sampleRows) {
		for _, c := range columns {
			grid.Add(clipped(w.cellText(c, row)))
		}
	}
	return grid
}

// roleSelect returns a list of the roles that a layer can take.
func (w *window) roleSelect(l scene.Layer, changed func(scene.Role)) *widget.Select {
	unfit := func(info scene.RoleInfo) bool { return info.Shape != l.Shape && info.Role != scene.Unused }
	roles := slices.DeleteFunc(scene.Roles(), unfit)
	labels := make([]string, len(roles))
	for i, info := range roles {
		labels[i] = w.language.Say(info.Title)
	}
	present := slices.IndexFunc(roles, func(info scene.RoleInfo) bool { return info.Role == l.Role })
	return choose(labels, present, func(i int) { changed(roles[i].Role) })
}
