package ui

import (
	"image/png"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"sync/atomic"
	"testing"

	"fyne.io/fyne/v2/test"
	"fyne.io/fyne/v2/widget"

	"alcance/app/workspace"
	"alcance/data/paint"
	"alcance/data/report"
	"alcance/data/tiles"
	"alcance/ui/internal/uitest"
)

// purpleTiles starts a tile server that counts its requests.
func purpleTiles(t *testing.T) (*httptest.Server, *atomic.Int32) {
	var requests atomic.Int32
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) {
		requests.Add(1)
		w.Header().Set("Connection", "close")
		if err := png.Encode(w, paint.Blank(256, 256, report.Purple.Opaque())); err != nil {
			t.Log(err) // the map has moved on
		}
	}))
	t.Cleanup(server.Close)
	return server, &requests
}

func TestAServerIsUsedOnlyOnceAgreedTo(t *testing.T) {
	server, requests := purpleTiles(t)
	address := server.URL + "/{z}/{x}/{y}.png"
	host, err := tiles.Host(address)
	if err != nil {
		t.Fatal(err)
	}
	withTrail(t, func(f *fixture) {
		f.t.Setenv("ALCANCE_OFFLINE", "0")
		f.w.change(func(s *workspace.State) { s.Scene.DEM = nil })
		f.tab("Layers")
		f.choose("Another address…")
		f.fill("Address of your own base map", address)
		f.tap("OK")
		f.wantWords("Use the internet?")
		f.tap("No")
		if requests.Load() > 0 {
			f.t.Fatal("the server was asked without consent")
		}
		f.tab("Layers")
		f.choose(host)
		f.tap("Yes, and do not ask again")
		if !f.drawn(report.Purple) {
			f.t.Errorf("no tile is drawn after %d requests: %v", requests.Load(), f.w.base.loader.Problem())
		}
		f.choose("None (works offline)")
		if f.drawn(report.Purple) {
			f.t.Error("the tiles are still drawn")
		}
		f.choose(host)
		f.wantNoWords("Use the internet?")

		f.menu("File", "Settings…")
		test.Tap(uitest.All[*widget.Check](f.front())[0])
		f.tap("OK")
		if f.drawn(report.Purple) || f.w.preferences.AgreedHosts != nil {
			f.t.Errorf("the consent for %v was not withdrawn", f.w.preferences.AgreedHosts)
		}
	})
}

func TestABadTileFileIsExplainedAndNotRemembered(t *testing.T) {
	withTrail(t, func(f *fixture) {
		path := filepath.Join(f.folder, "notes.mbtiles")
		if err := os.WriteFile(path, []byte("notes"), 0o600); err != nil {
			f.t.Fatal(err)
		}
		f.w.chooseBaseMap(path)
		f.wantWords("No base map: ", "notes.mbtiles")
		if f.w.preferences.BaseMap != "" {
			f.t.Errorf("the base map is %q", f.w.preferences.BaseMap)
		}
	})
}
