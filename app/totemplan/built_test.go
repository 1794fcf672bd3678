package totemplan

import (
	"slices"
	"testing"

	"alcance/app/scene"
	"alcance/data/report"
	"alcance/data/vector"
)

func TestACheckNamesTheBreakThatAPlanThenMends(t *testing.T) {
	t.Parallel()
	s := sceneOn(560, level, layerOf(scene.Installed, 2, 0, 120, 0, 248, 0, 360, 0, 470, 0))
	r, figures := mustPlan(t, s, "check=true")
	broken := figures.Breaks
	if r.Status != report.Invalid || figures.Totems != 5 || figures.Stranded != 3 || figures.Gaps != 1 || figures.Hops != 1 ||
		len(broken) != 1 || broken[0].From != "I2" || *broken[0].SpareM != -3 || !says(r.Warnings, "I1, 2 m from the trail's start") {
		t.Errorf("%s, %+v, %v", r.Status, figures, r.Warnings)
	}
	r, figures = mustPlan(t, s, "")
	if figures.Totems != 6 || r.Status != "optimal" || !says(r.Findings, "to the 5 that stand: 1") {
		t.Fatalf("mended: %+v, %v", figures, r.Findings)
	}
	s.Layers[1].Layer = r.Layer(TotemKind).Layer
	if r, _ = mustPlan(t, s, "check=true"); r.Status != "feasible" || !says(r.Findings, "need no mending") || says(r.Warnings, "marked") {
		t.Errorf("the mended network is %s: %v", r.Status, r.Warnings)
	}
}

func TestACheckGivesNoCost(t *testing.T) {
	t.Parallel()
	s := sceneOn(200, level, layerOf(scene.Installed, 50, 0, 150, 0))
	for settings, priced := range map[string]bool{"price=100": true, "price=100 check=true": false} {
		if r, _ := mustPlan(t, s, settings); says(r.Findings, "The hardware costs") != priced {
			t.Errorf("%s: %v", settings, r.Findings)
		}
	}
}

func TestAGatewayIsKnownFromAWaypointOrATwin(t *testing.T) {
	t.Parallel()
	built := layerOf(scene.Installed, 0, 0, 110, 0)
	_, figures := mustPlan(t, sceneOn(200, level, built, layerOf(scene.Gateways, 110.3, 0)), "check=true")
	if figures.Totems != 2 || figures.Gateways != 1 {
		t.Errorf("with a gateway given twice: %+v", figures)
	}
	built.AddColumn("desc", vector.Text).Texts[1] = "gateway: true; hops: 0"
	if _, figures = mustPlan(t, sceneOn(200, level, built), "check=true"); figures.WeakestLinks[0].To != "I2" {
		t.Errorf("with a waypoint's description: %+v", figures.WeakestLinks)
	}
}

func TestLinksAreListedWeakestFirst(t *testing.T) {
	t.Parallel()
	r, figures := mustPlan(t, sceneOn(1500, level), "")
	weakest, links := figures.WeakestLinks, r.Layer("link")
	byRoom := func(a, b linkFacts) int { return int(100 * (*a.WorstSpareM - *b.WorstSpareM)) }
	if len(weakest) != weakestListed || !slices.IsSortedFunc(weakest, byRoom) || *weakest[0].WorstSpareM < 0 ||
		*weakest[0].SpareM != slices.Min(links.Column("spare_m").Numbers) || slices.Min(links.Column("clearance_m").Numbers) != 3 {
		t.Errorf("%+v", weakest)
	}
	if figures.CriticalLink.Hanging != figures.Totems-1 || !says(r.Warnings, "may cross 13 hops") {
		t.Errorf("%+v of %d totems; %v", figures.CriticalLink, figures.Totems, r.Warnings)
	}
}

func TestGatewaysAreBilledAndNamedAfterTheirSites(t *testing.T) {
	t.Parallel()
	forbidden := layerOf(scene.NoGo, 690, 30, 710, 30, 710, 50, 690, 50, 690, 30)
	s := sceneOn(1300, level, layerOf(scene.GatewaySites, 330, 0, 700, 40, 980, 0), forbidden)
	r, figures := mustPlan(t, s, "max-hops=2 price=10 gateway-price=100")
	ids := r.Layer(TotemKind).Column("id").Texts
	if figures.Totems != 10 || figures.Cost != 280 || ids[2] != "S1" || ids[7] != "S3" || !says(r.Warnings, "left out: 1") {
		t.Errorf("%+v, %v, %v", figures, ids, r.Warnings)
	}
}

func TestTheRadioAndTheModelSetWhatIsLeftBlank(t *testing.T) {
	t.Parallel()
	type usual struct {
		toleranceM, slopeDeg float64
		hops                 int
	}
	for typed, want := range map[string]usual{
		"":                             {5, 35, 0},
		"tolerance=0 max-slope=90":     {},
		"reach=box network=neighbours": {},
		"radio=meshtastic":             {5, 35, 7},
		"radio=meshtastic max-hops=0":  {5, 35, 0},
	} {
		j := newJob()
		err := j.Fields().Load(settingsOf(typed))
		if s := j.settings(); err != nil || (usual{s.ToleranceM, s.MaxSlopeDeg, s.MaxHops}) != want {
			t.Errorf("%q: %+v, %v", typed, s, err)
		}
	}
	if _, figures := mustPlan(t, sceneOn(3000, level), "radio=meshtastic"); figures.Totems != 1 {
		t.Errorf("Meshtastic needs %d totems for 3 km of level trail", figures.Totems)
	}
}
