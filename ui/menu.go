package ui

import (
	"slices"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/driver/desktop"

	"alcance/app"
	"alcance/app/workspace"
)

// A menu is the window's main menu.
type menu struct {
	w                  *window
	main               *fyne.MainMenu
	undo, redo, export *fyne.MenuItem
	recent, kit        *fyne.MenuItem
	recentShown        []string
}

// item returns a menu item with the platform's usual modifier and key as its shortcut, if there is a key.
func item(label string, key fyne.KeyName, action func()) *fyne.MenuItem {
	i := fyne.NewMenuItem(label, action)
	if key != "" {
		i.Shortcut = &desktop.CustomShortcut{KeyName: key, Modifier: fyne.KeyModifierShortcutDefault}
	}
	return i
}

func submenu(label string, items ...*fyne.MenuItem) *fyne.MenuItem {
	return &fyne.MenuItem{Label: label, ChildMenu: fyne.NewMenu("", items...)}
}

func newMenu(w *window) *menu {
	history := func(label string, shortcut fyne.Shortcut, step func(*workspace.Workspace)) *fyne.MenuItem {
		action := func() { w.stepHistory(shortcut, func() { step(w.work) }) }
		return &fyne.MenuItem{Label: label, Shortcut: shortcut, Action: action}
	}
	m := &menu{
		w: w, recent: submenu(w.say("Open recent")), export: item(w.say("Export plan…"), fyne.KeyE, w.askExport),
		kit:  item(w.say("Export the field kit…"), "", w.askExportKit),
		undo: history(w.say("Undo"), &fyne.ShortcutUndo{}, (*workspace.Workspace).Undo),
		redo: history(w.say("Redo"), &fyne.ShortcutRedo{}, (*workspace.Workspace).Redo),
	}
	m.main = fyne.NewMainMenu(
		m.fileMenu(),
		fyne.NewMenu(w.say("Edit"), m.undo, m.redo, fyne.NewMenuItemSeparator(),
			item(w.say("Add a point by its position…"), "", w.askNewPoint),
			item(w.say("Draw a trail…"), "", w.drawFirstTrail),
			item(w.say("Delete the selected feature"), "", w.deleteSelection)),
		m.viewMenu(),
		fyne.NewMenu(w.say("Tools"),
			item(w.say("Make a plan"), fyne.KeyR, w.runPlanner),
			item(w.say("Get elevation"), fyne.KeyG, w.getElevation),
			item(w.say("Coverage of this plan"), fyne.KeyM, w.mapCoverage)),
		fyne.NewMenu(w.say("Help"), item(w.say("Manual"), "", w.showManual),
			item(w.say("Glossary"), "", func() { w.showPage(glossaryPage) }), fyne.NewMenuItemSeparator(),
			item(w.say("About Alcance"), "", w.showAbout)),
	)
	w.SetMainMenu(m.main)
	return m
}

func (m *menu) fileMenu() *fyne.Menu {
	w, line := m.w, fyne.NewMenuItemSeparator
	var demos []*fyne.MenuItem
	for _, d := range app.Demos() {
		demos = append(demos, item(w.language.Say(d.Title), "", func() { w.openDemo(d) }))
	}
	quit := item(w.say("Quit"), fyne.KeyQ, w.quit)
	quit.IsQuit = true
	saveAs := item(w.say("Save as…"), "", func() { w.askSave(nil) })
	saveAs.Shortcut = &desktop.CustomShortcut{
		KeyName: fyne.KeyS, Modifier: fyne.KeyModifierShortcutDefault | fyne.KeyModifierShift,
	}
	return fyne.NewMenu(w.say("File"),
		item(w.say("New project"), fyne.KeyN, func() { w.unlessUnsaved(func() { w.adopt(workspace.Empty(), "") }) }),
		item(w.say("Open…"), fyne.KeyO, w.askOpen), m.recent, submenu(w.say("Open a demo"), demos...), line(),
		item(w.say("Save"), fyne.KeyS, func() { w.save(nil) }), saveAs, m.export, m.kit, line(),
		item(w.say("Settings…"), fyne.KeyComma, w.askSettings), line(), quit)
}

func (m *menu) viewMenu() *fyne.Menu {
	w := m.w
	var views []*fyne.MenuItem
	for i, tab := range w.views.Items {
		views = append(views, item(tab.Text, fyne.KeyName(rune('1'+i)), func() { w.views.SelectIndex(i) }))
	}
	return fyne.NewMenu(w.say("View"), append(views, fyne.NewMenuItemSeparator(),
		item(w.say("Zoom in"), fyne.KeyEqual, func() { w.chart.Zoom(2) }),
		item(w.say("Zoom out"), fyne.KeyMinus, func() { w.chart.Zoom(0.5) }),
		item(w.say("Zoom to everything"), fyne.Key0, w.zoomToAll),
		item(w.say("Go to…"), "", w.askGoTo),
		item(w.say("Table of the plan"), fyne.KeyT, w.table.toggle),
		item(w.say("Search the table"), fyne.KeyF, w.table.find))...)
}

// show refreshes the menu only if it has changed, since that closes it.
func (m *menu) show(s *workspace.State) {
	recent := m.w.recent
	changed := !slices.Equal(recent, m.recentShown)
	enable := func(i *fyne.MenuItem, enabled bool) {
		changed = changed || i.Disabled == enabled
		i.Disabled = !enabled
	}
	enable(m.undo, m.w.work.CanUndo())
	enable(m.redo, m.w.work.CanRedo())
	enable(m.export, s.Plan() != nil)
	enable(m.kit, len(kitFormats(s.Plan())) > 0)
	enable(m.recent, len(recent) > 0)
	if !changed {
		return
	}
	m.recentShown, m.recent.ChildMenu.Items = slices.Clone(recent), nil
	for _, path := range recent {
		open := item(nameAmong(path, recent), "", func() { m.w.open([]string{path}) })
		m.recent.ChildMenu.Items = append(m.recent.ChildMenu.Items, open)
	}
	m.main.Refresh()
}

// stepHistory undoes or redoes: the typing in the field that has the focus, or else the project.
func (w *window) stepHistory(shortcut fyne.Shortcut, step func()) {
	if typing, ok := w.Canvas().Focused().(fyne.Shortcutable); ok {
		typing.TypedShortcut(shortcut)
	} else if !w.busy() {
		step()
		w.refresh()
	}
}

func (w *window) showAbout() {
	about := w.say("Alcance plans low-power radio networks. It is free software under the MIT licence.")
	usage := w.say("On the map: drag or use the arrow keys to pan, and the wheel or + and − to zoom. " +
		"Click a feature to inspect it, drag a totem or a gateway to move it, and press Delete to remove it.")
	w.ask("Alcance "+app.Version, paragraph(about+"\n\n"+usage), choice{w.say("Close"), nil})
}
