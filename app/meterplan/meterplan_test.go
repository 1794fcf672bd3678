package meterplan

import (
	"context"
	"encoding/json"
	"errors"
	"math"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"alcance/app/planner"
	"alcance/app/scene"
	"alcance/data/demo"
	"alcance/data/report"
	"alcance/engine/meters"
	"alcance/text"
)

const townMeters = 300

// demoTown returns a generated town with its poles and, if asked, a gateway on the first.
func demoTown(gateway bool) *scene.Scene {
	meterLayer, poleLayer := demo.Town(townMeters, 1)
	s := &scene.Scene{Layers: []scene.Layer{{Layer: meterLayer, Role: scene.Meters}, {Layer: poleLayer, Role: scene.Poles}}}
	if gateway {
		first := poleLayer.Where(func(row int) bool { return row == 0 })
		s.Layers = append(s.Layers, scene.Layer{Layer: first, Role: scene.Gateways})
	}
	return s
}

// settings reads words of the form key=value, over those of a quick run.
func settings(words string) map[string]string {
	saved := map[string]string{"effort": "0.1", "runs": "0"}
	for word := range strings.FieldsSeq(words) {
		key, value, _ := strings.Cut(word, "=")
		saved[key] = value
	}
	return saved
}

func summaryOf(t *testing.T, r *report.Report, err error) summary {
	t.Helper()
	var s summary
	if err != nil {
		t.Fatal(err)
	}
	if err := json.Unmarshal(r.Summary, &s); err != nil {
		t.Fatal(err)
	}
	return s
}

func mustRun(t *testing.T, s *scene.Scene, words string) (*report.Report, summary) {
	t.Helper()
	r, err := Planner().Run(t.Context(), settings(words), s, nil)
	return r, summaryOf(t, r, err)
}

func wantSaid(t *testing.T, messages []text.Message, words string) {
	t.Helper()
	if !slices.ContainsFunc(messages, func(m text.Message) bool { return strings.Contains(m.String(), words) }) {
		t.Errorf("%q is not in %v", words, messages)
	}
}

func TestTheLayersChartsAndSummaryAgree(t *testing.T) {
	r, s := mustRun(t, demoTown(true), "method=all period=30 runs=2 demodulators=0")
	if len(r.Variants) != 5 || len(s.Comparison) != 5 || len(r.Charts[0].Table) != 6 || r.ClockShaped {
		t.Fatalf("%d variants, %d compared, clock %v", len(r.Variants), len(s.Comparison), r.ClockShaped)
	}
	wantSaid(t, r.Warnings, "no DEM")
	for k, variant := range r.Variants {
		f, inLayer := s.Comparison[k], 0.0
		for _, delivery := range variant.Layer("meter").Column("delivery").Numbers {
			if delivery >= 0.9 {
				inLayer++
			}
		}
		atGateway, inChart := variant.Layer(gatewayKind).Column("at_target").Numbers[0], 0.0
		for _, count := range variant.Charts[1].Series[0].Y {
			inChart += count
		}
		if want := math.Round(f.ShareAtTarget * townMeters); inLayer != want || atGateway != want || inChart != want {
			t.Errorf("%s: %g, %g and %g at the target, want %g", f.Method, inLayer, atGateway, inChart, want)
		}
		if f.Method != meters.Methods()[k] || f.Runs != 2 || math.Abs(*f.Delivery-f.PredictedDelivery) > 0.05 {
			t.Errorf("got %+v, delivering %g", f, *f.Delivery)
		}
	}
	if s.ShareAtTarget < s.Comparison[1].ShareAtTarget || s.ShareAtTarget > s.Bound {
		t.Errorf("%g at the target, with ADR %g and a bound of %g", s.ShareAtTarget, s.Comparison[1].ShareAtTarget, s.Bound)
	}
}

