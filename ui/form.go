package ui

import (
	"errors"
	"slices"
	"strconv"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/widget"

	"alcance/app/setting"
	"alcance/text"
	"alcance/ui/browse"
)

// A form edits fields as they are typed, with each one's error under it and the rare ones folded away. It shows only
// those that apply.
type form struct {
	formContext
	w    *window
	root *fyne.Container
	rows []*formRow
	fold *widget.Accordion
	// changed is told of each valid value, submit of the Enter key, and explain of the field in focus. Any may be nil.
	changed func(key, value string)
	submit  func()
	explain func(help string)
}

// A formContext is what a form's settings depend on. Any of it may be nil.
type formContext struct {
	// inForce returns the fields as a run would have them, without the values of those that are hidden.
	inForce func() setting.Fields
	has     func(input string) bool
	columns func(of setting.ColumnOf) []setting.Option
	// askFilter asks for the rows to keep, starting from those of a value.
	askFilter func(value string, chosen func(value string))
	// scroll is what the form is in.
	scroll *container.Scroll
}

type formRow struct {
	setting.Field
	box     fyne.CanvasObject
	input   fyne.Focusable
	problem *widget.Label
	// showDefault, if set, shows what a blank comes to in the field as it is in force.
	showDefault func(setting.Field)
	// invalid tells that what is typed is not a value; a problem may also be shown for a valid one that clashes.
	invalid bool
}

func newForm(w *window, fields setting.Fields, changed func(key, value string)) *form {
	return newFormIn(w, formContext{}, fields, changed)
}

func newFormIn(w *window, context formContext, fields setting.Fields, changed func(key, value string)) *form {
	f := &form{formContext: context, w: w, root: container.NewVBox(), changed: changed}
	advanced := container.NewVBox()
	for _, field := range fields {
		switch field.Place {
		case setting.Main:
			f.root.Add(f.addRow(field))
		case setting.Advanced:
			advanced.Add(f.addRow(field))
		case setting.FlagOnly:
		}
	}
	if len(advanced.Objects) > 0 {
		f.fold = widget.NewAccordion(widget.NewAccordionItem(w.say("More settings"), advanced))
		f.root.Add(f.fold)
	}
	f.update()
	return f
}

// update shows the rows that apply, with their defaults as the others now stand.
func (f *form) update() {
	var inForce setting.Fields
	if f.inForce != nil {
		inForce = f.inForce()
	}
	for _, row := range f.rows {
		field := row.Field
		if settled := inForce.Find(row.Key); settled != nil {
			field = *settled
		}
		setShown(row.box, field.Applies(f.has))
		if row.showDefault != nil && row.box.Visible() {
			row.showDefault(field)
		}
	}
	f.root.Refresh()
}

func (f *form) addRow(field setting.Field) fyne.CanvasObject {
	row := &formRow{Field: field, problem: alert("")}
	row.problem.Hide()
	f.rows = append(f.rows, row)
	row.box = container.NewVBox(f.control(row), row.problem)
	return row.box
}

// control returns a row's label with its input.
func (f *form) control(row *formRow) fyne.CanvasObject {
	label := f.w.language.Say(row.Label)
	if row.Unit != "" {
		label += " (" + row.Unit + ")"
	}
	if picker := f.picker(row); picker != nil {
		return labelled(label, picker)
	}
	switch value := row.Value.(type) {
	case setting.Chooser:
		return labelled(label, f.chooser(row, value.Choices()))
	case setting.Document:
		return labelled(label, f.document(row))
	case setting.Switch:
		check := widget.NewCheck(label, func(on bool) {
			f.set(row, strconv.FormatBool(on))
			f.help(row)
		})
		check.Checked, row.input = *value.To, check
		return check
	case setting.Number:
		return beside(label, f.number(row, value))
	}
	return labelled(label, f.words(row))
}

func labelled(label string, input fyne.CanvasObject) *fyne.Container {
	return container.New(stacked{}, clipped(label), input)
}

