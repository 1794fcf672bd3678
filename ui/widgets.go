package ui

import (
	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/dialog"
	"fyne.io/fyne/v2/widget"

	"alcance/app/setting"
	"alcance/data/report"
	"alcance/text"
)

// fixed is a layout that has a width or a height of its own, where that is not 0.
type fixed fyne.Size

func (f fixed) Layout(objects []fyne.CanvasObject, size fyne.Size) { objects[0].Resize(size) }

func (f fixed) MinSize(objects []fyne.CanvasObject) fyne.Size {
	size := objects[0].MinSize()
	if f.Width > 0 {
		size.Width = f.Width
	}
	if f.Height > 0 {
		size.Height = f.Height
	}
	return size
}

func wide(width float32, object fyne.CanvasObject) *fyne.Container {
	return container.New(fixed{Width: width}, object)
}

func tall(height float32, object fyne.CanvasObject) *fyne.Container {
	return container.New(fixed{Height: height}, object)
}

func paragraph(words string) *widget.Label {
	return &widget.Label{Text: words, Wrapping: fyne.TextWrapWord}
}

func heading(words string) *widget.Label {
	return &widget.Label{Text: words, TextStyle: fyne.TextStyle{Bold: true}, Truncation: fyne.TextTruncateEllipsis}
}

func clipped(words string) *widget.Label {
	return &widget.Label{Text: words, Truncation: fyne.TextTruncateEllipsis}
}

// alert is a paragraph in the colour of an error.
func alert(words string) *widget.Label {
	return &widget.Label{Text: words, Wrapping: fyne.TextWrapWord, Importance: widget.DangerImportance}
}

func mainButton(label string, tapped func()) *widget.Button {
	return &widget.Button{Text: label, Importance: widget.HighImportance, OnTapped: tapped}
}

// withTrailing puts controls at the right of what fills a row.
func withTrailing(filling fyne.CanvasObject, controls ...fyne.CanvasObject) *fyne.Container {
	return container.NewBorder(nil, nil, nil, container.NewHBox(controls...), filling)
}

func iconButton(icon fyne.Resource, tapped func()) *widget.Button {
	return &widget.Button{Icon: icon, Importance: widget.LowImportance, OnTapped: tapped}
}

func setShown(object fyne.CanvasObject, shown bool) {
	if shown && !object.Visible() {
		object.Show()
	} else if !shown && object.Visible() {
		object.Hide()
	}
}

func setEnabled(control fyne.Disableable, enabled bool) {
	if enabled {
		control.Enable()
	} else {
		control.Disable()
	}
}

// choose returns a drop-down list with one option selected, or none if that is -1.
func choose(options []string, selected int, changed func(int)) *widget.Select {
	s := &widget.Select{Options: options, PlaceHolder: " "}
	if selected >= 0 && selected < len(options) {
		s.Selected = options[selected]
	}
	s.OnChanged = func(string) { changed(s.SelectedIndex()) }
	s.ExtendBaseWidget(s)
	return s
}

// replace gives a container new contents.
func replace(box *fyne.Container, objects ...fyne.CanvasObject) {
	box.Objects = objects
	box.Refresh()
}

// A choice is a button of a dialog. do may be nil.
type choice struct {
	label string
	do    func()
}

const dialogWidth = 480

// ask shows content with a button for each choice. Esc takes the first, and Enter the last, which is the usual one.
func (w *window) ask(title string, content fyne.CanvasObject, choices ...choice) *dialog.CustomDialog {
	d := dialog.NewCustomWithoutButtons(title, content, w)
	var buttons []fyne.CanvasObject
	last := &widget.Button{}
	for _, c := range choices {
		last = widget.NewButton(c.label, func() {
			d.Hide()
			if c.do != nil {
				c.do()
			}
		})
		buttons = append(buttons, last)
	}
	last.Importance = widget.HighImportance
	d.SetButtons(buttons)
	d.Show()
	// Wrapped text knows its height only once it has its width.
	for range 2 {
		d.Resize(fyne.NewSize(max(dialogWidth, d.MinSize().Width), d.MinSize().Height))
	}
	w.Canvas().Focus(last)
	return d
}

func (w *window) showError(err error) {
	content := besideIcon(iconOf(report.Fault), paragraph(w.explain(err)))
	w.ask(w.say("That did not work"), content, choice{w.say("Close"), nil})
}

// explain returns an error, or any other message, as a sentence in the user's language.
func (w *window) explain(err error) string { return text.Sentence(w.language.Explain(err)) }

// askForName asks for a name, starting from one that may be empty, and calls accept with one that is not.
func (w *window) askForName(title string, about text.Message, name string, accept func(name string)) {
	w.askFor(title, about, setting.Fields{{Label: text.New("Name"), Value: setting.Words{To: &name}}}, func() error {
		if name == "" {
			return text.New("a name is needed")
		}
		accept(name)
		return nil
	})
}

// askFor shows a form, and calls accept with its values once they are valid. The dialog stays if accept fails.
func (w *window) askFor(title string, about text.Message, fields setting.Fields, accept func() error) {
	f := newForm(w, fields, nil)
	problem := alert("")
	problem.Hide()
	content := container.NewVBox(f.root, problem)
	if !about.IsZero() {
		content.Objects = append([]fyne.CanvasObject{paragraph(w.language.Say(about))}, content.Objects...)
	}
	d := w.ask(title, content)
	f.submit = func() {
		if !f.valid() {
			return
		}
		d.Hide()
		if err := accept(); err != nil {
			problem.SetText(w.explain(err))
			problem.Show()
			d.Show()
		}
	}
	d.SetButtons([]fyne.CanvasObject{widget.NewButton(w.say("Cancel"), d.Hide), mainButton(w.say("OK"), f.submit)})
	f.focusFirst()
}
