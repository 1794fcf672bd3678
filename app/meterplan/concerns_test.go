package meterplan

import (
	"slices"
	"testing"

	"alcance/app/scene"
	"alcance/data/report"
	"alcance/engine/meters"
)

func TestAMeterOutOfReachIsShownAndJudgedByTheShare(t *testing.T) {
	for share, want := range map[string]report.Level{"0.99": report.Caution, "1": report.Fault} {
		r, _ := mustRun(t, farmedTown(false), "place=auto share="+share)
		g, c := r.Glance(), r.Concerns[0]
		if g.Level != want || c.Text.String() != "1 meter is out of every gateway's reach." ||
			r.Layer(c.Layer).Column("id").Texts[c.Rows[0]] != "farm" {
			t.Errorf("share %s: %+v", share, g)
		}
		wantSaid(t, g.Details, "no gateway can serve: 1 (farm)")
	}
}

func TestTheCostIsJudgedAgainstTheBudget(t *testing.T) {
	const plan = "place=auto share=0.99 currency=€ price=1000 "
	r, _ := mustRun(t, farmedTown(true), plan+"mast-price=200 max-cost=1150")
	wantSaid(t, r.Findings, "€\u00a050 more than the budget of €\u00a01150")
	if g := r.Glance(); g.Verdict.String() != "Over the budget" || g.Figures[3].Value.String() != "€\u00a01200" {
		t.Errorf("%+v", g)
	}
	r, _ = mustRun(t, farmedTown(true), plan+"max-cost=1150")
	if c := r.Concerns[len(r.Concerns)-1]; c.Setting != "mast-price" {
		t.Errorf("with masts and no price for them: %+v", c)
	}
	r, _ = mustRun(t, farmedTown(true), plan)
	wantSaid(t, r.Findings, "Not priced: Mast.")
}

func TestAMeterThatIsNotServedSaysWhy(t *testing.T) {
	r, _ := mustRun(t, farmedTown(false), "place=auto share=0.99")
	l, farm := r.Layer(meterKind), r.Concerns[0].Rows[0]
	for i, why := range l.Column("shortfall").Texts {
		if missed := l.Column("delivery").Numbers[i] < 0.9; missed != (why != "") || (i == farm) != (why == "reach") {
			t.Errorf("meter %d: %q", i, why)
		}
	}
	if distances := l.Column("distance_m").Numbers; distances[farm] != slices.Max(distances) {
		t.Errorf("the farm is %v m away, and another meter %v m", distances[farm], slices.Max(distances))
	}
}

func TestAGatewayForARemoteMeterIsPointedOut(t *testing.T) {
	r, _ := mustRun(t, farmedTown(true), "place=auto share=1")
	if c := r.Concerns[0]; c.Setting != "share" || r.Layer(c.Layer).Column("id").Texts[c.Rows[0]] != "farm" {
		t.Errorf("%+v", r.Concerns)
	}
}

func TestARemoteMeterIsBlamedOnlyIfTheShareNeedsIt(t *testing.T) {
	result := &meters.Result{}
	result.Meters, result.AtTarget = make([]meters.Prediction, 100), 100
	for i := range result.Meters {
		result.Meters[i].SF = 7
	}
	for wanted, want := range map[int][]int{100: {3, 8}, 99: {3, 8}, 98: nil} {
		deployed := &meters.Deployment{Chosen: &meters.Layout{Result: result}, Wanted: wanted, Lone: []int{3, 8}}
		town := &town{job: &job{}, deployment: deployed}
		town.place = automatic
		if got := town.remoteServed(outcome{Result: result}); !slices.Equal(got, want) {
			t.Errorf("with %d wanted, got %v, want %v", wanted, got, want)
		}
	}
}

func TestUnusedRuralMarksLeadToTheirSetting(t *testing.T) {
	r, _ := mustRun(t, farPair(row(scene.Gateways, []float64{0}), "ARE_LOC:NU,UB"), "")
	if !slices.ContainsFunc(r.Concerns, func(c report.Concern) bool {
		return c.Setting == "are-loc" && slices.Equal(c.Rows, []int{0})
	}) {
		t.Errorf("%+v", r.Concerns)
	}
}
