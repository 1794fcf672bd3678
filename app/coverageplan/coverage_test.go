package coverageplan

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"math"
	"strings"
	"testing"

	"alcance/app/link"
	"alcance/app/planner"
	"alcance/app/scene"
	"alcance/data/report"
	"alcance/data/vector"
	"alcance/internal/scenetest"
)

type settings = map[string]string

// weak returns settings by which the power is -127 - 30 log km dBm: SF12 keeps 10 dB of margin for just 1 km.
func weak(more settings) settings {
	all := settings{
		"site": scenetest.LonLat(0, 0), "radius": "2", "tx-power": "0", "no-terrain": "true",
		"model": "log-distance", "reference-loss": "127", "reference-distance": "1000", "exponent": "3",
	}
	maps.Copy(all, more)
	return all
}

func run(t *testing.T, given settings) (r *report.Report, s summary) {
	t.Helper()
	r, err := Planner().Run(t.Context(), given, &scene.Scene{DEM: scenetest.DEM(func(_, _ float64) float64 { return 9 })}, nil)
	if err != nil || json.Unmarshal(r.Summary, &s) != nil {
		t.Fatal(err)
	}
	return r, s
}

func TestEachQuantityFollowsTheLaw(t *testing.T) {
	for _, c := range []struct {
		given  settings
		unit   string
		at500M float64 // where the power is -117.97 dBm
	}{
		{settings{"show": "sf"}, "", 9},
		{settings{"show": "power"}, "dBm", -117.97},
		{settings{"show": "margin", "sf": "7"}, "dB", 6.03},
		{settings{"sensitivity": "-137"}, "dB", 19.03},
		{settings{"show": "chance"}, "", 0.9913}, // 19.03 dB is 2.379 spreads of 8 dB
	} {
		r, s := run(t, weak(c.given))
		if math.Abs(s.AreaKM2-4*math.Pi) > 0.02 || math.Abs(s.CoveredShare-0.25) > 0.002 || s.UnknownShare != 0 {
			t.Errorf("%v: got %+v", c.given, s)
		}
		raster := r.Surface.Raster
		centres, _, err := raster.Centres(scenetest.Frame())
		if err != nil {
			t.Fatal(err)
		}
		checked := 0
		for i, at := range centres {
			if math.Abs(math.Hypot(at[0], at[1])-500) < 1 {
				checked++
				if got := float64(raster.Heights[i]); math.Abs(got-c.at500M) > min(0.04, math.Abs(c.at500M)/100) {
					t.Fatalf("%v: %v at %v", c.given, got, at)
				}
			}
		}
		if checked == 0 || r.Surface.Unit != c.unit || len(r.Surface.Theme.Classes) != 7 || !strings.Contains(fmt.Sprint(r.Warnings), "no DEM") {
			t.Errorf("%v: %d cells in %q, and %v", c.given, checked, r.Surface.Unit, r.Warnings)
		}
	}
}

func TestGroundPastTheDEMIsUnknown(t *testing.T) {
	r, s := run(t, weak(settings{"no-terrain": "false", "radius": "6", "model": "hata", "site-height": "5"}))
	said := fmt.Sprint(r.Warnings)
	if want := 1 - 6.0*6.0/(math.Pi*6*6); math.Abs(s.UnknownShare-want) > 0.02 {
		t.Errorf("%v is unknown, want %v", s.UnknownShare, want)
	}
	if !strings.Contains(said, "outside the DEM") || !strings.Contains(said, "outside the range") || strings.Contains(said, "no DEM") {
		t.Errorf("got %s", said)
	}
}

func TestSettingsForAPlansRadios(t *testing.T) {
	model := link.NewSettings()
	got := SettingsFor(model.Inspection(link.Budget{PowerDBm: 20, SenderM: 1.5, ReceiverM: 25}))
	if got["site-height"] != "25" || got["receiver-height"] != "1.5" || got["tx-power"] != "20" {
		t.Errorf("got %v", got)
	}
	if got := SettingsFor(model.Inspection(link.Budget{SensitivityDBm: -90, SenderM: 2, ReceiverM: 2})); got["radius"] != "0.5" {
		t.Errorf("for totems: got %v", got)
	}
}

func TestBadSettingsAreNamed(t *testing.T) {
	for key, given := range map[string]settings{
		"sites": {}, "model": weak(settings{"model": "itm"}), "link-range": weak(settings{"model": "range"}),
		"site-height": weak(settings{"site-height": "NaN"}),
	} {
		if _, err := Planner().Run(t.Context(), given, &scene.Scene{}, nil); err == nil || !strings.HasPrefix(err.Error(), "--"+key) {
			t.Errorf("%s: got %v", key, err)
		}
	}
}

func TestCoverageStopsAtEachStage(t *testing.T) {
	for last := range 3 { // before the run, before the map, and after it
		ctx, cancel := context.WithCancel(t.Context())
		stage := 0
		stopAtLast := func() {
			if stage == last {
				cancel()
			}
			stage++
		}
		stopAtLast()
		_, err := Planner().Run(ctx, weak(nil), &scene.Scene{}, func(planner.Progress) { stopAtLast() })
		cancel()
		if !errors.Is(err, context.Canceled) || stage != last+1 {
			t.Errorf("stopped at stage %d, it reached %d: %v", last, stage-1, err)
		}
	}
}

func TestASitesOwnSurroundingsCountIfTheyAreWorse(t *testing.T) {
	share := func(setting, stated string) float64 {
		site := scene.Layer{Role: scene.Gateways, Layer: &vector.Layer{Name: "sites", Shape: vector.Points}}
		site.Add(vector.Geometry{{vector.At(scenetest.Frame().ToLonLat([2]float64{}))}})
		site.AddColumn("environment", vector.Text).Texts[0] = stated
		given := settings{"radius": "2", "tx-power": "-10", "model": "hata", "environment": setting}
		r, err := Planner().Run(t.Context(), given, &scene.Scene{Layers: []scene.Layer{site}}, nil)
		var s summary
		if err != nil || json.Unmarshal(r.Summary, &s) != nil {
			t.Fatal(err)
		}
		return s.CoveredShare
	}
	urban := share("urban", "")
	if share("open", "") <= urban || share("open", "urban") != urban || share("urban", "open") != urban {
		t.Errorf("in a town, %v is covered", urban)
	}
}
