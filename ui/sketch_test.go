package ui

import (
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/test"
	"fyne.io/fyne/v2/theme"
	"github.com/paulmach/orb"

	"alcance/app"
	"alcance/app/scene"
	"alcance/app/workspace"
	"alcance/data/report"
	"alcance/geo"
	"alcance/text"
)

func (f *fixture) wantNotes(wanted ...string) {
	f.t.Helper()
	var got []string
	for _, note := range f.w.chart.marks().notes {
		got = append(got, note.Words)
	}
	if slices.Sort(got); !slices.Equal(got, wanted) {
		f.t.Errorf("the map notes %q, not %q", got, wanted)
	}
}

func (f *fixture) goTo(words string) {
	f.t.Helper()
	f.fill("Name or position", words)
	f.tap("OK")
}

// openTrailAt opens a file with a short trail that starts at a position.
func (f *fixture) openTrailAt(at orb.Point) {
	f.t.Helper()
	path := filepath.Join(f.folder, "trail.geojson")
	line := fmt.Sprintf(`{"type":"LineString","coordinates":[[%g,%g],[%g,%g]]}`, at[0], at[1], at[0]+0.001, at[1])
	if err := os.WriteFile(path, []byte(line), 0o600); err != nil {
		f.t.Fatal(err)
	}
	f.adopt(workspace.Empty())
	f.w.open([]string{path})
	f.Settle()
	f.wantFeatures(scene.Trail, 1)
}

func TestTheBaseMapIsOfferedOnceAndHasASwitch(t *testing.T) {
	server, requests := purpleTiles(t)
	const offer = "Show a base map?"
	ashore := orb.Point{-44.6, -22.4}
	for _, answer := range []string{"Not now", "Show the base map"} {
		inWindow(t, func(f *fixture) {
			requests.Store(0)
			f.w.preferences.TileAddress = server.URL + "/{z}/{x}/{y}.png"
			flip := func() {
				test.Tap(f.w.chart.controls.baseMap)
				f.Settle()
			}
			wantShown := func(want bool) {
				f.t.Helper()
				if drawn, on := f.drawn(report.Purple), f.w.chart.controls.baseMap.Checked; drawn != want || on != want {
					f.t.Fatalf("after %q, drawn is %t and the switch %t", answer, drawn, on)
				}
			}
			f.openTrailAt(ashore)
			f.wantNoWords(offer) // offline
			f.t.Setenv("ALCANCE_OFFLINE", "0")
			f.openTrailAt(lonLat(0, 0))
			f.wantNoWords(offer) // among the demos
			f.openTrailAt(ashore)
			f.wantWords(offer, "127.0.0.1", "would learn your internet address")
			f.tap(answer)
			if answer == "Not now" {
				flip()
				f.tap("No")
				wantShown(false)
				other := f.another()
				other.openTrailAt(ashore)
				other.wantNoWords(offer)
				if requests.Load() > 0 {
					f.t.Fatal("the server was asked without consent")
				}
				flip()
				f.tap("Yes, and do not ask again")
			}
			wantShown(true)
			flip()
			wantShown(false)
			flip()
			wantShown(true)
		})
	}
}

func TestTheRulerMeasuresAndChangesNothing(t *testing.T) {
	withTrail(t, func(f *fixture) {
		f.tap("Ruler")
		for _, at := range []orb.Point{lonLat(0, 0), lonLat(300, 0), lonLat(10, 90)} {
			f.click(at)
		}
		f.press(fyne.KeyBackspace)
		f.click(lonLat(300, 40))
		f.press(fyne.KeyReturn)
		f.wantNotes("340 m")
		f.wantWords("Distance on the map: 340 m")
		f.press(fyne.KeyEscape)
		f.wantNotes()
		if f.w.work.CanUndo() {
			f.t.Error("the project has changed")
		}
	})
}

func TestATrailIsDrawnInAnEmptyProjectAndPlanned(t *testing.T) {
	inWindow(t, func(f *fixture) {
		f.tap("Draw a trail…")
		f.goTo("-25, -35")
		for _, at := range []orb.Point{lonLat(0, 0), lonLat(300, 0), lonLat(300, 200), lonLat(300, 200)} {
			f.click(at)
		}
		f.wantFeatures(scene.Trail, 1)
		if got := f.state().Scene.Merged(scene.Trail).LengthM(); math.Abs(got-500) > 1 {
			f.t.Errorf("the trail is %g m long", got)
		}
		f.wantWords("A drawn trail has no heights")
		f.w.change(func(s *workspace.State) {
			s.Set("effort", "0.01")
			s.Set("flat", "true")
		})
		f.plan()
	})
}

