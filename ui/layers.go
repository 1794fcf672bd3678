package ui

import (
	"fmt"
	"slices"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"

	"alcance/app/scene"
	"alcance/app/workspace"
	"alcance/data/vector"
)

// The layersPanel lists the plan's layers, the inputs, the ground and the base map.
type layersPanel struct {
	w     *window
	root  fyne.CanvasObject
	list  *fyne.Container
	shown string
}

func newLayersPanel(w *window) *layersPanel {
	p := &layersPanel{w: w, list: container.NewVBox()}
	p.root = container.NewBorder(nil, widget.NewButtonWithIcon(w.say("Add a layer…"), theme.FolderOpenIcon(), w.askOpen), nil, nil, container.NewVScroll(container.NewPadded(p.list)))
	return p
}

func (p *layersPanel) show(s *workspace.State) {
	w := p.w
	key := fmt.Sprintf("%p %p %p %q %q", s.Plan(), s.Scene.DEM, w.base.loader, w.preferences.BaseMap, w.preferences.TileAddress)
	for _, l := range s.Scene.Layers {
		key += fmt.Sprintf(" %p %s %t", l.Layer, l.Role, l.Hidden)
	}
	if key == p.shown {
		return
	}
	p.shown = key
	var rows []fyne.CanvasObject
	if plan := s.Plan(); plan != nil {
		rows = append(rows, heading(s.Plans[s.Current].Name))
		for _, l := range slices.Backward(plan.Layers) {
			rows = append(rows, p.row(s, l.Layer, !w.chart.hidden[l.Name], func(shown bool) {
				w.chart.hidden[l.Name] = !shown
				w.refresh()
			}))
		}
	}
	rows = append(rows, heading(w.say("Inputs")))
	for i, l := range s.Scene.Layers {
		rows = append(rows, p.inputRows(s, i, l)...)
	}
	rows = append(rows, heading(w.say("Ground")))
	if s.Scene.DEM != nil {
		rows = append(rows, container.NewBorder(nil, nil, nil, iconButton(theme.DeleteIcon(), func() {
			w.changeInputs(func(s *workspace.State) { s.Scene.DEM, s.Scene.DEMFiles = nil, nil })
		}), clipped(s.Scene.DEM.Name)))
	} else {
		rows = append(rows, widget.NewButtonWithIcon(w.say("Get elevation"), theme.DownloadIcon(), w.getElevation))
	}
	replace(p.list, append(rows, heading(w.say("Base map")), w.baseMapSelect(func() { p.shown = "" }))...)
}

// changeInputs changes what the next plan is made from. The plans already made stay as they are.
func (w *window) changeInputs(edit func(*workspace.State)) {
	if !w.busy() {
		w.change(edit)
	}
}

func (p *layersPanel) inputRows(s *workspace.State, i int, l scene.Layer) []fyne.CanvasObject {
	w := p.w
	role := w.roleSelect(l, func(role scene.Role) {
		w.changeInputs(func(s *workspace.State) { s.Scene.Layers[i] = l.As(role) })
	})
	remove := iconButton(theme.DeleteIcon(), func() {
		w.changeInputs(func(s *workspace.State) { s.Scene.Layers = slices.Delete(s.Scene.Layers, i, i+1) })
	})
	return []fyne.CanvasObject{
		p.row(s, l.Layer, !l.Hidden, func(shown bool) { w.look(func(s *workspace.State) { s.Scene.Layers[i].Hidden = !shown }) }),
		container.NewBorder(nil, nil, wide(30, widget.NewLabel("")), remove, role),
	}
}

// row returns a layer's name, with a box to show it and buttons to zoom to it and list it.
func (p *layersPanel) row(s *workspace.State, l *vector.Layer, shown bool, setShown func(bool)) fyne.CanvasObject {
	w := p.w
	check := widget.NewCheck("", setShown)
	check.Checked = shown
	zoom := iconButton(theme.ZoomFitIcon(), func() {
		if extent, ok := vector.Bound(l); ok {
			w.views.SelectIndex(0)
			w.chart.Fit(extent)
		}
	})
	list := iconButton(theme.ListIcon(), func() {
		w.selection = nil
		w.table.open(l)
	})
	return container.NewBorder(nil, nil, check, container.NewHBox(zoom, list), clipped(w.layerTitle(s, l)))
}
