package ui

import (
	"cmp"
	"path/filepath"
	"slices"
	"sync/atomic"

	"fyne.io/fyne/v2"

	"alcance/app"
	"alcance/app/workspace"
	"alcance/data/tiles"
)

// A baseMap is the tiles under everything else. The zero value is none.
type baseMap struct {
	loader *tiles.Loader
	credit string
	file   *tiles.MBTiles
}

// withConsent goes on once the user has agreed to contact the server at a tile address, which is asked only once.
func (w *window) withConsent(address string, goOn func()) {
	host, err := tiles.Host(address)
	switch {
	case err != nil:
		w.showError(err)
	case slices.Contains(w.preferences.AgreedHosts, host):
		goOn()
	default:
		w.ask(w.say("Use the internet?"),
			paragraph(w.say("Alcance would download tiles from %s. That server would learn your internet address and which area you are looking at, but nothing else of your project.", host)),
			choice{w.say("No"), nil}, choice{w.say("Yes, and do not ask again"), func() {
				w.preferences.AgreedHosts = append(w.preferences.AgreedHosts, host)
				w.savePreferences()
				goOn()
			}})
	}
}

// chooseBaseMap is useBaseMap for the user's own choice, which is remembered.
func (w *window) chooseBaseMap(choice string) {
	apply := func() {
		if w.useBaseMap(choice) {
			w.preferences.BaseMap = choice
			w.savePreferences()
			w.refresh()
		}
	}
	if choice == "" || workspace.KindOf(choice) == workspace.BaseMap {
		apply()
	} else {
		w.withConsent(choice, apply)
	}
}

// useBaseMap shows an MBTiles file, an XYZ address that the user has agreed to, or no base map, and reports success.
func (w *window) useBaseMap(choice string) bool {
	var next baseMap
	var source tiles.Source
	if host, err := tiles.Host(choice); err == nil && slices.Contains(w.preferences.AgreedHosts, host) {
		if source, next.credit = app.TileServer(choice, "map"), cmp.Or(w.preferences.TileCredit, host); choice == tiles.OpenStreetMap {
			next.credit = tiles.OpenStreetMapCredit
		}
	} else if err != nil && choice != "" {
		if next.file, err = tiles.OpenMBTiles(choice); err != nil {
			w.status.tell(w.say("No base map: %s", err))
			return false
		}
		source, next.credit = next.file, next.file.Credit
	}
	if source != nil {
		var pending atomic.Bool
		next.loader = tiles.NewLoader(source, func() {
			if pending.CompareAndSwap(false, true) {
				fyne.Do(func() {
					pending.Store(false)
					w.chart.TilesChanged()
				})
			}
		})
	}
	if w.base.loader != nil {
		w.base.loader.Want(nil)
	}
	if w.base.file != nil {
		go w.base.file.Close()
	}
	w.base = next
	w.refresh()
	return true
}

// baseMapSelect returns the list of base maps. stale is called when it may no longer show the one in use.
func (w *window) baseMapSelect(stale func()) fyne.CanvasObject {
	choices, labels := []string{"", tiles.OpenStreetMap}, []string{w.say("None (works offline)"), "OpenStreetMap"}
	if host, err := tiles.Host(w.preferences.TileAddress); err == nil {
		choices, labels = append(choices, w.preferences.TileAddress), append(labels, host)
	}
	if w.base.file != nil {
		choices, labels = append(choices, w.preferences.BaseMap), append(labels, filepath.Base(w.preferences.BaseMap))
	}
	selected := 0
	if w.base.loader != nil {
		selected = slices.Index(choices, w.preferences.BaseMap)
	}
	return choose(append(labels, w.say("An MBTiles file…"), w.say("Another address…")), selected, func(i int) {
		switch stale(); i {
		case len(choices):
			w.askOpen()
		case len(choices) + 1:
			w.askSettings()
		default:
			w.chooseBaseMap(choices[i])
		}
		w.refresh()
	})
}

func (w *window) elevationAddress() string {
	return cmp.Or(w.preferences.ElevationURL, app.ElevationAddress())
}
