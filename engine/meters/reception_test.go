package meters

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/paulmach/orb"

	"alcance/engine/meters/internal/erlang"
	"alcance/engine/radio"
)

// scattered returns many cells, each of which hears only some meters. Meters share poles in pairs.
func scattered(t *testing.T, seed uint64, sideM float64, kind radio.Kind, s Settings) *Network {
	t.Helper()
	rng := rand.New(rand.NewPCG(seed, 3))
	end := func(heightM float64) radio.End {
		return radio.End{At: orb.Point{sideM * rng.Float64(), sideM * rng.Float64()}, HeightM: heightM}
	}
	p := Problem{Path: &radio.Path{Model: radio.Model{Kind: kind, FrequencyMHz: 915, Environment: radio.Urban}}}
	for range 150 {
		p.Meters = append(p.Meters, slices.Repeat([]radio.End{end(1.5)}, 2)...)
	}
	for range 40 {
		p.Gateways = append(p.Gateways, end(30))
	}
	n, err := NewNetwork(t.Context(), p, s, 0)
	if err != nil {
		t.Fatal(err)
	}
	return n
}

func TestWhatGatewaysReceiveAgainstEveryLink(t *testing.T) {
	for seed, kind := range []radio.Kind{radio.Hata, radio.Hata, radio.Hata, radio.P1812} {
		s, rng := usual(), rand.New(rand.NewPCG(uint64(seed), 4))
		s.PeriodS, s.Demodulators = 30, seed
		n := scattered(t, uint64(seed), 15000, kind, s)
		choices := byADR(n.uplinks, s)
		for i, c := range choices {
			if c.SF != 0 && rng.IntN(3) == 0 {
				choices[i] = Choice{c.SF + rng.IntN(radio.MaxSF-c.SF+1), s.maxPowerDBm()}
			}
		}
		r, err := n.Verify(s, choices)
		if err != nil {
			t.Fatal(err)
		}
		gauge, powerDBm := n.Path.Gauge(), make([]float64, len(choices))
		for g, gateway := range n.Gateways {
			erlangs := 0.0
			for j, c := range choices {
				powerDBm[j] = c.PowerDBm - gauge.LossDB(n.Meters[j], gateway)
				if c.SF != 0 && powerDBm[j] >= radio.SensitivityDBm(c.SF) {
					erlangs += s.AirtimeS(c.SF) / s.PeriodS
				}
			}
			for i, m := range r.Meters {
				if m.SF == 0 || m.Gateway != g {
					continue
				}
				want := 1 - erlang.B(s.Demodulators, erlangs)
				for j, c := range choices {
					if j != i && c.SF != 0 && powerDBm[i]-powerDBm[j] < radio.LeadDB()[m.SF-7][c.SF-7] {
						want *= math.Exp(-(s.AirtimeS(m.SF) + s.AirtimeS(c.SF)) / (s.PeriodS * 8))
					}
				}
				if math.Abs(m.Delivery-want) > 1e-9 {
					t.Fatalf("seed %d, meter %d: got %+v, want %g", seed, i, m, want)
				}
			}
		}
	}
}

func TestAMeterKeepsItsStrongestLinksInOrder(t *testing.T) {
	n := scattered(t, 1, 2000, radio.Hata, usual())
	gauge := n.Path.Gauge()
	for i, meter := range n.Meters {
		var want []link
		for g, gateway := range n.Gateways {
			want = append(want, link{int32(g), float32(gauge.LossDB(meter, gateway))})
		}
		slices.SortFunc(want, func(a, b link) int { return cmp.Compare(a.lossDB, b.lossDB) })
		if u := n.uplinks[i]; !slices.Equal(u.links, want[:maxLinks]) || u.nearest != want[0].gateway {
			t.Fatalf("meter %d has %+v, not %v", i, u, want)
		}
	}
}