// beside puts a label at the left of a number's entry.
func beside(label string, number fyne.CanvasObject) *fyne.Container {
	const numberWidth = 118
	return withTrailing(paragraph(label), container.NewVBox(wide(numberWidth, number)))
}

// stacked puts a label close above its input.
type stacked struct{}

const labelOverlap = 5

func (stacked) Layout(objects []fyne.CanvasObject, size fyne.Size) {
	top := objects[0].MinSize().Height - labelOverlap
	objects[0].Resize(fyne.NewSize(size.Width, objects[0].MinSize().Height))
	objects[1].Move(fyne.NewPos(0, top))
	objects[1].Resize(fyne.NewSize(size.Width, size.Height-top))
}

func (stacked) MinSize(objects []fyne.CanvasObject) fyne.Size {
	return objects[1].MinSize().AddWidthHeight(0, objects[0].MinSize().Height-labelOverlap)
}

func (f *form) chooser(row *formRow, options []setting.Option) fyne.CanvasObject {
	s := f.selector(row, options, row.Value.String(), func(key string) { f.set(row, key) })
	row.showDefault = func(field setting.Field) {
		for i, option := range options {
			if label := f.w.language.Say(field.Named(option)); label != s.Options[i] {
				if s.Selected == s.Options[i] {
					s.Selected = label
				}
				s.Options[i] = label
			}
		}
	}
	row.input = s
	return s
}

// selector returns a drop-down list for a row, with the option of a key selected.
func (f *form) selector(row *formRow, options []setting.Option, key string, chosen func(key string)) *widget.Select {
	labels := make([]string, len(options))
	for i, option := range options {
		labels[i] = f.w.language.Say(option.Label)
	}
	selected := slices.IndexFunc(options, func(o setting.Option) bool { return o.Key == key })
	return choose(labels, selected, func(i int) {
		chosen(options[i].Key)
		f.help(row)
	})
}

// document offers to open a file as a setting's value, or to remove the one that it has.
func (f *form) document(row *formRow) fyne.CanvasObject {
	w, button := f.w, &widget.Button{}
	label := func() {
		if row.Value.String() == "" {
			button.SetText(w.say("Open…"))
		} else {
			button.SetText(w.say("In use: remove"))
		}
	}
	set := func(path string) {
		f.set(row, path)
		row.invalid = false // a file that was refused leaves the value as it was
		label()
	}
	button.OnTapped = func() {
		f.help(row)
		if row.Value.String() != "" {
			set("")
			return
		}
		w.askForDocument(row.Label, set)
	}
	label()
	row.input = button
	return button
}

func (w *window) askForDocument(title text.Message, chosen func(path string)) {
	browse.Show(w, browse.Request{
		Title: w.language.Say(title), Action: w.say("Open"), Language: w.language,
		Folder: w.folder, Extensions: []string{".json"},
	}, chosen)
}

// entry is an Entry that tells when it gains the focus.
type entry struct {
	widget.Entry
	focused func()
}

func (e *entry) FocusGained() {
	e.Entry.FocusGained()
	e.focused()
}

// entry returns an entry of one line for a row, or for a part of it.
func (f *form) entry(row *formRow, typed string, changed func(typed string)) *entry {
	e := &entry{focused: func() { f.help(row) }}
	e.ExtendBaseWidget(e)
	// An entry that scrolls by itself would swallow the wheel, which belongs to the panel.
	e.Text, e.Wrapping, e.Scroll, e.OnChanged = typed, fyne.TextWrapOff, fyne.ScrollNone, changed
	e.OnSubmitted = func(string) {
		if f.submit != nil {
			f.submit()
		}
	}
	return e
}

// whole makes an entry the whole of a row's input.
func (f *form) whole(row *formRow, e *entry) *entry {
	row.input = e
	row.showDefault = func(field setting.Field) { e.PlaceHolder = f.w.language.Say(field.IfBlank()) }
	return e
}

