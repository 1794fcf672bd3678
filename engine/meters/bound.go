package meters

import (
	"container/heap"
	"context"
	"math"

	"gonum.org/v1/gonum/floats"

	"alcance/engine"
	"alcance/engine/meters/internal/choicelp"
	"alcance/engine/radio"
	"alcance/internal/clock"
	"alcance/internal/guard"
)

// The bound on a gateway's meters at the target is tightened by branch and bound over the levels of its SFs. Given a
// range for each level, let a meter count from the bottom of its SF's range, and interfere only if it would with a meter
// at the top: no plan with such levels beats that relaxation. The ranges with the highest bound are split until the
// budget is spent. An SF with no meter at the target has an infinite level. Other cells enter only by the least load
// that they offer to the demodulators.

// A levelBox is a range for each SF's level, and what is proven of plans within it.
type levelBox struct {
	lowDBm, highDBm levels
	bound           float64
	prices          choicelp.Vector
}

// A boxHeap has the highest bound on top.
type boxHeap []*levelBox

func (b boxHeap) Len() int           { return len(b) }
func (b boxHeap) Less(i, j int) bool { return b[i].bound > b[j].bound }
func (b boxHeap) Swap(i, j int)      { b[i], b[j] = b[j], b[i] }
func (b *boxHeap) Push(x any)        { *b = append(*b, x.(*levelBox)) }

func (b *boxHeap) Pop() any {
	last := (*b)[len(*b)-1]
	*b = (*b)[:len(*b)-1]
	return last
}

// tighten lowers a plan's bound, with a budget of splits that the gateways share by how far each is from its own.
func (n *Network) tighten(ctx context.Context, s Settings, r *Result) error {
	const splitsAtFullEffort, splitsPerMeter = 3000, 4
	if r.AtTarget+r.Unreachable == len(n.Meters) {
		return nil
	}
	own, reached := make([][]cellMeter, len(n.Gateways)), make([]int, len(n.Gateways))
	for i, m := range r.Meters {
		if m.SF != 0 {
			own[m.Gateway] = append(own[m.Gateway], cellMeter{i, n.uplinks[i].lossDB, n.uplinks[i].neededDB})
		}
		if m.Heard() && m.Delivery >= s.Target {
			reached[m.Gateway]++
		}
	}
	bounds := n.capacityBounds(s)
	_, foreign := n.leastErlangs(s)
	gap := floats.Sum(bounds) - float64(r.AtTarget)
	if gap == 0 {
		return nil
	}
	_ = engine.Parallel(ctx, len(bounds), func() func(int) { // ending early leaves bounds as they were
		return func(g int) {
			if ownGap := bounds[g] - float64(reached[g]); ownGap > 0 {
				splits := s.Effort * ownGap * min(splitsPerMeter, splitsAtFullEffort/gap)
				bounds[g] = min(bounds[g], newRelaxation(&s, own[g], foreign[g]).bound(ctx, reached[g], int(splits)))
			}
		}
	})
	for g, bound := range bounds {
		if float64(reached[g]) > bound {
			return guard.FailedCheck(aboveBound(reached[g], bound))
		}
	}
	r.Bound, r.Stopped = floats.Sum(bounds)/float64(len(n.Meters)), r.Stopped || clock.Stopped(ctx)
	return nil
}

// bound returns a number of meters at the target that no plan exceeds, after at most so many splits. Some plan has
// reached meters there.
func (r *relaxation) bound(ctx context.Context, reached, splits int) float64 {
	root := &levelBox{bound: r.meters}
	for sf := range radio.SFs {
		root.lowDBm[sf], root.highDBm[sf] = math.Inf(1), math.Inf(1)
		for _, c := range r.classes {
			if c.powersDBm[sf] != nil {
				root.lowDBm[sf] = min(root.lowDBm[sf], c.powersDBm[sf][0]+r.gainDB()-c.mostLossDB)
			}
		}
	}
	better := float64(reached + 1)
	r.relax(root, better)
	open := boxHeap{root}
	for ; splits > 0 && open[0].bound >= better && !clock.Stopped(ctx); splits-- {
		sf, atDBm := r.branch(open[0])
		if sf < 0 {
			break
		}
		lower := heap.Pop(&open).(*levelBox)
		upper := new(*lower)
		lower.highDBm[sf], upper.lowDBm[sf] = atDBm, atDBm
		for _, half := range []*levelBox{lower, upper} {
			r.relax(half, better)
			heap.Push(&open, half)
		}
	}
	return math.Floor(max(0, open[0].bound)) // only plans with a meter at the target are held to the resources
}

// relax lowers a box's bound to that of its relaxation, or to under a number of meters.
func (r *relaxation) relax(b *levelBox, under float64) {
	const rounding = 1e-9
	solution := r.solve(&b.lowDBm, &b.highDBm, b.prices, under/r.meters-2*rounding)
	b.bound, b.prices = min(b.bound, (solution.Bound+rounding)*r.meters), solution.Prices
}

// branch returns the SF whose range to split, and where, or -1 if none is worth it. Ranges weigh by their width, and
// more where the SF holds more meters or its capacity is dear.
func (r *relaxation) branch(b *levelBox) (sf int, atDBm float64) {
	const narrowestDB, widestDB, basePrice = 0.5 / classesPerDB, 16, 0.3
	strongestDBm := r.maxPowerDBm() + r.gainDB() - r.classes[0].leastLossDB
	sf, heaviest := -1, 0.0
	for k := range radio.SFs {
		if b.lowDBm[k] > strongestDBm {
			continue
		}
		widthDB, use := min(b.highDBm[k]-b.lowDBm[k], widestDB), r.overlap[k][k]
		weight := widthDB / math.Sqrt(use) * (basePrice + b.prices[k]*use*r.meters)
		if widthDB > narrowestDB && weight > heaviest {
			sf, atDBm, heaviest = k, b.lowDBm[k]+widthDB/2, weight
		}
	}
	return sf, atDBm
}
