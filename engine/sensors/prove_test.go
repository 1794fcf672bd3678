package sensors

import (
	"math"
	"math/bits"
	"math/rand/v2"
	"reflect"
	"runtime"
	"testing"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"
)

// strung returns a problem whose sites wander off from each other by about one radio's range or another's, so that
// short nodes form clusters and long ones depend on them. Odd seeds have a measure that blocks some paths.
func strung(seed uint64) Problem {
	rng := rand.New(rand.NewPCG(seed, 2))
	p := Problem{Sites: []orb.Point{{}}, Sink: rng.IntN(5)/4 - 1, MinNodes: 1 + rng.IntN(4)}
	kinds := []int{2, 2, 2, 1, 2, 3, 4}[seed%7]
	for k := range kinds {
		rangeM := 1000 * (0.25 + 0.4*rng.Float64())
		if k == int(seed)%kinds {
			rangeM = 1000
		}
		transmitMA := math.Round(rangeM/100) + float64(rng.IntN(3))
		p.Radios = append(p.Radios, Radio{RangeM: rangeM, TransmitMA: transmitMA, DutyCycle: 1})
	}
	around := func(centre orb.Point, distanceM float64) orb.Point {
		sin, cos := math.Sincos(2 * math.Pi * rng.Float64())
		return orb.Point{centre[0] + distanceM*cos, centre[1] + distanceM*sin}
	}
	for len(p.Sites) < []int{14, 10, 8, 7}[kinds-1] {
		from := p.Sites[max(0, len(p.Sites)-1-rng.IntN(3))]
		p.Sites = append(p.Sites, around(from, p.Radios[rng.IntN(kinds)].RangeM*(1.02-0.25*rng.Float64())))
	}
	for range 128 {
		p.Targets = append(p.Targets, around(p.Sites[rng.IntN(len(p.Sites))], 1050*math.Sqrt(rng.Float64())))
	}
	if seed%2 == 1 {
		p.NewMeasure = func() measure {
			return func(from, to orb.Point, _ bool) float64 {
				return planar.Distance(from, to) * max(1, 1.5*math.Sin(from[0]+to[0]))
			}
		}
	}
	return p
}

// everyNetwork returns the least cost for each number of up to 128 targets, from the problem alone.
func everyNetwork(p Problem) (least [129]cost) {
	type node struct {
		sends  uint
		covers [2]uint64
	}
	measure, choices := p.measure(), make([][]node, len(p.Sites))
	for site, at := range p.Sites {
		for _, radio := range p.Radios {
			var n node
			for k, to := range p.Sites {
				if measure(at, to, false) <= radio.RangeM {
					n.sends |= 1 << k
				}
			}
			for k, to := range p.Targets {
				if measure(at, to, true) <= radio.RangeM {
					n.covers[k/64] |= 1 << (k % 64)
				}
			}
			choices[site] = append(choices[site], n)
		}
	}
	for k := range least {
		least[k] = noPlan.cost
	}
	sends := make([]uint, len(p.Sites))
	linked := func(used uint) bool {
		for sink := range p.Sites {
			reached := used & (1 << sink)
			for before := uint(0); reached != before && (p.Sink < 0 || p.Sink == sink); {
				before = reached
				for site, to := range sends {
					if to&reached != 0 {
						reached |= used & (1 << site)
					}
				}
				if reached == used {
					return true
				}
			}
		}
		return false
	}
	var choose func(site int, used uint, a, b uint64, c cost)
	choose = func(site int, used uint, a, b uint64, c cost) {
		if site < len(p.Sites) {
			choose(site+1, used, a, b, c)
			for radio, n := range choices[site] {
				sends[site] = n.sends
				choose(site+1, used|1<<site, a|n.covers[0], b|n.covers[1], c+costOf(p.Radios[radio]))
			}
			return
		}
		covered := bits.OnesCount64(a) + bits.OnesCount64(b)
		if c < least[covered] && bits.OnesCount(used) >= p.MinNodes && linked(used) {
			for ; covered >= 0; covered-- {
				least[covered] = min(least[covered], c)
			}
		}
	}
	choose(0, 0, 0, 0, 0)
	return least
}

func tableOf(t *testing.T, p Problem) *reachTable {
	t.Helper()
	l, err := newLayout(t.Context(), &p)
	if err != nil {
		t.Fatal(err)
	}
	table, err := newReachTable(t.Context(), l)
	if err != nil {
		t.Fatal(err)
	}
	return table
}

// A bound that is too low by one target hides a point of the front, so each is asked for exactly.
func TestTheExactSearchFindsEveryPointAndNoBetter(t *testing.T) {
	points := 0
	for seed := range uint64(140) {
		p := strung(seed)
		table, least := tableOf(t, p), everyNetwork(p)
		for need := 1; need < len(least) && least[need] != noPlan.cost; need++ {
			if need+1 < len(least) && least[need+1] == least[need] {
				continue
			}
			points++
			at := newExactSearch(table).decide(t.Context(), question{need, least[need]}, math.MaxInt32)
			under := newExactSearch(table).decide(t.Context(), question{need, least[need] - 1}, math.MaxInt32)
			if at.found == nil || at.found.cost != least[need] || at.found.covered != need || !under.infeasible {
				t.Fatalf("seed %d: %d targets take %d, but the answers are %+v and %+v", seed, need, least[need], at, under)
			}
		}
	}
	if points < 1000 {
		t.Errorf("only %d points were checked", points)
	}
}

func TestAnAnswerDependsOnItsLimitAndNotOnTheCores(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(0))
	p := small(1)
	p.Sites = p.Targets[:45]
	table := tableOf(t, p)
	outcomes := map[[2]bool]bool{}
	for limit := int64(3e4); limit < 1e8; limit *= 3 {
		for _, q := range []question{{90, 25e8}, {78, 34e8}, {72, 34e8}} {
			runtime.GOMAXPROCS(1)
			alone := newExactSearch(table).decide(t.Context(), q, limit)
			runtime.GOMAXPROCS(4)
			shared := newExactSearch(table).decide(t.Context(), q, limit)
			if !reflect.DeepEqual(alone, shared) || alone.work > limit {
				t.Errorf("%+v within %d: %+v on one core, and %+v on four", q, limit, alone, shared)
			}
			outcomes[[2]bool{alone.infeasible, alone.found != nil}] = true
		}
	}
	if len(outcomes) != 3 {
		t.Errorf("the outcomes were %v", outcomes)
	}
}

func TestPricesStepWithinTheirRange(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	var word priceWord
	var want [64]int
	for range 2000 {
		up := rng.Uint64() & rng.Uint64()
		down := rng.Uint64() &^ up
		word.step(up, down)
		for k := range want {
			want[k] = min(max(want[k]+int(up>>k&1)-int(down>>k&1), 0), fullPrice)
			if got := word.sum(1 << k); got != want[k] {
				t.Fatalf("price %d is %d, not %d", k, got, want[k])
			}
		}
	}
}
