package ui

import (
	"path/filepath"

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
	recent             *fyne.MenuItem
	recentShown        string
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
	m := &menu{
		w: w, recent: submenu(w.say("Open recent")), export: item(w.say("Export plan…"), fyne.KeyE, w.askExport),
		undo: &fyne.MenuItem{Label: w.say("Undo"), Shortcut: &fyne.ShortcutUndo{}, Action: func() { w.stepHistory(&fyne.ShortcutUndo{}, w.work.Undo) }},
		redo: &fyne.MenuItem{Label: w.say("Redo"), Shortcut: &fyne.ShortcutRedo{}, Action: func() { w.stepHistory(&fyne.ShortcutRedo{}, w.work.Redo) }},
	}
	var demos, views []*fyne.MenuItem
	for _, d := range app.Demos() {
		demos = append(demos, item(w.language.Say(d.Title), "", func() { w.openDemo(d) }))
	}
	for i, tab := range w.views.Items {
		views = append(views, item(tab.Text, fyne.KeyName(rune('1'+i)), func() { w.views.SelectIndex(i) }))
	}
	line := fyne.NewMenuItemSeparator
	m.main = fyne.NewMainMenu(
		fyne.NewMenu(w.say("File"),
			item(w.say("New project"), fyne.KeyN, func() { w.unlessUnsaved(func() { w.adopt(workspace.Empty(), "") }) }),
			item(w.say("Open…"), fyne.KeyO, w.askOpen), m.recent, submenu(w.say("Open a demo"), demos...), line(),
			item(w.say("Save"), fyne.KeyS, func() { w.save(nil) }), item(w.say("Save as…"), "", func() { w.askSave(nil) }), m.export, line(),
			item(w.say("Settings…"), fyne.KeyComma, w.askSettings), line(),
			&fyne.MenuItem{Label: w.say("Quit"), IsQuit: true, Action: w.quit, Shortcut: item("", fyne.KeyQ, nil).Shortcut},
		),
		fyne.NewMenu(w.say("Edit"), m.undo, m.redo, line(),
			item(w.say("Add a point by its position…"), "", w.askNewPoint), item(w.say("Delete the selected feature"), "", w.deleteSelection)),
		fyne.NewMenu(w.say("View"), append(views, line(),
			item(w.say("Zoom in"), fyne.KeyEqual, func() { w.chart.Zoom(2) }), item(w.say("Zoom out"), fyne.KeyMinus, func() { w.chart.Zoom(0.5) }),
			item(w.say("Zoom to everything"), fyne.Key0, w.zoomToAll), item(w.say("Table of the plan"), fyne.KeyT, w.table.toggle))...),
		fyne.NewMenu(w.say("Tools"),
			item(w.say("Make a plan"), fyne.KeyR, w.runPlanner), item(w.say("Get elevation"), fyne.KeyG, w.getElevation),
			item(w.say("Coverage of this plan"), fyne.KeyM, w.mapCoverage)),
		fyne.NewMenu(w.say("Help"), item(w.say("About Alcance"), "", w.showAbout)),
	)
	w.SetMainMenu(m.main)
	return m
}

func (m *menu) show(s *workspace.State) {
	recent := m.w.preferences.Recent
	undo, redo, export := !m.w.work.CanUndo(), !m.w.work.CanRedo(), s.Plan() == nil
	newest := append(recent[:len(recent):len(recent)], "")[0]
	if undo == m.undo.Disabled && redo == m.redo.Disabled && export == m.export.Disabled && newest == m.recentShown && m.recent.Disabled == (newest == "") {
		return
	}
	m.undo.Disabled, m.redo.Disabled, m.export.Disabled, m.recent.Disabled, m.recentShown = undo, redo, export, newest == "", newest
	m.recent.ChildMenu.Items = nil
	for _, path := range recent {
		m.recent.ChildMenu.Items = append(m.recent.ChildMenu.Items, item(filepath.Base(path), "", func() { m.w.open([]string{path}) }))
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
	w.ask("Alcance "+app.Version, paragraph(w.say("Alcance plans low-power radio networks. It is free software under the MIT licence.")+"\n\n"+
		w.say("On the map: drag or use the arrow keys to pan, and the wheel or + and − to zoom. Click a feature to inspect it, drag a totem or a gateway to move it, and press Delete to remove it.")),
		choice{w.say("Close"), nil})
}
