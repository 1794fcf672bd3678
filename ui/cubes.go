package ui

import (
	"fmt"
	"image"
	"math"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/driver/desktop"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"

	"alcance/app/scene"
	"alcance/app/totemplan"
	"alcance/app/workspace"
	"alcance/data/paint"
	"alcance/text"
	"alcance/ui/mapview"
	"alcance/ui/picture"
)

var usualCamera = paint.Camera{Turn: 0.45, Tilt: 0.6, Zoom: 1}

// A cubeView draws a model that a drag turns and the wheel zooms.
type cubeView struct {
	picture.Picture
	model   *paint.Model
	camera  paint.Camera
	panning bool
}

// MouseDown implements desktop.Mouseable.
func (v *cubeView) MouseDown(e *desktop.MouseEvent) {
	v.panning = e.Modifier&fyne.KeyModifierShift != 0
}

// MouseUp implements desktop.Mouseable.
func (v *cubeView) MouseUp(*desktop.MouseEvent) {}

// Dragged implements fyne.Draggable.
func (v *cubeView) Dragged(e *fyne.DragEvent) {
	const radiansPerUnit = 0.008
	c, dx, dy := &v.camera, float64(e.Dragged.DX), float64(e.Dragged.DY)
	if v.panning {
		c.PanX, c.PanY = c.PanX+dx/float64(v.Size().Width)/c.Zoom, c.PanY+dy/float64(v.Size().Height)/c.Zoom
	} else {
		c.Turn, c.Tilt = c.Turn-dx*radiansPerUnit, min(max(c.Tilt+dy*radiansPerUnit, 0.02), math.Pi/2)
	}
	v.Repaint()
}

// DragEnd implements fyne.Draggable.
func (v *cubeView) DragEnd() {}

// Scrolled implements fyne.Scrollable. It zooms at the pointer.
func (v *cubeView) Scrolled(e *fyne.ScrollEvent) {
	c := &v.camera
	zoom := min(max(c.Zoom*mapview.WheelZoom(e), 0.5), 40)
	c.PanX += (float64(e.Position.X/v.Size().Width) - 0.5) * (1/zoom - 1/c.Zoom)
	c.PanY += (float64(e.Position.Y/v.Size().Height) - 0.5) * (1/zoom - 1/c.Zoom)
	c.Zoom = zoom
	v.Repaint()
}

// The cubesPanel steps through the elimination of impossible cubes, from the whole box to the totems.
type cubesPanel struct {
	w       *window
	root    fyne.CanvasObject
	buttons *fyne.Container
	caption *widget.Label
	view    *cubeView
	step    int
	shown   string
}

func newCubesPanel(w *window) *cubesPanel {
	p := &cubesPanel{w: w, buttons: container.NewHBox(), caption: paragraph(""), view: &cubeView{camera: usualCamera}, step: 1}
	p.view.ExtendBaseWidget(p.view)
	p.view.Prepare = func(size picture.Size) picture.Job {
		model, camera, style := p.view.model, p.view.camera, w.style()
		return func() (*image.RGBA, func()) {
			if model == nil {
				return paint.Blank(1, 1, style.Paper), nil
			}
			return paint.Cubes(model, camera, size.Width, size.Height, size.Scale, style), nil
		}
	}
	reset := iconButton(theme.ZoomFitIcon(), func() {
		p.view.camera = usualCamera
		p.view.Repaint()
	})
	hint := &widget.Label{Text: w.say("Drag to turn, hold Shift to move, and use the wheel to zoom."), Importance: widget.LowImportance}
	p.root = container.NewBorder(container.NewVBox(container.NewBorder(nil, nil, nil, reset, p.buttons), p.caption), hint, nil, nil, p.view)
	return p
}

func (p *cubesPanel) show(s *workspace.State) {
	w := p.w
	if !w.showing(p.root) {
		return
	}
	name := totemplan.Planner().Name
	plan, settings := s.Plan(), s.Settings[name]
	if plan != nil && plan.Planner == name {
		settings = plan.Saved
	} else {
		plan = nil
	}
	key := fmt.Sprintf("%p %p %v %v", plan, s.Scene.DEM, settings, s.Scene.Features(scene.Trail))
	if key == p.shown {
		p.view.Repaint()
		return
	}
	if p.shown = key; !s.Scene.Has(scene.Trail) {
		p.showSteps(nil, w.say("This view shows the cubes around a trail. Open a trail to see it."))
		return
	}
	p.showSteps(nil, w.say("Working")+"…")
	go func() {
		var steps []totemplan.CubeStep
		err := guarded(func() (err error) {
			steps, err = totemplan.CubeSteps(&s.Scene, settings, plan)
			return err
		})
		fyne.Do(func() {
			if p.shown == key && err != nil {
				p.showSteps(nil, text.Sentence(w.language.Explain(err)))
			} else if p.shown == key {
				p.showSteps(steps, "")
			}
		})
	}()
}

// showSteps shows the present one of steps or, if there are none, a notice.
func (p *cubesPanel) showSteps(steps []totemplan.CubeStep, notice string) {
	p.view.model = nil
	var buttons []fyne.CanvasObject
	for i, step := range steps {
		button := &widget.Button{Text: fmt.Sprintf("%d. %s", i+1, p.w.language.Say(step.Title)), Importance: widget.LowImportance, OnTapped: func() {
			p.step = i
			p.showSteps(steps, "")
		}}
		if buttons = append(buttons, button); i == min(p.step, len(steps)-1) {
			button.Importance, p.view.model, notice = widget.HighImportance, step.Model, p.w.language.Say(step.Caption)
		}
	}
	replace(p.buttons, buttons...)
	p.caption.SetText(notice)
	p.root.Refresh()
	p.view.Repaint()
}
