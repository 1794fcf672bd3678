package ui

import (
	"slices"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/widget"
	"github.com/go-gl/glfw/v3.3/glfw"
)

// watchKeys gives every dialog Esc and Enter, and the window F1. Fyne sends a key only to the widget in focus, which
// drops those that it has no use for, so they are taken from GLFW before Fyne sees them.
func (w *window) watchKeys(native *glfw.Window) {
	names := map[glfw.Key]fyne.KeyName{
		glfw.KeyEscape: fyne.KeyEscape, glfw.KeyEnter: fyne.KeyReturn, glfw.KeyKPEnter: fyne.KeyReturn,
	}
	var toFyne glfw.KeyCallback
	toFyne = native.SetKeyCallback(
		func(from *glfw.Window, key glfw.Key, code int, action glfw.Action, held glfw.ModifierKey) {
			if action == glfw.Press && key == glfw.KeyF1 {
				w.showManual()
			} else if action != glfw.Press || !w.answerDialog(names[key]) {
				toFyne(from, key, code, action, held)
			}
		})
}

// answerDialog presses a button of the dialog in front, and reports whether it did. Esc presses the first, which must
// be the one that changes nothing. Enter presses the one in focus, or else the highlighted or only one; an entry keeps it.
func (w *window) answerDialog(key fyne.KeyName) bool {
	buttons := dialogButtons(w.Canvas().Overlays().Top())
	if len(buttons) == 0 || key != fyne.KeyEscape && key != fyne.KeyReturn {
		return false
	}
	button := buttons[0]
	if key == fyne.KeyReturn {
		usual := slices.IndexFunc(buttons, func(b *widget.Button) bool { return b.Importance == widget.HighImportance })
		switch focused := w.Canvas().Focused().(type) {
		case interface{ SelectedText() string }:
			return false
		case *widget.Button:
			button = focused
		default:
			if usual < 0 && len(buttons) > 1 {
				return false
			}
			button = buttons[max(usual, 0)]
		}
	}
	button.Tapped(nil)
	return true
}

func (w *window) inDialog() bool {
	_, ok := w.Canvas().Overlays().Top().(*widget.PopUp)
	return ok
}

// dialogButtons returns the row of buttons of an overlay that is one of Fyne's dialogs.
func dialogButtons(overlay fyne.CanvasObject) (buttons []*widget.Button) {
	const rowAt = 3 // after the icon, the background and the content
	popUp, ok := overlay.(*widget.PopUp)
	if !ok {
		return nil
	}
	parts, ok := popUp.Content.(*fyne.Container)
	if !ok || len(parts.Objects) <= rowAt {
		return nil
	}
	if row, ok := parts.Objects[rowAt].(*fyne.Container); ok {
		for _, object := range row.Objects {
			if button, ok := object.(*widget.Button); ok {
				buttons = append(buttons, button)
			}
		}
	}
	return buttons
}
