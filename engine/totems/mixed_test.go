package totems

import (
	"context"
	"errors"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/paulmach/orb"

	"alcance/engine"
	"alcance/engine/radio"
	"alcance/geo"
	"alcance/terrain"
)

// unevenFit asks more margin of links in the east.
type unevenFit struct{}

func (unevenFit) Correct(_ radio.Profile, a, b radio.End, l radio.Loss) radio.Loss {
	l.MarginDB = max(0, a.At[0]+b.At[0]) / 300
	return l
}

func (unevenFit) MostGainDB() float64 { return 0 }

// randomCase mixes the rules and the kinds of place.
func randomCase(rng *rand.Rand) (Problem, Settings) {
	place := func(id string) Place {
		return Place{ID: id, At: orb.Point{400 * rng.Float64(), 120*rng.Float64() - 20}, Weight: 1}
	}
	sometimes := func(places ...Place) []Place { return places[:max(0, rng.IntN(2*len(places)+1)-len(places))] }
	p := Problem{
		Ground: hills(10 * rng.Float64()), Trail: geo.Trail{line(0, 0, 200, 80, 400, 20), line(200, 80+150*rng.Float64(), 220, 260)},
		Gateways: sometimes(place("g")), Installed: sometimes(place("i"), place("j")), Points: sometimes(place("p")),
		GatewaySites: sometimes(place("a"), place("b"), place("c")),
	}
	s := tolerant()
	s.Effort, s.CubeM, s.Seed = 0.02, 40, rng.Uint64()
	s.MaxHops, s.GatewayCost = []int{0, 1, 2, 5}[rng.IntN(4)], []float64{0, 0.5, 2, 10}[rng.IntN(4)]
	s.Network, s.Budget = []Network{Connected, Connected, Resilient}[rng.IntN(3)], []int{0, 0, 5}[rng.IntN(3)]
	s.RangeM, s.MaxOffsetM = []float64{125, 125, 900}[rng.IntN(3)], []float64{0, 50, 80}[rng.IntN(3)]
	if rng.IntN(4) == 0 {
		p.Path = &radio.Path{
			Model: radio.Model{Kind: radio.FreeSpace, FrequencyMHz: 915}, Ground: p.Ground, Canopy: terrain.EvenCanopy(5), Fit: unevenFit{},
		}
		s.Reach, s.LossDB = Budget, 100
	}
	return p, s
}

// Every plan is verified on its way out, so any error but a plain refusal is a fault. Some runs are stopped midway.
func TestMixedRulesGiveAPlanOrAReason(t *testing.T) {
	t.Parallel()
	const cases = 32
	planned := 0
	for seed := range uint64(cases) {
		rng := rand.New(rand.NewPCG(seed, 3))
		p, s := randomCase(rng)
		ctx, cancel := context.WithCancel(t.Context())
		news := rng.IntN(24)
		_, err := Plan(ctx, p, s, func(Progress) {
			news--
			if news == 0 {
				cancel()
			}
		})
		cancel()
		switch {
		case err == nil:
			planned++
		case errors.As(err, &engine.NoPlanError{}), errors.Is(err, context.Canceled):
		case strings.Contains(err.Error(), "no plan was found within a budget"):
		default:
			t.Errorf("seed %d: %v", seed, err)
		}
	}
	if planned < cases/2 {
		t.Errorf("only %d of %d cases have a plan", planned, cases)
	}
}
