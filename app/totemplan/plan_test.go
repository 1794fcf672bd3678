package totemplan

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/paulmach/orb"

	"alcance/app/scene"
	"alcance/data/dem"
	"alcance/data/gdal"
	"alcance/data/report"
	"alcance/data/vector"
	"alcance/geo"
	"alcance/terrain"
	"alcance/text"
)

var testFrame = geo.NewFrame(orb.Point{-35, -25})

// layerOf returns a layer in a role, from metres: one line or area, or a point for each position.
func layerOf(role scene.Role, xy ...float64) scene.Layer {
	l := &vector.Layer{Name: string(role), Shape: role.Info().Shape}
	var part []vector.Position
	for i := 0; i < len(xy); i += 2 {
		part = append(part, vector.At(testFrame.ToLonLat(orb.Point{xy[i], xy[i+1]})))
		if l.Shape == vector.Points {
			l.Add(vector.Geometry{part[len(part)-1:]})
		}
	}
	if l.Shape != vector.Points {
		l.Add(vector.Geometry{part})
	}
	return scene.Layer{Layer: l, Role: role}
}

// sceneOn returns a straight trail to the east, on ground of the given heights.
func sceneOn(lengthM float64, height func(x, y float64) float64, more ...scene.Layer) *scene.Scene {
	const cellDegrees, side = 0.0004, 200
	west, north := -35-cellDegrees*side/2, -25+cellDegrees*side/2
	ground := &dem.Raster{
		Name: "ground", Cells: terrain.Cells{Cols: side, Rows: side},
		Lattice: dem.Lattice{CRS: gdal.LonLat(), Affine: gdal.Affine{west, cellDegrees, 0, north, 0, -cellDegrees}},
	}
	for i := range side * side {
		p := testFrame.ToLocal(orb.Point{west + (float64(i%side)+0.5)*cellDegrees, north - (float64(i/side)+0.5)*cellDegrees})
		ground.Heights = append(ground.Heights, float32(height(p[0], p[1])))
	}
	return &scene.Scene{Layers: append([]scene.Layer{layerOf(scene.Trail, 0, 0, lengthM, 0)}, more...), DEM: ground}
}

func level(_, _ float64) float64 { return 100 }

// settingsOf reads "key=value key=value".
func settingsOf(typed string) map[string]string {
	saved := map[string]string{"effort": "0.05", "time-limit": "0"}
	for pair := range strings.FieldsSeq(typed) {
		key, value, _ := strings.Cut(pair, "=")
		saved[key] = value
	}
	return saved
}

func mustPlan(t *testing.T, s *scene.Scene, typed string) (*report.Report, summary) {
	t.Helper()
	r, err := Planner().Run(t.Context(), settingsOf(typed), s, nil)
	if err != nil {
		t.Fatal(err)
	}
	return r, summaryOf(t, r)
}

func summaryOf(t *testing.T, r *report.Report) (s summary) {
	t.Helper()
	if err := json.Unmarshal(r.Summary, &s); err != nil {
		t.Fatal(err)
	}
	return s
}

func says(messages []text.Message, words string) bool {
	return slices.ContainsFunc(messages, func(m text.Message) bool { return strings.Contains(m.String(), words) })
}

func TestAProofNamesWhatItTakesAsGiven(t *testing.T) {
	t.Parallel()
	r, s := mustPlan(t, sceneOn(430, level), "price=10")
	if s.Totems != 4 || r.Status != "optimal" || s.Cost != 40 || r.ClockShaped || !says(r.Findings, "fixed at the trail's start") {
		t.Errorf("%+v, %s, %v", s, r.Status, r.Findings)
	}
	r, s = mustPlan(t, sceneOn(430, level, layerOf(scene.Gateways, 215, 0)), "")
	if s.Totems != 3 || s.BoundAssumes != "the gateways where they stand" || r.Layer("link").Len() != 2 {
		t.Errorf("with a gateway in the middle: %+v", s)
	}
}

func TestASweepHasAVariantForEachBudget(t *testing.T) {
	t.Parallel()
	r, s := mustPlan(t, sceneOn(700, level, layerOf(scene.Interest, 100, 30, 690, 30)), "sweep=1:3:2 interest=0-0.1=5")
	first := r.Variants[0]
	if len(r.Variants) != 2 || s.Sweep[0].InterestShare >= s.Sweep[1].InterestShare || first.Layer("gap").Len() != 1 {
		t.Fatalf("%+v", s.Sweep)
	}
	if covered := first.Layer("point").Column("covered"); !covered.Bool(0) || covered.Bool(1) {
		t.Errorf("one totem at the start covers the points %v", covered.Numbers)
	}
}

func TestALinkBudgetSetsTheRange(t *testing.T) {
	t.Parallel()
	// 14 dBm less 50 dB of margin reaches -117 dBm at 81 dB, which is 292 m of free space at 915 MHz.
	r, _ := mustPlan(t, sceneOn(700, level), "reach=budget margin=50")
	var settled struct{ Range float64 }
	if err := json.Unmarshal(r.Settings, &settled); err != nil || math.Abs(settled.Range-293) > 1 || r.Link["model"] != "free-space" {
		t.Errorf("the range is %g m, and the model %q: %v", settled.Range, r.Link["model"], err)
	}
}