func (f *form) number(row *formRow, number setting.Number) *entry {
	return f.whole(row, f.entry(row, f.localised(number.String()), func(typed string) {
		if degrees, err := text.ParseDecimal(typed); err == nil && row.Unit == "°" { // which never have thousands
			typed = f.w.language.FormatNumber(degrees)
		}
		f.took(row, number.SetIn(f.w.language, typed))
	}))
}

// localised returns a saved number as the window's language writes it.
func (f *form) localised(saved string) string {
	number, err := text.ParseDecimal(saved)
	if err != nil {
		return saved
	}
	return f.w.language.FormatNumber(number)
}

func (f *form) words(row *formRow) *entry {
	e := f.entry(row, row.Value.String(), func(typed string) { f.set(row, typed) })
	e.Scroll = fyne.ScrollHorizontalOnly
	if _, isList := row.Value.(setting.List); isList {
		e.MultiLine, e.OnSubmitted = true, nil
		e.SetMinRowsVisible(2)
	}
	return f.whole(row, e)
}

func (f *form) help(row *formRow) {
	if f.explain != nil && !row.Help.IsZero() {
		f.explain(f.w.explain(row.Help))
	}
}

// set gives a row a value in the form that is saved.
func (f *form) set(row *formRow, value string) { f.took(row, row.Value.Set(value)) }

// took follows up on an attempt to set a row's value.
func (f *form) took(row *formRow, err error) {
	row.invalid = err != nil
	for _, other := range f.rows {
		if !other.invalid {
			other.problem.Hide()
		}
	}
	if err != nil {
		f.showProblem(row, err)
		return
	}
	if f.changed != nil {
		f.changed(row.Key, row.Value.String())
	}
	f.update()
}

func (f *form) showProblem(row *formRow, err error) {
	row.problem.SetText(f.w.explain(err))
	row.problem.Show()
	f.unfold(row)
}

func (f *form) unfold(row *formRow) {
	if row.Place == setting.Advanced {
		f.fold.Open(0)
	}
	f.root.Refresh()
}

// shown returns the first row on show that matches, or nil.
func (f *form) shown(matches func(*formRow) bool) *formRow {
	for _, row := range f.rows {
		if row.box.Visible() && matches(row) {
			return row
		}
	}
	return nil
}

// reveal unfolds the form as far as a setting, and gives that the focus. It returns nil if it is not on show.
func (f *form) reveal(key string) *formRow {
	row := f.shown(func(row *formRow) bool { return row.Key == key })
	if row != nil {
		f.focus(row)
	}
	return row
}

func (f *form) focus(row *formRow) {
	f.unfold(row)
	f.w.Canvas().Focus(row.input)
	if f.scroll != nil {
		f.scroll.Refresh() // the fold may have opened
		const aboveRow = 40
		position := fyne.CurrentApp().Driver().AbsolutePositionForObject
		top := position(row.box).Y - position(f.scroll.Content).Y
		if top < f.scroll.Offset.Y || top+row.box.Size().Height > f.scroll.Offset.Y+f.scroll.Size().Height {
			f.scroll.ScrollToOffset(fyne.NewPos(0, max(0, top-aboveRow)))
		}
	}
}

// blame shows err under the field that it is about, and reports whether there is one.
func (f *form) blame(err error) bool {
	fault, ok := errors.AsType[setting.Error](err)
	row := f.shown(func(row *formRow) bool { return ok && row.Key == fault.Key })
	if row != nil {
		f.showProblem(row, fault.Cause)
		f.focus(row)
	}
	return row != nil
}

// valid reports whether every field on show holds a value, and otherwise moves the focus to one that does not.
func (f *form) valid() bool {
	row := f.shown(func(row *formRow) bool { return row.invalid })
	if row != nil {
		f.focus(row)
	}
	return row == nil
}

func (f *form) focusFirst() {
	if len(f.rows) == 0 {
		return
	}
	f.w.Canvas().Focus(f.rows[0].input)
	if e, ok := f.rows[0].input.(*entry); ok {
		e.TypedShortcut(&fyne.ShortcutSelectAll{})
	}
}
