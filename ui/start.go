package ui

import (
	"slices"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/canvas"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"

	"alcance/app"
	"alcance/app/workspace"
)

// The startScreen is a welcome that takes the desk's place while the project is empty.
type startScreen struct {
	w           *window
	root, desk  fyne.CanvasObject
	recent      *fyne.Container
	recentShown []string
}

func newStartScreen(w *window, desk fyne.CanvasObject) *startScreen {
	recent := container.NewVBox()
	return &startScreen{w: w, root: newWelcome(w, recent), desk: desk, recent: recent}
}

func centred(words string, size fyne.ThemeSizeName) *widget.Label {
	return &widget.Label{Text: words, Alignment: fyne.TextAlignCenter, SizeName: size}
}

func newWelcome(w *window, recent fyne.CanvasObject) fyne.CanvasObject {
	icon := canvas.NewImageFromResource(w.app.Metadata().Icon)
	icon.FillMode = canvas.ImageFillContain
	open := widget.NewButtonWithIcon(w.say("Open…"), theme.FolderOpenIcon(), w.askOpen)
	open.Importance = widget.HighImportance
	demos := container.NewGridWithRows(1)
	for _, d := range app.Demos() {
		demos.Add(widget.NewButtonWithIcon(w.language.Say(d.Title), theme.MediaPlayIcon(), func() { w.openDemo(d) }))
	}
	box := container.NewVBox(
		tall(88, icon),
		centred("Alcance", theme.SizeNameHeadingText),
		centred(w.say("Where to put the radios, how to set them, and how sure that is."), theme.SizeNameSubHeadingText),
		widget.NewLabel(""),
		container.NewCenter(wide(240, open)),
		centred(w.say("Open a trail, meters (BDGD too), an elevation model, points or a project, or drop the files here."),
			theme.SizeNameText),
		container.NewCenter(wide(240, widget.NewButtonWithIcon(w.say("Draw a trail…"), theme.DocumentCreateIcon(), w.drawFirstTrail))),
		widget.NewSeparator(),
		centred(w.say("Or try it on made-up data:"), theme.SizeNameText),
		container.NewCenter(demos),
		recent,
	)
	return container.NewCenter(box)
}

func (p *startScreen) showRecent() {
	const mostRecent = 4
	w, paths := p.w, p.w.recent
	paths = paths[:min(len(paths), mostRecent)]
	if slices.Equal(paths, p.recentShown) {
		return
	}
	var rows []fyne.CanvasObject
	if len(paths) > 0 {
		rows = append(rows, centred(w.say("Recent:"), theme.SizeNameText))
	}
	for _, path := range paths {
		button := widget.NewButtonWithIcon(nameAmong(path, paths), theme.HistoryIcon(), func() { w.open([]string{path}) })
		button.Importance = widget.LowImportance
		rows = append(rows, button)
	}
	p.recentShown, p.recent.Objects = paths, rows
	p.root.Refresh()
}

func (p *startScreen) show(s *workspace.State) {
	if s.IsEmpty() {
		p.showRecent()
	}
	setShown(p.root, !p.w.showsDesk(s))
	setShown(p.desk, p.w.showsDesk(s))
}
