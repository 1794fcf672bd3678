package relayplan

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/paulmach/orb"

	"alcance/app/planner"
	"alcance/app/scene"
	"alcance/data/report"
	"alcance/data/vector"
	"alcance/engine"
	"alcance/engine/relays"
	"alcance/geo"
)

type settings = map[string]string

func position(x, y float64) vector.Position {
	return vector.At(geo.NewFrame(orb.Point{-44, -22}).ToLonLat(orb.Point{x, y}))
}

// row returns points so many metres east, with columns written as "name:value,value".
func row(role scene.Role, eastM []float64, columns ...string) scene.Layer {
	l := &vector.Layer{Name: string(role), Shape: vector.Points}
	for _, x := range eastM {
		l.Add(vector.Geometry{{position(x, 0)}})
	}
	for _, column := range columns {
		name, values, _ := strings.Cut(column, ":")
		l.AddColumn(name, vector.Text).Texts = strings.Split(values, ",")
	}
	return scene.Layer{Layer: l, Role: role}
}

// chain is three points, of which the last is out of the first's reach.
func chain(columns ...string) scene.Layer {
	return row(scene.Nodes, []float64{0, 4000, 8000}, append(columns, "id:a,b,c", "height_m:5,5,5")...)
}

func run(t *testing.T, given settings, layers ...scene.Layer) (*report.Report, summary, error) {
	t.Helper()
	saved := settings{"effort": "0.01", "time-limit": "0"}
	maps.Copy(saved, given)
	var s summary
	r, err := Planner().Run(t.Context(), saved, &scene.Scene{Layers: layers}, nil)
	if err == nil {
		err = json.Unmarshal(r.Summary, &s)
	}
	return r, s, err
}

func TestAChainNeedsItsRepeater(t *testing.T) {
	r, s, err := run(t, settings{"gateway": "a", "price": "100"}, chain("payload:10,20,30"))
	if err != nil {
		t.Fatal(err)
	}
	nodes, links := r.Layer("node"), r.Layer("link")
	if got := nodes.Column("role").Texts; !slices.Equal(got, []string{"gateway", "repeater", "device"}) {
		t.Errorf("the roles are %v", got)
	}
	if got := nodes.Column("bytes_sent").Numbers[1:]; !slices.Equal(got, []float64{50, 30}) {
		t.Errorf("the bytes are %v", got)
	}
	if to := links.Column("to").Texts; !slices.Equal(to, []string{"a", "b"}) ||
		math.Abs(links.Column("length_m").Numbers[0]-4000) > 1 {
		t.Errorf("the links go to %v", to)
	}
	slots := nodes.Column("slots").Numbers
	if math.Abs(s.CollectionS-(slots[1]+slots[2])/100) > 1e-9 || s.Cost != 300 || s.Repeaters != 1 || s.Bound != s.Objective {
		t.Errorf("got %+v", s)
	}
	if r.Status != string(engine.Optimal) || r.ClockShaped || !strings.Contains(fmt.Sprint(r.Warnings), "there is no DEM") {
		t.Errorf("it is %s, with %v", r.Status, r.Warnings)
	}
	if len(r.Charts) != 5 {
		t.Fatalf("there are %d charts", len(r.Charts))
	}
	whole := r.Charts[1].Series
	if len(whole[0].X) != 0 || whole[2].X[0] != 0 || whole[1].X[0] != whole[2].X[1] {
		t.Errorf("the repeater should send as its child ends: %+v", whole)
	}
}

func TestTheGateway(t *testing.T) {
	for _, c := range []struct {
		layers []scene.Layer
		want   string
		nodes  int
	}{
		{[]scene.Layer{chain()}, "b", 3},
		{[]scene.Layer{chain(), row(scene.Gateways, []float64{8000.5})}, "c", 3},
		{[]scene.Layer{chain(), row(scene.Gateways, []float64{3500}, "id:mast")}, "mast", 4},
	} {
		if _, s, err := run(t, nil, c.layers...); err != nil || s.Gateway != c.want || s.Nodes != c.nodes {
			t.Errorf("got %+v, %v, want %s", s, err, c.want)
		}
	}
}

func TestAPartialPlanNamesWhatItLeavesOut(t *testing.T) {
	r, s, err := run(t, settings{"gateway": "c", "partial": "true"}, chain("may_repeat:,no,"))
	if err != nil || s.Gateway != "c" || s.Nodes != 2 || len(s.Unlinked) != 1 || s.Unlinked[0].LackDB <= 0 {
		t.Fatalf("got %+v, %v", s, err)
	}
	if got := r.Layer("unlinked").Column("id").Texts; !slices.Equal(got, []string{"a"}) {
		t.Errorf("it leaves out %v", got)
	}
}

func TestAnOpenAreaLetsAFarPointSendDirectly(t *testing.T) {
	area := &vector.Layer{Name: "plain", Shape: vector.Areas}
	area.Add(vector.Geometry{{position(-9, -9), position(13000, -9), position(13000, 9), position(-9, 9), position(-9, -9)}})
	area.AddColumn("environment", vector.Text).Texts[0] = "open"
	given := settings{"gateway": "a", "no-repeat": "b"}
	if _, s, err := run(t, given, chain(), scene.Layer{Layer: area, Role: scene.Environments}); err != nil || s.Repeaters != 0 {
		t.Errorf("got %+v, %v", s, err)
	}
	if _, _, err := run(t, given, chain()); !errors.As(err, &engine.NoPlanError{}) {
		t.Errorf("in a city, got %v", err)
	}
}

