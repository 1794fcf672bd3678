package totems

import (
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/paulmach/orb"

	"alcance/engine"
	"alcance/engine/radio"
	"alcance/geo"
	"alcance/terrain"
)

func tolerant() Settings {
	s := defaults()
	s.ToleranceM, s.MaxSlopeDeg = 5, 35
	return s
}

// built returns the totems with each new one moved within the tolerance, most to its edge.
func built(p Problem, toleranceM float64, totems []Totem, rng *rand.Rand) []Totem {
	moved := slices.Clone(totems)
	for i, t := range moved {
		if !t.Installed {
			sin, cos := math.Sincos(2 * math.Pi * rng.Float64())
			offM := toleranceM * min(1, 2*rng.Float64())
			moved[i].Point3 = p.drape(geo.Point3{X: t.X + offM*cos, Y: t.Y + offM*sin})
		}
	}
	return moved
}

// Each build is judged as a plan with no tolerance.
func TestEveryBuildOfAPlanHolds(t *testing.T) {
	t.Parallel()
	for name, change := range map[string]func(*Problem, *Settings){
		"sight":     func(*Problem, *Settings) {},
		"sphere":    func(_ *Problem, s *Settings) { s.Reach = Sphere },
		"resilient": func(_ *Problem, s *Settings) { s.Network = Resilient },
		"hops":      func(_ *Problem, s *Settings) { s.MaxHops = 3 },
		"long":      func(_ *Problem, s *Settings) { s.RangeM, s.CubeM, s.MaxOffsetM, s.AntennaM = 900, 50, 150, 8 },
		"budget": func(p *Problem, s *Settings) {
			p.Path = &radio.Path{Model: radio.Model{Kind: radio.FreeSpace, FrequencyMHz: 915}, Ground: p.Ground}
			s.Reach, s.LossDB, s.RangeM, s.CubeM = Budget, 88, 800, 40
		},
	} {
		p, s := Problem{Ground: hills(1), Trail: geo.Trail{line(0, 0, 400, 100, 500, 400), line(400, 100, 700, -50)}}, tolerant()
		change(&p, &s)
		plan, exact, rng := mustPlan(t, p, s), s, rand.New(rand.NewPCG(1, 1))
		exact.ToleranceM = 0
		for range 25 {
			a := Assess(p, exact, built(p, s.ToleranceM, plan.Totems, rng))
			if len(a.Stranded)+len(a.Critical)+len(a.Gaps) > 0 || s.MaxHops > 0 && slices.Max(a.Hops) > s.MaxHops {
				t.Fatalf("%s: a build has stranded %v, critical %v, hops %v and gaps %v", name, a.Stranded, a.Critical, a.Hops, a.Gaps)
			}
		}
	}
}

// On a level line two new posts may be 115 m apart, and the last covers 120 m. An exact gateway reaches 5 m farther.
func TestToleranceOnALevelLineMatchesClosedForm(t *testing.T) {
	t.Parallel()
	for lengthM, want := range map[float64]int{118: 1, 124: 2, 577: 5, 583: 6} {
		r := mustPlan(t, Problem{Trail: geo.Trail{line(0, 0, lengthM, 0)}, Ground: level()}, tolerant())
		if len(r.Totems) != want || r.Status != engine.Optimal {
			t.Errorf("%g m: %d totems, %s; want %d, optimal", lengthM, len(r.Totems), r.Status, want)
		}
	}
	p := Problem{Trail: geo.Trail{line(0, 0, 124, 0)}, Ground: level(), Gateways: []Place{{ID: "gate"}}}
	if r := mustPlan(t, p, tolerant()); len(r.Totems) != 1 {
		t.Errorf("a given gateway needs %d totems for 124 m", len(r.Totems))
	}
}

