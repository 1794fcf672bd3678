package ui

import (
	"cmp"
	"path/filepath"
	"slices"
	"sync/atomic"

	"fyne.io/fyne/v2"

	"alcance/app"
	"alcance/app/workspace"
	"alcance/data/demo"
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
	case w.agreedTo(host):
		goOn()
	default:
		w.ask(w.say("Use the internet?"), paragraph(w.terms(host)),
			choice{w.say("No"), nil}, choice{w.say("Yes, and do not ask again"), func() {
				w.agreeTo(host)
				goOn()
			}})
	}
}

func (w *window) agreedTo(host string) bool { return slices.Contains(w.preferences.AgreedHosts, host) }

func (w *window) agreeTo(host string) {
	if !w.agreedTo(host) {
		w.preferences.AgreedHosts = append(w.preferences.AgreedHosts, host)
		w.savePreferences()
	}
}

// terms returns what the user agrees to in using a server.
func (w *window) terms(host string) string {
	return w.say("Alcance would download tiles from %s. That server would learn your internet address and "+
		"which area you are looking at, but nothing else of your project.", host)
}

// usualBaseMap returns the base map to show when the user asks for one without saying which.
func (w *window) usualBaseMap() string {
	return cmp.Or(w.preferences.LastBaseMap, w.preferences.TileAddress, tiles.OpenStreetMap)
}

// offerBaseMap is for when a file has been opened. The demos lie in open ocean, where a base map shows nothing.
func (w *window) offerBaseMap() {
	if extent, ok := w.work.State().Extent(); ok && !demo.Near(extent.Center()) {
		w.offerBaseMapThen(func() {})
	}
}

// offerBaseMapThen asks, once ever, whether to show a base map, and then goes on. A yes is consent to its server.
func (w *window) offerBaseMapThen(goOn func()) {
	preferences, address := w.preferences, w.usualBaseMap()
	host, err := tiles.Host(address)
	if err != nil || preferences.BaseMapOffered || preferences.BaseMap+preferences.LastBaseMap != "" || tiles.Offline() {
		goOn()
		return
	}
	preferences.BaseMapOffered = true
	w.savePreferences()
	accept := func() {
		w.agreeTo(host)
		w.chooseBaseMap(address)
		goOn()
	}
	about := w.say("A base map shows roads, rivers and place names under your plan. The switch at the map's top right " +
		"turns it on and off.")
	w.ask(w.say("Show a base map?"), paragraph(about+"\n\n"+w.terms(host)),
		choice{w.say("Not now"), goOn}, choice{w.say("Show the base map"), accept})
}

func (w *window) switchBaseMap(on bool) {
	choice := ""
	if on {
		choice = w.usualBaseMap()
	}
	w.chooseBaseMap(choice)
	w.refresh() // the switch stays off until there is consent
}

// chooseBaseMap is useBaseMap for the user's own choice, which is remembered.
func (w *window) chooseBaseMap(choice string) {
	apply := func() {
		usable := w.useBaseMap(choice)
		if usable {
			w.preferences.LastBaseMap = cmp.Or(choice, w.preferences.BaseMap, w.preferences.LastBaseMap)
			w.preferences.BaseMap = choice
			w.savePreferences()
			w.refresh()
		} else if choice == w.preferences.LastBaseMap { // its file has gone, and the switch needs another
			w.preferences.LastBaseMap = ""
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
	err := guarded(func() (err error) {
		next, err = w.openBaseMap(choice)
		return err
	})
	if err != nil {
		w.status.tell(w.say("No base map: %s", err))
		return false
	}
	w.closeBaseMap()
	w.base = next
	w.refresh()
	return true
}

func (w *window) openBaseMap(choice string) (baseMap, error) {
	host, err := tiles.Host(choice)
	isAddress := err == nil
	switch {
	case choice == "", isAddress && !w.agreedTo(host):
		return baseMap{}, nil
	case isAddress:
		credit := cmp.Or(w.preferences.TileCredit, host)
		if choice == tiles.OpenStreetMap {
			credit = tiles.OpenStreetMapCredit
		}
		return baseMap{loader: w.newTileLoader(app.TileServer(choice, "map")), credit: credit}, nil
	}
	file, err := tiles.OpenMBTiles(choice)
	if err != nil {
		return baseMap{}, err
	}
	return baseMap{w.newTileLoader(file), file.Credit, file}, nil
}

// newTileLoader returns a loader that repaints the map once for all the tiles that come while the window is behind.
func (w *window) newTileLoader(source tiles.Source) *tiles.Loader {
	var pending atomic.Bool
	return tiles.NewLoader(source, func() {
		wasPending := pending.Swap(true)
		if wasPending {
			return
		}
		fyne.Do(func() {
			pending.Store(false)
			w.chart.TilesChanged()
		})
	})
}

func (w *window) closeBaseMap() {
	if w.base.loader != nil {
		w.base.loader.Want(nil)
	}
	if file := w.base.file; file != nil {
		background(func() error { // since it waits for the tile being read
			file.Close()
			return nil
		}, w.showFault)
	}
}

// baseMapSelect returns the list of base maps. stale is called when it may no longer show the one in use.
func (w *window) baseMapSelect(stale func()) fyne.CanvasObject {
	var labels []string
	var actions []func()
	selected := 0
	offer := func(label string, action func()) { labels, actions = append(labels, label), append(actions, action) }
	offerMap := func(label, choice string) {
		if w.base.loader != nil && choice == w.preferences.BaseMap {
			selected = len(labels)
		}
		offer(label, func() { w.chooseBaseMap(choice) })
	}
	offerMap(w.say("None (works offline)"), "")
	offerMap("OpenStreetMap", tiles.OpenStreetMap)
	if host, err := tiles.Host(w.preferences.TileAddress); err == nil {
		offerMap(host, w.preferences.TileAddress)
	}
	if w.base.file != nil {
		offerMap(filepath.Base(w.preferences.BaseMap), w.preferences.BaseMap)
	}
	offer(w.say("An MBTiles file…"), w.askOpen)
	offer(w.say("Another address…"), w.askSettings)
	return choose(labels, selected, func(i int) {
		stale()
		actions[i]()
		w.refresh()
	})
}

func (w *window) elevationAddress() string {
	return cmp.Or(w.preferences.ElevationURL, app.ElevationAddress())
}
