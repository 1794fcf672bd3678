package meters

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/paulmach/orb"

	"alcance/engine/radio"
	"alcance/text"
)

// unevenFit is a fit for a reliability of 90% whose spread, and whose correction, vary from link to link.
type unevenFit struct{}

func (unevenFit) Correct(_ radio.Profile, a, b radio.End, l radio.Loss) radio.Loss {
	const deviationsAt90 = 1.2815515655446004
	l.SurveyDB = 12 * math.Sin((a.At[0]+b.At[0])/700)
	l.SpreadDB = 7 + 5*math.Cos((a.At[1]+b.At[1])/300+(a.At[0]+b.At[0])/900)
	l.MarginDB = deviationsAt90 * l.SpreadDB
	return l
}

func (unevenFit) MostGainDB() float64 { return 12 }

func scatter(rng *rand.Rand, count int, sideM, heightM float64) []radio.End {
	ends := make([]radio.End, count)
	for i := range ends {
		ends[i] = radio.End{At: orb.Point{sideM * rng.Float64(), sideM * rng.Float64()}, HeightM: heightM}
	}
	return ends
}

func urban(fit radio.Fit) *radio.Path {
	return &radio.Path{Model: radio.Model{Kind: radio.Hata, FrequencyMHz: 915, Environment: radio.Urban}, Fit: fit}
}

// chance returns that of a lone packet on a link.
func chance(gauge *radio.Gauge, meter, gateway radio.End, c Choice) float64 {
	return gauge.Loss(meter, gateway).Chance(c.PowerDBm - radio.SensitivityDBm(c.SF))
}

func TestWithAFitJustTheLinksThatReachTheReliabilityAreUsed(t *testing.T) {
	rng, s := rand.New(rand.NewPCG(1, 1)), usual()
	s.MarginDB, s.PeriodS, s.Effort = 0, 60, 0.1
	p := Problem{Meters: scatter(rng, 300, 12000, 1.5), Gateways: scatter(rng, 3, 12000, 30), Path: urban(unevenFit{})}
	p.Meters = append(p.Meters, p.Meters[:20]...)
	n, err := NewNetwork(t.Context(), p, s, 0)
	if err != nil {
		t.Fatal(err)
	}
	gauge := p.Path.Gauge()
	for _, method := range []Method{Optimal, ADR} {
		r := mustPlan(t, n, s, method)
		if r.Unreachable == 0 || r.Unreachable > 250 {
			t.Fatalf("%d meters are unreachable: the case shows nothing", r.Unreachable)
		}
		for i, m := range r.Meters {
			serves := func(g radio.End) bool { return chance(gauge, p.Meters[i], g, Choice{s.SlowestSF(), 14}) >= 0.9 }
			if servable := slices.ContainsFunc(p.Gateways, serves); servable != (m.SF != 0) {
				t.Fatalf("%s: meter %d has %+v, and could be served: %v", method, i, m, servable)
			}
			if m.SF == 0 {
				continue
			}
			want, delivery := chance(gauge, p.Meters[i], p.Gateways[m.Gateway], m.Choice), medianDelivery(n, s, r, i)
			if want < 0.9 || m.Chance != want || math.Abs(m.Delivery-delivery) > 1e-9 {
				t.Fatalf("%s: meter %d has %+v; want a chance of %g and a delivery of %g", method, i, m, want, delivery)
			}
		}
	}
}

// medianDelivery works a meter's delivery out against every other, at their median powers.
func medianDelivery(n *Network, s Settings, r *Result, i int) float64 {
	gauge, m, loadS := n.Path.Gauge(), r.Meters[i], 0.0
	power := func(j int) float64 { return r.Meters[j].PowerDBm - gauge.LossDB(n.Meters[j], n.Gateways[m.Gateway]) }
	own := power(i)
	for j, other := range r.Meters {
		if j != i && other.SF != 0 && own-power(j) < radio.LeadDB()[m.SF-7][other.SF-7] {
			loadS += s.AirtimeS(m.SF) + s.AirtimeS(other.SF)
		}
	}
	return math.Exp(-loadS / (s.PeriodS * float64(s.Channels)))
}

func TestPlacementCoversAllThatAnyPoleCan(t *testing.T) {
	for name, fit := range map[string]radio.Fit{"mixed surroundings": nil, "a fit": unevenFit{}} {
		rng, s := rand.New(rand.NewPCG(2, 1)), usual()
		s.MarginDB, s.Target, s.Effort = 0, 0, 0.05
		p, poles := Problem{Meters: scatter(rng, 80, 30000, 1.5), Path: urban(fit)}, scatter(rng, 15, 30000, 30)
		for i := range p.Meters {
			p.Meters[i].Environment = radio.Environment(i % 4)
		}
		placement, err := Place(t.Context(), p, s, Placing{Poles: poles, Need: 1}, func(text.Message) {})
		if err != nil {
			t.Fatal(err)
		}
		gauge := p.Path.Gauge()
		for i, meter := range p.Meters {
			covers := func(pole radio.End) bool { return gauge.NeededDB(meter, pole) <= s.BudgetDB() }
			could := slices.ContainsFunc(poles, covers)
			does := slices.ContainsFunc(placement.Poles, func(k int) bool { return covers(poles[k]) })
			if does != could || could == slices.Contains(placement.Short, i) {
				t.Errorf("%s: meter %d could be covered: %v, and is: %v; short: %v", name, i, could, does, placement.Short)
			}
		}
	}
}

// waryFit asks every link to keep more in hand than any setting has.
type waryFit struct{}

func (waryFit) Correct(_ radio.Profile, _, _ radio.End, l radio.Loss) radio.Loss {
	l.SpreadDB, l.MarginDB = 12, 30
	return l
}

func (waryFit) MostGainDB() float64 { return 0 }

// The published methods keep no margin, so their bound must count the meters that a fit's margin would rule out.
func TestThePublishedMethodsAreBoundedByMedianLosses(t *testing.T) {
	p := Problem{Gateways: []radio.End{{HeightM: 30}}, Path: urban(waryFit{})}
	for k := range 10 {
		p.Meters = append(p.Meters, radio.End{At: orb.Point{800 + 10*float64(k), 0}, HeightM: 1.5})
	}
	n, err := NewNetwork(t.Context(), p, usual(), 0)
	if err != nil {
		t.Fatal(err)
	}
	if r := mustPlan(t, n, usual(), Distance); r.AtTarget != len(p.Meters) || r.Bound != 1 {
		t.Errorf("%d meters meet the target, under a bound of %g", r.AtTarget, r.Bound)
	}
}

func TestPlacingNeedsMetersAndPoles(t *testing.T) {
	ends := []radio.End{{HeightM: 10}}
	for _, c := range []struct{ meters, poles []radio.End }{{nil, ends}, {ends, nil}} {
		p, placing := Problem{Meters: c.meters, Path: urban(nil)}, Placing{Poles: c.poles, Need: 1}
		if _, err := Place(t.Context(), p, usual(), placing, func(text.Message) {}); err == nil {
			t.Errorf("%d meters and %d poles were placed", len(c.meters), len(c.poles))
		}
	}
}