func TestTheVerifierRejectsWhatCannotBeBuilt(t *testing.T) {
	t.Parallel()
	bank := ground(func(_, y float64) float64 { return 100 + max(0, y-20) })
	p := Problem{Ground: bank, Trail: geo.Trail{line(0, 0, 330, 0)}}
	chain := func(xy ...float64) (totems []Totem) {
		for i, at := range line(xy...) {
			totems = append(totems, Totem{Point3: p.drape(at), Gateway: i == 0})
		}
		return totems
	}
	s := tolerant()
	s.MaxHops = 2
	for want, totems := range map[string][]Totem{
		"":             chain(0, 0, 114, 0, 228, 0),
		"no way":       chain(0, 0, 114, 0, 230, 0),
		"not covered":  chain(0, 0, 114, 0, 208, 0),
		"slope of 45°": chain(0, 0, 114, 0, 228, 0, 114, 30),
		"3 links":      chain(0, 0, 114, 0, 228, 0, 330, 0),
	} {
		if err := Verify(p, s, totems); (err == nil) != (want == "") || err != nil && !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func TestEqualPlansKeepToTheTrailAndShareTheirRoom(t *testing.T) {
	t.Parallel()
	p, s := Problem{Trail: geo.Trail{line(0, 0, 520, 0)}, Ground: level()}, tolerant()
	r := mustPlan(t, p, s)
	links, _ := Links(p, s, r.Totems, r.Assessment)
	if links[0].Worst.SpareM < 4 || slices.ContainsFunc(r.Totems, func(t Totem) bool { return t.Y != 0 }) {
		t.Errorf("the weakest link is %+v, of %v", links[0], r.Totems)
	}
}

func TestLinksAreMeasuredWithWhatHangsOnThem(t *testing.T) {
	t.Parallel()
	// A stem, a triangle with a leaf, and two totems that are cut off.
	p, s := Problem{Trail: geo.Trail{line(0, 0, 600, 0)}, Ground: level()}, tolerant()
	var totems []Totem
	for i, at := range line(0, 0, 100, 0, 180, 40, 180, -40, 294, 40, 420, 40, 500, 40) {
		totems = append(totems, Totem{Point3: p.drape(at), Gateway: i == 0})
	}
	links, breaks := Links(p, s, totems, Assess(p, s, totems))
	hanging := map[[2]int]int{{1, 0}: 4, {4, 2}: 1}
	for _, l := range links {
		if l.Hanging != hanging[[2]int{l.From, l.To}] {
			t.Errorf("%+v", l)
		}
	}
	if l := links[0]; l.From != 4 || math.Abs(l.Planned.SpareM-11)+math.Abs(l.Worst.SpareM-1)+math.Abs(l.Worst.ClearanceM-3) > 0.01 {
		t.Errorf("the weakest is %+v", l)
	}
	if len(breaks) != 1 || breaks[0].From != 4 || breaks[0].To != 5 || breaks[0].Planned.SpareM != -1 {
		t.Errorf("the breaks are %+v", breaks)
	}
}

func TestMendingAddsOnlyWhatIsMissing(t *testing.T) {
	t.Parallel()
	p := Problem{Trail: geo.Trail{line(0, 0, 490, 0)}, Ground: level()}
	for want, xs := range map[int][]float64{0: {3, 127.99, 252.98, 370}, 1: {3, 127, 254, 370}} {
		p.Installed = nil
		for _, x := range xs {
			p.Installed = append(p.Installed, Place{ID: "built", At: orb.Point{x, 0}})
		}
		if r := mustPlan(t, p, tolerant()); len(r.Totems) != len(xs)+want || r.Status != engine.Optimal || !r.Totems[0].Gateway {
			t.Errorf("%v: %s, %+v", xs, r.Status, r.Totems)
		}
	}
}

func TestALongRangeThatTreesCutShortStillMakesOneChain(t *testing.T) {
	t.Parallel()
	p, s := Problem{Trail: geo.Trail{line(0, 0, 600, 0)}, Ground: level()}, tolerant()
	p.Path = &radio.Path{Model: radio.Model{Kind: radio.FreeSpace, FrequencyMHz: 915}, Canopy: terrain.EvenCanopy(20)}
	s.Reach, s.LossDB, s.RangeM, s.CubeM = Budget, 84, 5000, 100 // which leaves links of about 70 m
	if r := mustPlan(t, p, s); r.Islands != 1 || len(r.Totems) > 12 {
		t.Errorf("%d totems in %d islands", len(r.Totems), r.Islands)
	}
}

func TestALongRangeTotemClimbsTheSummit(t *testing.T) {
	t.Parallel()
	// Ridges cross the trail, and only a peak beside it looks into every hollow.
	p := Problem{Trail: geo.Trail{line(0, 0, 1500, 0)}, Ground: ground(func(x, y float64) float64 {
		return 100 + 12*math.Sin(x/45) + max(0, 260-0.65*math.Hypot(x-740, y-460))
	})}
	s := tolerant()
	s.RangeM, s.CubeM, s.MaxOffsetM, s.AntennaM = 2000, 50, 500, 6
	r := mustPlan(t, p, s)
	if len(r.Totems) > 3 || !slices.ContainsFunc(r.Totems, func(t Totem) bool { return t.Z > 250 }) {
		t.Errorf("%+v", r.Totems)
	}
}

func TestOfEqualPlansOneThatAvoidsAVoidIsTaken(t *testing.T) {
	t.Parallel()
	holed := ground(func(x, y float64) float64 {
		if x == 80 && y == 0 {
			return math.NaN()
		}
		return 100
	})
	p := Problem{Trail: geo.Trail{line(0, 0, 200, 0)}, Ground: holed}
	r := mustPlan(t, p, defaults())
	if len(r.Totems) != 2 || holed.VoidM(r.Totems[0].XY(), r.Totems[1].XY()) > 0 {
		t.Errorf("got %v, where two totems can link beside the void", r.Totems)
	}
}