func TestABaselineIsBoundedAndSaysWhatItAssumes(t *testing.T) {
	r, s, err := run(t, settings{"method": "prim", "region": "EU868", "coding-rate": "7"},
		row(scene.Nodes, []float64{0, 900, 2000}))
	if err != nil || r.Status != string(engine.Feasible) || s.Bound <= 0 || s.Bound >= s.Objective {
		t.Fatalf("got %+v, %v", s, err)
	}
	said := fmt.Sprint(r.Warnings, r.Findings, r.Layer("node").Column("coding_rate").Texts)
	for _, want := range []string{"10 m up", "20 bytes", "limits of EU868", "gain 0.5 dB", "4/7",
		"No plan has an objective under"} {
		if !strings.Contains(said, want) {
			t.Errorf("%q is not in %s", want, said)
		}
	}
}

func TestBadCellsTakeDefaultsAndIDsMatchInAnyCase(t *testing.T) {
	given := &scene.Scene{Layers: []scene.Layer{chain("payload:1,1.5,2", "environment:open,swamp,")}}
	r, err := Planner().Run(t.Context(), settings{"gateway": "A"}, given, nil)
	if err != nil {
		t.Fatal(err)
	}
	for _, want := range []string{`feature 2: "1.5"`, `feature 2: "swamp"`} {
		if said := fmt.Sprint(r.Warnings); !strings.Contains(said, want) {
			t.Errorf("%q is not in %s", want, said)
		}
	}
}

func TestBadInput(t *testing.T) {
	mast := row(scene.Gateways, []float64{1})
	for want, c := range map[string]struct {
		settings
		layers []scene.Layer
	}{
		`no point has the id "z"`: {settings{"gateway": "z"}, []scene.Layer{chain()}},
		`no point has the id "y"`: {settings{"no-repeat": "y"}, []scene.Layer{chain()}},
		"annealing":               {settings{"method": "annealing"}, []scene.Layer{chain()}},
		"okumura":                 {settings{"model": "okumura"}, []scene.Layer{chain()}},
		"placed already":          {settings{"gateway": "a"}, []scene.Layer{chain(), mast}},
		"2 are given":             {nil, []scene.Layer{chain(), mast, mast}},
		"takes from 2":            {nil, []scene.Layer{row(scene.Nodes, []float64{0})}},
		"its repeaters are full": {
			settings{"gateway": "a", "max-children": "1"},
			[]scene.Layer{row(scene.Nodes, []float64{0, 4000, 8000, 8001}, "id:a,b,c,d", "height_m:5,5,5,5")},
		},
	} {
		if _, _, err := run(t, c.settings, c.layers...); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func TestACancelledRunSaysSo(t *testing.T) {
	for stage, hasPlan := range map[string]bool{"Measuring": false, "Searching": true} {
		ctx, cancel := context.WithCancel(t.Context())
		r, err := Planner().Run(ctx, nil, &scene.Scene{Layers: []scene.Layer{chain()}}, func(news planner.Progress) {
			if strings.HasPrefix(news.Stage.String(), stage) {
				cancel()
			}
		})
		cancel()
		if hasPlan && (err != nil || !r.ClockShaped || !strings.Contains(fmt.Sprint(r.Warnings), "stopped early")) {
			t.Errorf("%s: got %+v, %v", stage, r, err)
		}
		if !hasPlan && !errors.Is(err, context.Canceled) {
			t.Errorf("%s: got %v", stage, err)
		}
	}
}

func TestASummaryThatCannotBeWrittenIsAnError(t *testing.T) {
	f, err := newJob().field(t.Context(), &scene.Scene{Layers: []scene.Layer{chain()}})
	if err != nil {
		t.Fatal(err)
	}
	f.engineSettings.Method = relays.Prim
	result, err := relays.Plan(t.Context(), f.Problem, f.engineSettings, nil)
	if err != nil {
		t.Fatal(err)
	}
	result.Objective = math.NaN()
	if _, err := f.report(result); err == nil {
		t.Error("a NaN was written")
	}
}

func TestTheStudy(t *testing.T) {
	study := Study{Sizes: []int{6}, Networks: 2, Runs: 2, Effort: 0.01}
	var rows []StudyRow
	if err := study.Run(t.Context(), func(r StudyRow) { rows = append(rows, r) }); err != nil || len(rows) != 3 {
		t.Fatal(rows, err)
	}
	prim, vns, best := rows[0], rows[1], rows[2]
	if prim.Objective <= vns.Objective || vns.Objective < best.Objective-1e-9 || vns.Bound > best.Objective+1e-9 ||
		best.Bound != best.Objective {
		t.Errorf("got %+v", rows)
	}
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	completed := 0
	err := study.Run(ctx, func(StudyRow) {
		completed++
		cancel()
	})
	if !errors.Is(err, context.Canceled) || completed != 1 {
		t.Errorf("cancelled after one row, it gave %d and %v", completed, err)
	}
	study.Sizes = []int{1e9}
	if err := study.Run(t.Context(), nil); err == nil || !strings.Contains(err.Error(), "takes from 2") {
		t.Errorf("got %v", err)
	}
}

func TestAGatewayOfItsOwnLayerKeepsItsSurroundings(t *testing.T) {
	r, _, err := run(t, nil,
		row(scene.Nodes, []float64{0, 100}, "environment:open,suburban"), row(scene.Gateways, []float64{500}, "environment:open"))
	if err != nil {
		t.Fatal(err)
	}
	if got := r.Layer("node").Column("environment").Texts; !slices.Equal(got, []string{"open", "suburban", "open"}) {
		t.Errorf("got %v", got)
	}
}
