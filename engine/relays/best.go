package relays

import (
	"cmp"
	"context"
	"math"
	"math/rand/v2"
	"slices"
	"sync"
	"time"

	"alcance/engine"
)

const (
	// The scouts try so many gateways briefly; then so many finalists, from the best of those, search in full.
	scouts, finalists = 12, 4
	// A restart's first descent tries so many moves for each node, within these limits, at an effort of 1.
	movesPerNode, mostMoves = 16_000, 2_200_000
	leastPerNode            = 2000
	usualShakes             = 24
	// nearest is how many of its cheapest repeaters a node may move to.
	nearest = 48
)

// A restart is one VNS from one gateway. It depends on its seed alone, so the cores only decide how soon it ends.
type restart struct {
	*tree
	pricer *pricer
	rng    *rand.Rand
	best   design
	trace  []Point
	// softness rounds off the gateway's longest row for the descent, by about so many slots; at 0 the cost is the true one.
	softness float64
}

// best runs the restarts and returns the winner. It has a design even if ctx has ended.
func (p *pricer) best(ctx context.Context, prospects []prospect, report func(done float64, d design)) (design, []Point) {
	moves := p.Effort * float64(max(min(movesPerNode*p.n, mostMoves), leastPerNode*p.n))
	var mutex sync.Mutex
	done := 0.0
	runAll := func(restarts []*restart, share float64, run func(ctx context.Context, r *restart)) {
		turn := ctx
		if share < 0.5 { // the scouts must leave time for the finalists
			var cancel context.CancelFunc
			turn, cancel = engine.Share(ctx, 3)
			defer cancel()
		}
		_ = engine.Parallel(turn, len(restarts), func() func(int) { // ending early leaves the starts as they are
			return func(k int) {
				run(turn, restarts[k])
				mutex.Lock()
				defer mutex.Unlock()
				done += share / float64(len(restarts))
				report(done, restarts[k].best)
			}
		})
		slices.SortStableFunc(restarts, func(a, b *restart) int { return cmp.Compare(a.best.cost, b.best.cost) })
	}
	var restarts []*restart
	for k, prospect := range prospects[:min(scouts, len(prospects))] {
		restarts = append(restarts, p.newRestart(p.start(prospect), prospect.weights, k))
	}
	runAll(restarts, 0.25, func(ctx context.Context, r *restart) { r.descend(ctx, int(moves/12), hot) })
	var finals []*restart
	for k := range finalists {
		// The best scout goes on twice, and so do others unless they are well behind.
		const behind = 1.02
		from := restarts[min(max(k-1, 0), len(restarts)-1)]
		if from.best.cost > behind*restarts[0].best.cost+1 {
			from = restarts[0]
		}
		finals = append(finals, p.newRestart(from.best, from.weights, scouts+k))
		finals[k].trace = slices.Clone(from.trace)
	}
	runAll(finals, 0.75, func(ctx context.Context, r *restart) { r.search(ctx, int(moves), cmp.Or(p.Iterations, usualShakes)) })
	return finals[0].best, finals[0].trace
}

// start links every node, then gives each the mode that keeps its receiver's longest row shortest.
func (p *pricer) start(from prospect) design {
	parents, _ := p.link(from.gateway)
	t := newTree(p.network, design{parents: parents, modes: slices.Repeat([]int{p.slowest()}, p.n)}, from.weights)
	for i, parent := range parents {
		if parent >= 0 {
			_, mode, _ := p.cheapest(&from.weights, p.loss(i, parent), t.kind(parent), t.nodes[i].bytes)
			t.apply(change{i, parent, mode})
		}
	}
	return t.design()
}

func (p *pricer) newRestart(d design, worth weights, number int) *restart {
	r := &restart{tree: newTree(p.network, d, worth), pricer: p, rng: rand.New(rand.NewPCG(p.Seed, uint64(number)))}
	r.best = r.design()
	r.trace = []Point{{0, r.cost * SlotS}}
	return r
}

// The temperatures, in slots, at which a descent starts after a new start or a shake, and at which it ends.
const hot, warm, cold = 0.45, 0.16, 0.03

// search is the VNS: it shakes the best design ever harder, descends, and returns to the gentlest shake on a gain.
func (r *restart) search(ctx context.Context, moves, shakes int) {
	const strengths, shareOfFirst = 4, 24
	r.descend(ctx, moves, hot)
	for shake, strength := 0, 0; shake < shakes && ctx.Err() == nil; shake++ {
		before := r.best.cost
		r.tree = newTree(r.network, r.best, r.weights)
		for range 1 + strength {
			if !r.regroup() {
				r.undoTo(0)
			}
			r.commit()
		}
		if r.descend(ctx, moves/shareOfFirst, warm); r.best.cost < before-0.5 {
			strength = 0
		} else {
			strength = (strength + 1) % strengths
		}
	}
}

// guide returns the cost that the descent follows. Only the longest row counts in the true one, which leaves most moves
// with no slope, so the gateway's rows enter by a soft maximum and the repeaters' partly by their weights.
func (r *restart) guide() float64 {
	if r.softness == 0 {
		return r.cost
	}
	gateway, sum := &r.nodes[r.gateway], 1e-300
	for row, slots := range gateway.rows {
		if below := float64(gateway.longest-slots) / r.softness; below < 12 {
			sum += r.weights[row] * math.Exp(-below)
		}
	}
	const repeaterSoftness = 0.15
	return r.cost + r.softness*math.Log(sum) + repeaterSoftness*r.repeated
}

// descend anneals from a temperature, and ends by settling the energy under the true cost. If ctx has a deadline it cools
// fast enough to be done well before.
func (r *restart) descend(ctx context.Context, moves int, from float64) {
	const stages, settling, softestPerHeat = 50, 0.9, 20
	start := time.Now()
	deadline, timed := ctx.Deadline()
	scale := max(1, r.pricer.energyScale)
	for stage, done := 0, 0.0; done < 1 && ctx.Err() == nil && r.n > 1; stage++ {
		if done = float64(stage) / (stages - 1); timed {
			done = max(done, 2.2*time.Since(start).Seconds()/deadline.Sub(start).Seconds()-0.1)
		}
		temperature := scale * from * math.Pow(cold/from, done/settling)
		r.softness = softestPerHeat * temperature * min(1, float64(r.nodes[r.gateway].longest)/100+0.15)
		if done >= settling {
			r.softness, temperature = 0, max(0, 1-done)*r.pricer.energyScale
		}
		r.sweep(moves/stages+1, temperature, done >= settling)
	}
	r.trace = append(r.trace, Point{r.trace[len(r.trace)-1].Iteration + 1, r.best.cost * SlotS})
}

// sweep tries moves at a temperature. A design that saves a slot is kept at once; one that saves only energy is kept at
// the end, since copying it costs more than many moves.
func (r *restart) sweep(moves int, temperature float64, fromBest bool) {
	if fromBest && r.cost > r.best.cost+0.5 && r.rng.IntN(2) == 0 {
		r.tree = newTree(r.network, r.best, r.weights)
	}
	now := r.guide()
	for range moves {
		if r.move() {
			if next := r.guide(); next-now <= temperature*r.rng.ExpFloat64() {
				if now = next; r.cost < r.best.cost-0.5 {
					r.best = r.design()
				}
				r.commit()
			}
		}
		r.undoTo(0)
	}
	if r.cost < r.best.cost-costEpsilon {
		r.best = r.design()
	}
}
