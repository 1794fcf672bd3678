// Package browse asks for a path. Fyne's own dialogs will not do: the one for saving empties the file before it
// returns, and the one for opening cannot take a folder or a typed path.
package browse

import (
	"cmp"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/dialog"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"

	"alcance/data/safefile"
	"alcance/data/source"
	"alcance/text"
)

// A Request describes the file wanted.
type Request struct {
	Title, Action string
	Language      text.Language
	// Folder is where to start, and Name what to offer.
	Folder, Name string
	// Extensions are the endings of the files to list; a folder with one of them counts as a file.
	Extensions []string
	// Saving allows a new name, and asks before replacing a file. Formats, if set, names each of Extensions.
	Saving  bool
	Formats []string
}

type browser struct {
	Request
	window  fyne.Window
	chosen  func(path string)
	entries []fs.DirEntry
	format  int // the one of Extensions that a new name with none takes
	dialog  *dialog.CustomDialog
	up      *widget.Button
	where   *widget.Label
	problem *widget.Label
	name    *widget.Entry
	list    *widget.List
}

// Show asks, and calls chosen unless the user cancels.
func Show(window fyne.Window, request Request, chosen func(path string)) {
	b := &browser{Request: request, window: window, chosen: chosen}
	b.dialog = dialog.NewCustomWithoutButtons(b.Title, b.build(), window)
	b.dialog.SetButtons([]fyne.CanvasObject{
		widget.NewButton(b.Language.Sayf("Cancel"), b.dialog.Hide),
		&widget.Button{Text: b.Action, Importance: widget.HighImportance, OnTapped: b.submit},
	})
	b.dialog.Resize(fyne.NewSize(860, 540))
	b.dialog.Show()
	if b.Folder == "" {
		b.Folder = firstFolder()
	}
	b.enter(b.Folder)
	b.offerName()
}

// offerName selects the name, so that typing replaces it.
func (b *browser) offerName() {
	b.name.SetText(b.Name)
	b.name.TypedShortcut(&fyne.ShortcutSelectAll{})
}

func (b *browser) build() fyne.CanvasObject {
	b.where = &widget.Label{Truncation: fyne.TextTruncateEllipsis}
	b.problem = &widget.Label{Truncation: fyne.TextTruncateEllipsis, Importance: widget.DangerImportance}
	b.name = widget.NewEntry()
	b.name.PlaceHolder = b.Language.Sayf("A name, or a whole path")
	b.name.OnSubmitted = func(string) { b.submit() }
	b.name.OnChanged = func(typed string) {
		if typed == " " { // the space that pressed the button which opened this dialog
			b.offerName()
		}
	}
	b.list = widget.NewList(func() int { return len(b.entries) }, newRow, b.showEntry)
	b.list.OnSelected = b.selected

	b.up = widget.NewButtonWithIcon(b.Language.Sayf("Up"), theme.MoveUpIcon(), func() { b.enter(filepath.Dir(b.Folder)) })
	top := container.NewBorder(nil, nil, b.up, nil, b.where)
	side := container.NewVBox()
	for _, p := range places(b.Language) {
		side.Add(&widget.Button{
			Text: p.name, Icon: p.icon, Importance: widget.LowImportance, Alignment: widget.ButtonAlignLeading,
			OnTapped: func() { b.enter(p.path) },
		})
	}
	left := container.NewHBox(container.NewVScroll(side), widget.NewSeparator())
	bottom := container.NewVBox(container.NewBorder(nil, nil, nil, b.formatSelect(), b.name), b.problem)
	return container.NewBorder(top, bottom, left, nil, b.list)
}

func (b *browser) formatSelect() fyne.CanvasObject {
	if b.Formats == nil {
		return nil
	}
	formats := widget.NewSelect(b.Formats, nil)
	formats.Selected = b.Formats[0]
	// The list is as wide as its placeholder.
	formats.PlaceHolder = slices.MaxFunc(b.Formats, func(x, y string) int { return len(x) - len(y) })
	formats.OnChanged = func(string) {
		stem := b.name.Text
		if b.wanted(stem) {
			stem = stem[:len(stem)-len(source.Ext(stem))]
		}
		b.format = formats.SelectedIndex()
		b.name.SetText(stem + b.Extensions[b.format])
	}
	return formats
}

func (b *browser) wanted(name string) bool { return slices.Contains(b.Extensions, source.Ext(name)) }

