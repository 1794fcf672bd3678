package ui

import (
	"slices"
	"strconv"
	"strings"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"

	"alcance/app/setting"
	"alcance/text"
)

// picker returns the input that asks for a row's value without its syntax, or nil if it needs none.
func (f *form) picker(row *formRow) fyne.CanvasObject {
	switch picker := row.Picker.(type) {
	case setting.Parts:
		return newPartsPicker(f, row, picker).root
	case setting.CountOr:
		return f.countOr(row, picker)
	case setting.Several:
		return f.several(row, picker)
	case setting.ColumnOf:
		s := f.columnSelector(row, picker, row.Value.String(), func(name string) { f.set(row, name) })
		row.input = s
		return s
	case setting.Filter:
		if f.askFilter != nil {
			return f.filter(row)
		}
	}
	return nil
}

// columnSelector offers an input's columns, none, and the one in use even if the input lacks it.
func (f *form) columnSelector(row *formRow, of setting.ColumnOf, name string, chosen func(string)) *widget.Select {
	options := []setting.Option{{Label: text.New("Not chosen")}}
	if f.columns != nil {
		options = append(options, f.columns(of)...)
	}
	if setting.LabelOf(options, name).IsZero() {
		options = append(options, setting.Option{Key: name, Label: text.New("%s", name)})
	}
	return f.selector(row, options, name, chosen)
}

func (f *form) countOr(row *formRow, picker setting.CountOr) fyne.CanvasObject {
	const counted, mostCount = "count", 1e6
	key, typed := counted, f.localised(row.Value.String())
	for _, option := range picker.Options {
		if strings.EqualFold(option.Key, row.Value.String()) {
			key, typed = option.Key, ""
		}
	}
	e := f.entry(row, typed, func(typed string) {
		if picker.Prefix != "" {
			if _, err := strconv.Atoi(typed); err == nil {
				typed = picker.Prefix + typed
			}
			f.set(row, typed)
			return
		}
		count := setting.Number{To: new(0.0), Min: 1, Max: mostCount, Whole: true}
		if err := count.SetIn(f.w.language, typed); err != nil {
			f.took(row, err)
			return
		}
		f.set(row, count.String())
	})
	number := beside(f.w.language.Say(picker.Label), e)
	number.Hidden = key != counted
	var s *widget.Select
	options := append(slices.Clone(picker.Options), setting.Option{Key: counted, Label: picker.Count})
	s = f.selector(row, options, key, func(key string) {
		setShown(number, key == counted)
		if key != counted {
			row.input = s
			f.set(row, key)
			return
		}
		row.input = e
		e.OnChanged(e.Text)
		f.w.Canvas().Focus(e)
	})
	row.input = s
	return container.NewVBox(s, number)
}

// summarised is a value in words, with a button that changes it.
func (f *form) summarised(row *formRow, words func(setting.Field) string, change func()) fyne.CanvasObject {
	summary := paragraph("")
	button := widget.NewButton(f.w.say("Choose…"), func() {
		f.help(row)
		change()
	})
	row.input, row.showDefault = button, func(field setting.Field) { summary.SetText(words(field)) }
	return withTrailing(summary, container.NewVBox(button))
}

func (f *form) several(row *formRow, picker setting.Several) fyne.CanvasObject {
	w := f.w
	return f.summarised(row, func(field setting.Field) string {
		if keys := picker.Keys(row.Value.String()); len(keys) > 0 {
			return strings.Join(keys, "; ")
		}
		return w.say("%s (default)", field.IfBlank())
	}, func() {
		list := newTicks(w)
		list.offer(picker, picker.Keys(row.Value.String()))
		w.ask(w.language.Say(row.Label), list.root, choice{w.say("Cancel"), nil}, choice{w.say("OK"), func() {
			f.set(row, strings.Join(list.ticked, ","))
		}})
	})
}