func TestZoomButtonsAndGoTo(t *testing.T) {
	withPlan(t, func(f *fixture) {
		chart := f.w.chart
		before := chart.View().PixelM
		for _, step := range []struct {
			icon fyne.Resource
			want float64
		}{{theme.ZoomInIcon(), 0.5}, {theme.ZoomInIcon(), 0.25}, {theme.ZoomOutIcon(), 0.5}, {theme.ZoomFitIcon(), 1}} {
			f.tapIcon(chart.controls.root, step.icon)
			if got := chart.View().PixelM / before; math.Abs(got-step.want) > 0.1*step.want {
				f.t.Errorf("after %s, a pixel is %g of what it was", step.icon.Name(), got)
			}
		}
		f.tap("Go to…")
		f.goTo("nowhere")
		f.wantWords(`Nothing in the project is called "nowhere"`)
		f.goTo("km 0.3")
		if offM := geo.DistanceM(chart.Centre(), lonLat(300, 0)); offM > 1 {
			f.t.Errorf("the middle is %g m from the kilometre", offM)
		}
		totem := workspace.Pick{Layer: f.state().Plan().Layer("totem").Layer, Row: 2}
		f.tap("Go to…")
		f.goTo(strings.ToLower(f.state().NameOf(totem)))
		if *f.w.selection != totem || geo.DistanceM(chart.Centre(), totem.Position()) > 1 {
			f.t.Errorf("the middle is %v, and the selection %v", chart.Centre(), f.w.selection)
		}
	})
}

func TestARenamedTotemKeepsItsNameInLinksAndExports(t *testing.T) {
	withPlan(t, func(f *fixture) {
		totems := f.state().Plan().Layer("totem").Layer
		f.click(workspace.Pick{Layer: totems, Row: 2}.Position())
		f.tap("Rename…")
		f.fill("Name", totems.IDs("")[1])
		f.tap("OK")
		f.wantWords("Another site is already called")
		f.fill("Name", "Old bridge")
		f.tap("OK")
		f.w.move((*workspace.State).Move, *f.w.selection, lonLat(200, 1))
		f.Settle()
		plan := f.state().Plan()
		if !slices.Contains(plan.Layer("link").Column("from").Texts, "Old bridge") {
			f.t.Errorf("the links are from %q", plan.Layer("link").Column("from").Texts)
		}
		for _, name := range []string{"plan.gpx", "plan.geojson", "plan.csv"} {
			path := filepath.Join(f.folder, name)
			if err := app.Export(path, plan, &f.state().Scene, f.w.language); err != nil {
				f.t.Fatal(err)
			}
			if data, err := os.ReadFile(path); err != nil || !strings.Contains(string(data), "Old bridge") {
				f.t.Errorf("%s lacks the name: %v", name, err)
			}
		}
	})
}

func TestADraggedTotemShowsItsRangeAndLinks(t *testing.T) {
	withTrail(t, func(f *fixture) {
		f.w.draw(scene.Gateways, lonLat(0, 0))
		for _, eastM := range []float64{100, 200, 300} {
			f.w.draw(scene.Installed, lonLat(eastM, 0))
		}
		f.plan()
		f.w.chart.MouseDown(f.mouseAt(lonLat(100, 0)))
		f.w.chart.Dragged(&fyne.DragEvent{PointEvent: f.mouseAt(lonLat(60, 0)).PointEvent})
		f.Settle()
		f.wantNotes("140 m: out of range", "60 m", "Range: 125 m")
		for _, at := range f.w.chart.marks().shapes[3][0] {
			if radiusM := geo.DistanceM(at.LonLat(), lonLat(60, 0)); math.Abs(radiusM-125) > 0.5 {
				f.t.Fatalf("the ring is %g m from the totem", radiusM)
			}
		}
		f.w.chart.DragEnd()
		f.Settle()
		f.wantNotes()
	})
}

func TestTheToolsFitASmallScreenInPortuguese(t *testing.T) {
	withTrail(t, func(f *fixture) {
		f.w.preferences.Language = string(text.Portuguese)
		f.w.build()
		f.w.Resize(fyne.NewSize(1300, 700))
		f.Settle()
		tools := &f.w.chart.tools
		need := tools.buttons.MinSize().Width
		if room := f.w.chart.toolbar.Objects[0].Size().Width; need > room {
			f.t.Errorf("they need %g, and have %g", need, room)
		}
	})
}