func TestTheTrailsOwnHeightsServeWithNoDEM(t *testing.T) {
	t.Parallel()
	trail := layerOf(scene.Trail, 0, 0, 100, 0, 200, 0, 300, 0, 400, 0)
	trail.Features[0][0][1].HeightM, trail.Features[0][0][3].HeightM = 10, 30
	line := TrailOf(trail.Layer, testFrame)[0]
	filled, _ := fillHeights(line, false)
	if filled != 3 || line[0].Z != 10 || math.Abs(line[2].Z-20) > 1e-6 || line[4].Z != 30 {
		t.Errorf("%d filled: %v", filled, line)
	}
	r, _ := mustPlan(t, &scene.Scene{Layers: []scene.Layer{trail}}, "")
	if !says(r.Warnings, "own heights") || !says(r.Warnings, "around them: 3") {
		t.Errorf("warnings %v", r.Warnings)
	}
}

func TestBadInputNamesItsCause(t *testing.T) {
	t.Parallel()
	for typed, want := range map[string]string{
		"cube=10 granularity=5":         "not both",
		"sweep=1:3:1 budget=2":          "not both",
		"sweep=3:1:1":                   "FROM:TO:STEP",
		"sweep=1:900:1":                 "more than 200",
		"canopy=20":                     "only to the link budget",
		"interest=2-1=1":                "must end after",
		"interest=5-6=1":                "past the end",
		"interest-field=rank":           `no column "rank"`,
		"check=true":                    "as built",
		"reach=box tolerance=2":         "cannot allow",
		"tolerance=50":                  "a third of the range",
		"network=neighbours max-hops=3": "no hops to limit",
		"gateway=-25,-35":               "swapped",
		"reach=budget margin=99":        "reaches less than",
	} {
		_, err := Planner().Run(t.Context(), settingsOf(typed), sceneOn(400, level), nil)
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %q", typed, err, want)
		}
	}
}

func TestAStopBeforeAnyPlanIsSaidPlainly(t *testing.T) {
	t.Parallel()
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	_, err := Planner().Run(ctx, nil, sceneOn(400, level), nil)
	if !errors.Is(err, context.Canceled) || err.Error() != "stopped before there was a plan" {
		t.Errorf("got %v", err)
	}
}

func TestAnEditThatCutsTheChainIsInvalid(t *testing.T) {
	t.Parallel()
	s := sceneOn(430, level)
	r, _ := mustPlan(t, s, "")
	same, err := Planner().Recheck(t.Context(), s, r)
	if err != nil || same.Status != "feasible" {
		t.Fatalf("unchanged: %v, %v", same, err)
	}
	totems := r.Layer(TotemKind)
	totems.Layer = totems.Where(func(row int) bool { return row != 1 })
	cut, err := Planner().Recheck(t.Context(), s, r)
	if err != nil || cut.Status != report.Invalid || !says(cut.Warnings, "2 totems in all") || summaryOf(t, cut).Gaps != 1 {
		t.Errorf("with a totem removed: %v, %v", cut, err)
	}
}

func TestCubeStepsEndWithThePlan(t *testing.T) {
	t.Parallel()
	s := sceneOn(430, level)
	r, figures := mustPlan(t, s, "")
	steps, err := CubeSteps(s, r.Saved, r)
	if err != nil || len(steps) != 4 {
		t.Fatal(steps, err)
	}
	last := steps[3].Model
	if len(last.Blocks) != int(figures.Cubes.Trail) || len(steps[1].Model.Blocks) != int(figures.Cubes.Ground) ||
		len(last.Masts) != 4 || len(last.Links) != 3 {
		t.Errorf("%d blocks, %d masts and %d links, for %+v", len(last.Blocks), len(last.Masts), len(last.Links), figures)
	}
	if last.Under == nil || len(last.Under.Blocks) != int(figures.Cubes.Ground) {
		t.Error("the ground is not under the totems")
	}
	if got, typed := RangeM(r.Saved), RangeM(map[string]string{"range": "80"}); got != last.RangeM || typed != 80 {
		t.Errorf("the ranges are %g and %g m", got, typed)
	}
}

func TestAStretchIsPickedAndDrawn(t *testing.T) {
	t.Parallel()
	trail := layerOf(scene.Trail, 0, 0, 1000, 0).Layer
	stretch, err := StretchBetween(trail, testFrame.ToLonLat(orb.Point{600, 40}), testFrame.ToLonLat(orb.Point{200, -5}), 3)
	if drawn := StretchLayer(trail, stretch); err != nil || stretch != "0.2-0.6=3" || drawn.Column("weight").Numbers[0] != 3 {
		t.Errorf("got %q, %v", stretch, err)
	}
}

func TestALinkBudgetSharesTheSitesGround(t *testing.T) {
	s, j := sceneOn(500, level), newJob()
	s.DEM.Notes, j.reach = []text.Message{text.New("%s", "noted in reading")}, "budget"
	site, err := j.site(t.Context(), s)
	if err != nil {
		t.Fatal(err)
	}
	if site.Problem.Path.Ground != site.Problem.Ground || strings.Count(fmt.Sprint(site.warnings), "noted in reading") != 1 {
		t.Errorf("the ground was read twice: %v", site.warnings)
	}
}

func TestEachTotemHasItsAntennasHeight(t *testing.T) {
	r, s := mustPlan(t, sceneOn(500, level), "antenna-height=4.5")
	if got := r.Layer(TotemKind).Column("height_m").Numbers; !slices.Equal(got, slices.Repeat([]float64{4.5}, s.Totems)) {
		t.Errorf("got %v", got)
	}
}