func (f *form) filter(row *formRow) fyne.CanvasObject {
	return f.summarised(row, func(field setting.Field) string {
		if row.Value.String() == "" {
			return f.w.language.Say(field.IfBlank())
		}
		return describeFilter(f.w.language, row.Value.String())
	}, func() {
		f.askFilter(row.Value.String(), func(value string) {
			f.set(row, value)
			f.submit()
		})
	})
}

// A partsPicker has an input for each part of a value or, for a list, a set of them for each item.
type partsPicker struct {
	f      *form
	row    *formRow
	parts  setting.Parts
	isList bool
	root   *fyne.Container
	// typed holds the parts of each item, as they are on show.
	typed [][]string
}

func newPartsPicker(f *form, row *formRow, parts setting.Parts) *partsPicker {
	p := &partsPicker{f: f, row: row, parts: parts, root: container.NewVBox()}
	_, p.isList = row.Value.(setting.List)
	for line := range strings.SplitSeq(row.Value.String(), "\n") {
		if line == "" && p.isList {
			continue
		}
		words := parts.Split(line)
		for i, part := range parts {
			if !part.IsName {
				words[i] = f.localised(words[i])
			}
		}
		p.typed = append(p.typed, words)
	}
	p.build()
	return p
}

// build makes the inputs, and has the row's focus go to the first of the last item.
func (p *partsPicker) build() {
	add := widget.NewButtonWithIcon(p.f.w.say("Add a row"), theme.ContentAddIcon(), func() {
		p.typed = append(p.typed, make([]string, len(p.parts)))
		p.build()
		p.f.root.Refresh()
		p.f.w.Canvas().Focus(p.row.input)
	})
	p.row.input = add
	var objects []fyne.CanvasObject
	for k, words := range p.typed {
		item := p.item(words)
		if p.isList {
			remove := iconButton(theme.ContentRemoveIcon(), func() {
				p.typed = slices.Delete(p.typed, k, k+1)
				p.build()
				p.set()
			})
			item = container.NewVBox(withTrailing(item, remove), widget.NewSeparator())
		}
		objects = append(objects, item)
	}
	if p.isList {
		objects = append(objects, add)
	}
	replace(p.root, objects...)
}

func (p *partsPicker) item(words []string) fyne.CanvasObject {
	const mostAcross = 3
	across := len(p.parts)
	if across > mostAcross {
		across = 2
	} else if p.parts[0].IsName {
		across = 1
	}
	grid := container.NewGridWithColumns(across)
	for i, part := range p.parts {
		input := p.input(part, words[i], func(typed string) {
			words[i] = typed
			p.set()
		})
		if i == 0 {
			p.row.input = input
		}
		caption := clipped(p.f.w.language.Say(part.Title()))
		caption.SizeName = theme.SizeNameCaptionText
		const leastWidth = 40 // or a long entry would widen the panel
		grid.Add(container.New(stacked{}, caption, wide(leastWidth, input)))
	}
	return grid
}

type focusableObject interface {
	fyne.CanvasObject
	fyne.Focusable
}

func (p *partsPicker) input(part setting.Part, typed string, changed func(string)) focusableObject {
	switch {
	case part.Column != "":
		return p.f.columnSelector(p.row, part.Column, typed, changed)
	case part.Options != nil:
		return p.f.selector(p.row, part.Options, typed, changed)
	}
	return p.f.entry(p.row, typed, changed)
}

func (p *partsPicker) set() {
	lines := make([]string, len(p.typed))
	for k, words := range p.typed {
		var err error
		if lines[k], err = p.parts.Join(p.f.w.language, words); err != nil {
			p.f.took(p.row, err)
			return
		}
	}
	err := p.row.Value.Set(strings.Join(lines, "\n"))
	if err != nil && !p.row.Rule.IsZero() { // the error itself speaks of the syntax
		err = p.row.Rule
	}
	p.f.took(p.row, err)
}
