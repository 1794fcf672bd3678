package workspace

import (
	"encoding/json"
	"maps"
	"math"
	"path/filepath"
	"slices"
	"testing"

	"alcance/app"
	"alcance/app/linkplan"
	"alcance/data/report"
)

func TestTheInspectorSeesAMetersLinkAsThePlanDoes(t *testing.T) {
	t.Parallel()
	town := app.Demos()[1]
	town.Size = 300
	s := OfDemo(town)
	plan, err := s.ActivePlanner().Run(t.Context(), map[string]string{"place": "2", "runs": "0", "meter-gain": "2", "meter-height": "3"}, &s.Scene, nil)
	if err != nil {
		t.Fatal(err)
	}
	s.AddPlan(plan)
	meters := plan.Layer("meter")
	for row := range 10 {
		r, err := linkplan.Planner().Run(t.Context(), s.LinkOf(Pick{meters.Layer, row}), &s.Scene, nil)
		var link struct {
			MarginsDB map[string]float64 `json:"margin_db_by_sf"`
		}
		if err != nil || json.Unmarshal(r.Summary, &link) != nil {
			t.Fatal(err)
		}
		if got, want := link.MarginsDB[meters.Column("sf").Text(row)], meters.Column("margin_db").Numbers[row]; math.Abs(got-want) > 0.02 {
			t.Errorf("meter %d: the inspector has %v dB, and the plan %v", row, got, want)
		}
	}
	coverage, err := s.Coverage(t.Context(), nil)
	if err != nil || coverage.Layer("site").Len() != 2 {
		t.Fatalf("got %+v, %v", coverage, err)
	}
	s.AddPlan(coverage)
	path := filepath.Join(t.TempDir(), "town.alcance")
	if err := s.Save(path); err != nil {
		t.Fatal(err)
	}
	opened, err := Open(path)
	if err != nil {
		t.Fatal(err)
	}
	same := func(a, b float32) bool { return math.Float32bits(a) == math.Float32bits(b) }
	if got := opened.Plan().Surface.Raster; !slices.EqualFunc(got.Heights, coverage.Surface.Raster.Heights, same) || got.Lattice != coverage.Surface.Raster.Lattice || !maps.Equal(opened.Plans[0].Link, plan.Link) {
		t.Error("the project did not keep the coverage map and the plan's radios")
	}
}

func TestEveryPlannerTakesACalibration(t *testing.T) {
	t.Parallel()
	s := OfDemo(app.Demos()[0])
	s.AddPlan(&report.Report{Planner: "calibrate"})
	s.UseModel(`{"format":"alcance-model","version":1,"frequency_mhz":915,"reference_loss_db":150,"reference_distance_m":1000,"exponent":3,"new_gateway_rmse_db":6}`)
	s.Set("effort", "0.01")
	plan, err := s.ActivePlanner().Run(t.Context(), s.Settings[s.Planner], &s.Scene, nil)
	if err != nil || plan.Link["margin"] != "7.7" || plan.Link["exponent"] != "3" {
		t.Errorf("got %+v, %v", plan, err)
	}
}