func TestPlacementsSayWhatIsProven(t *testing.T) {
	r, s := mustRun(t, demoTown(true), "place=auto range=300 price=100 effort=3")
	if r.Status != "optimal" || s.BoundOn != "gateways" || s.Bound != float64(s.Gateways) || s.Cost != 100*(s.Bound-1) {
		t.Errorf("%s: %+v", r.Status, s)
	}
	wantSaid(t, r.Findings, "No fewer gateways")

	r, s = mustRun(t, demoTown(false), "place=1 range=100 pole-heights=true runs=1 effort=3")
	covered := 1 - float64(len(s.UncoveredIDs))/townMeters
	if s.Gateways != 1 || s.BoundOn != "covered_share" || math.Abs(s.Bound-covered) > 1e-9 || s.DeliveryWithin != nil {
		t.Errorf("%g covered: %+v", covered, s)
	}
	wantSaid(t, r.Warnings, "no gateway covers")

	bare := demoTown(false)
	bare.Layers = bare.Layers[:1]
	r, _ = mustRun(t, bare, "place=2 range=100 redundancy=2 preset=paper method=distance")
	wantSaid(t, r.Warnings, "no poles were given")
	wantSaid(t, r.Warnings, "fewer than 2 of the gateways")
}

func TestAMissingSolverDiscardsNoPlan(t *testing.T) {
	t.Setenv("ALCANCE_CBC", filepath.Join(t.TempDir(), "absent"))
	r, s := mustRun(t, demoTown(false), "place=2 range=100 method=all")
	if s.Gateways != 2 || len(s.Comparison) != 4 {
		t.Errorf("got %+v", s)
	}
	wantSaid(t, r.Warnings, "chosen without the solver")
	wantSaid(t, r.Warnings, "lacks the method lp, which failed: the CBC solver was not found")
}

func TestAStopAtEachStage(t *testing.T) {
	for _, c := range []struct{ stage, words, warning string }{
		{"Measuring", "", ""},
		{"Choosing SF", "method=lp", ""},
		{"Choosing among", "place=3 method=adr", "stopped early"},
		{"Measuring", "place=3 range=2000 period=10", "stopped early"},
		{"Planning the chosen", "place=3 period=10", "stopped early"},
		{"Choosing SF", "period=10 method=all", "lp, which was stopped"},
		{"Simulating", "runs=5 duration=100000", "stopped early"},
	} {
		ctx, cancel := context.WithCancel(t.Context())
		r, err := Planner().Run(ctx, settings(c.words), demoTown(true), func(news planner.Progress) {
			if strings.HasPrefix(news.Stage.String(), c.stage) {
				cancel()
			}
		})
		cancel()
		switch {
		case c.warning == "" && errors.Is(err, context.Canceled):
		case c.warning == "" || err != nil || !r.ClockShaped:
			t.Errorf("%+v: got %v", c, err)
		default:
			wantSaid(t, r.Warnings, c.warning)
		}
	}
}

func TestRecheckKeepsTheGatewaysAndTheMethod(t *testing.T) {
	town := demoTown(true)
	planned, before := mustRun(t, town, "place=3 method=all runs=1")
	r, err := Planner().Recheck(t.Context(), town, planned.Variants[1])
	after := summaryOf(t, r, err)
	if after.Gateways != 3 || after.Method != meters.ADR || after.Runs != 0 || after.EnergyMJ != before.Comparison[1].EnergyMJ {
		t.Errorf("got %+v", after)
	}
	ended, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := Planner().Recheck(ended, town, planned); !errors.Is(err, context.Canceled) {
		t.Errorf("stopped, it gives %v", err)
	}
}

func TestAPlanLeftWithNoGatewayIsRefused(t *testing.T) {
	town := demoTown(false)
	planned, _ := mustRun(t, town, "place=1")
	gateways := planned.Layer(gatewayKind)
	gateways.Layer = gateways.Select(nil)
	if _, err := Planner().Recheck(t.Context(), town, planned); err == nil || !strings.Contains(err.Error(), "one gateway") {
		t.Errorf("got %v", err)
	}
}

func TestBadSettingsAreRefusedWithTheReason(t *testing.T) {
	for words, want := range map[string]string{
		"range=500":               "only when gateways are placed",
		"place=some":              "neither auto nor",
		"powers=2,x":              "not a whole number",
		"powers=,":                "a number is needed",
		"region=EU868 period=3":   "duty cycle",
		"region=US915 method=all": "published methods",
		"region=EU868 powers=20":  "above the 16 dBm",
	} {
		_, err := Planner().Run(t.Context(), settings(words), demoTown(true), nil)
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %q", words, err, want)
		}
	}
}