func (b *browser) isFolder(path string) bool { return isDirectory(path) && !b.wanted(path) }

func (b *browser) enter(folder string) {
	entries, err := os.ReadDir(folder)
	if err != nil {
		b.problem.SetText(b.Language.Explain(source.Named(folder, safefile.Cause(err))))
		return
	}
	b.Folder, b.entries = folder, slices.DeleteFunc(entries, func(e fs.DirEntry) bool {
		hidden := strings.HasPrefix(e.Name(), ".") || markedHidden(e)
		return hidden || !b.wanted(e.Name()) && !b.isFolder(filepath.Join(folder, e.Name()))
	})
	slices.SortFunc(b.entries, b.foldersFirst)
	b.where.SetText(folder)
	b.up.Enable()
	if filepath.Dir(folder) == folder { // the other drives are among the places
		b.up.Disable()
	}
	b.problem.SetText("")
	b.list.UnselectAll()
	b.list.ScrollToTop()
	b.list.Refresh()
	b.window.Canvas().Focus(b.name)
}

func (b *browser) foldersFirst(x, y fs.DirEntry) int {
	switch xIsFile, yIsFile := b.wanted(x.Name()), b.wanted(y.Name()); {
	case xIsFile == yIsFile:
		return cmp.Compare(strings.ToLower(x.Name()), strings.ToLower(y.Name()))
	case xIsFile:
		return 1
	}
	return -1
}

// newRow returns a row of the list: a name, an icon to its left, and a size and a date to its right.
func newRow() fyne.CanvasObject {
	column := func(widest string) fyne.CanvasObject {
		label := &widget.Label{Text: widest, Alignment: fyne.TextAlignTrailing}
		return container.NewGridWrap(label.MinSize(), label)
	}
	facts := container.NewHBox(column("0000.0 MB"), column("00/00/0000 00:000"))
	return container.NewBorder(nil, nil, widget.NewIcon(nil), facts, &widget.Label{Truncation: fyne.TextTruncateEllipsis})
}

func (b *browser) showEntry(i widget.ListItemID, object fyne.CanvasObject) {
	row, _ := object.(*fyne.Container)
	label, _ := row.Objects[0].(*widget.Label)
	icon, _ := row.Objects[1].(*widget.Icon)
	facts, _ := row.Objects[2].(*fyne.Container)
	var words [2]string
	if info, err := os.Stat(filepath.Join(b.Folder, b.entries[i].Name())); err == nil {
		words = [2]string{sizeOf(b.Language, info), dateOf(b.Language, info)}
	}
	for k, column := range facts.Objects {
		cell, _ := column.(*fyne.Container)
		fact, _ := cell.Objects[0].(*widget.Label)
		fact.SetText(words[k])
	}
	if b.wanted(b.entries[i].Name()) {
		icon.SetResource(theme.FileIcon())
	} else {
		icon.SetResource(theme.FolderIcon())
	}
	label.SetText(b.entries[i].Name())
}

func (b *browser) selected(i widget.ListItemID) {
	if name := b.entries[i].Name(); b.wanted(name) {
		b.name.SetText(name)
	} else {
		b.enter(filepath.Join(b.Folder, name))
	}
}

func (b *browser) submit() {
	path := resolve(b.Folder, b.name.Text)
	if b.isFolder(path) {
		b.name.SetText(b.Name)
		b.enter(path)
		return
	}
	if b.Saving && !b.wanted(path) {
		path += b.Extensions[b.format]
	}
	if b.Saving {
		if err := safefile.Check(path); err != nil {
			b.problem.SetText(text.Sentence(strings.TrimPrefix(b.Language.Explain(err), path+": "))) // a long path would hide the cause
			return
		}
	}
	finish := func() {
		b.dialog.Hide()
		b.chosen(path)
	}
	switch _, err := os.Stat(path); {
	case err != nil && !b.Saving:
		b.problem.SetText(b.Language.Explain(source.Named(path, safefile.Cause(err))))
	case err == nil && b.Saving:
		dialog.ShowCustomConfirm(b.Title, b.Language.Sayf("Replace"), b.Language.Sayf("Cancel"),
			widget.NewLabel(b.Language.Sayf("%s exists already. Replace it?", filepath.Base(path))), func(yes bool) {
				if yes {
					finish()
				}
			}, b.window)
	default:
		finish()
	}
}
