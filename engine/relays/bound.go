package relays

import (
	"cmp"
	"context"
	"math"
	"slices"

	"alcance/engine"
	"alcance/engine/radio"
)

// A prospect is what a gateway promises: a number of slots that its schedules cannot fall below, and the weights of its
// rows that showed it.
type prospect struct {
	gateway int
	slots   float64
	weights weights
}

// A pricer bounds the schedules' length. A schedule is at least as long as its weighted rows, so for any weights each
// node costs at least its cheapest way to be heard: directly, or in a repeater's rows and then in the gateway's.
type pricer struct {
	*network
	// usual weighs every repeater's rows, each in step with its bit rate.
	usual weights
	// relayed lists, for each node, the repeaters that hear it, by rising weighted slots.
	relayed [][]relay
	// repeaters is relayed without the slots. The search draws from it at random, and a quarter of the size stays in the cache.
	repeaters [][]uint16
	// energyScale is about what one node's energy adds to the cost, in slots.
	energyScale float64
}

type relay struct {
	repeater int32
	slots    float32
}

func newPricer(w *network) *pricer {
	p := &pricer{network: w, relayed: make([][]relay, w.n), repeaters: make([][]uint16, w.n), energyScale: 4 * w.leastEnergy() / float64(w.n)}
	total := 0.0
	for _, row := range w.used {
		p.usual[row] = w.modes[w.rows[row][0]].BitRate()
		total += p.usual[row]
	}
	for row := range p.usual {
		p.usual[row] /= total
	}
	_ = engine.Parallel(context.Background(), w.n, func() func(int) { // it is never cancelled
		return func(i int) {
			for r := range w.n {
				if r != i && !w.Nodes[r].NoRepeat && w.loss(i, r) <= w.limitDB[toRepeater] {
					slots, _, _ := p.cheapest(&p.usual, w.loss(i, r), toRepeater, w.Nodes[i].PayloadBytes)
					p.relayed[i] = append(p.relayed[i], relay{int32(r), float32(slots * (1 - 1e-6))})
				}
			}
			slices.SortFunc(p.relayed[i], func(a, b relay) int {
				return cmp.Or(cmp.Compare(a.slots, b.slots), cmp.Compare(w.loss(i, int(a.repeater)), w.loss(i, int(b.repeater))))
			})
			p.repeaters[i] = make([]uint16, len(p.relayed[i]))
			for k, r := range p.relayed[i] {
				p.repeaters[i][k] = uint16(r.repeater) // MaxNodes fits
			}
		}
	})
	return p
}

// cheapest returns the least weighted slots in which a sender gets so many bytes across a loss, with the mode and its slots.
func (w *network) cheapest(worth *weights, lossDB float64, kind, bytes int) (weighted float64, mode, slots int) {
	weighted, mode = math.Inf(1), -1
	for _, row := range w.used {
		// With several coding rates the first that crosses is still the fastest: halving the bandwidth costs more than any.
		if k := w.fastest(row, lossDB, kind); k >= 0 {
			if n := slotsOf(w.modes[k].sendS(bytes)); worth[row]*float64(n) < weighted {
				weighted, mode, slots = worth[row]*float64(n), k, n
			}
		}
	}
	return weighted, mode, slots
}

// perByteS returns the least time that each byte adds to a mode's packets, and baseS the least that one takes besides.
func (m *mode) perByteS() float64 { return float64(8*(4+m.Coding)) / float64(4*(m.SF-2)) * m.SymbolS() }

func (m *mode) baseS() float64 {
	return (float64(m.Preamble)+12.25)*m.SymbolS() + float64(44-4*m.SF)/8*m.perByteS()
}

// A forwarding is the least that a repeater's children add to the gateway's weighted rows: perByte for each of their
// bytes, less rebate once, since the repeater's own last slot had room to spare.
type forwarding struct {
	perByte, rebate float64
	row             int
}

// price returns the bound for one set of weights, and the slots that each row takes in it.
func (p *pricer) price(g int, worth *weights, direct []float64, onward []forwarding) (bound float64, rows weights) {
	leastPerByte, mostRebate := math.Inf(1), 0.0
	for i := range p.n {
		bytes, f := p.Nodes[i].PayloadBytes, forwarding{perByte: math.Inf(1)}
		direct[i], _, _ = p.cheapest(worth, p.loss(i, g), toGateway, bytes)
		for _, row := range p.used {
			if k := p.fastest(row, p.loss(i, g), toGateway); k >= 0 && i != g {
				m := &p.modes[k]
				if perByte := worth[row] * m.perByteS() / SlotS; perByte < f.perByte {
					f.perByte, f.row = perByte, row
				}
				f.rebate = max(f.rebate, direct[i]-worth[row]*(m.baseS()+m.perByteS()*float64(bytes))/SlotS)
			}
		}
		onward[i], leastPerByte, mostRebate = f, min(leastPerByte, f.perByte), max(mostRebate, f.rebate)
	}
	for i := range p.n {
		if i == g {
			continue
		}
		bytes, best, via := float64(p.Nodes[i].PayloadBytes), direct[i], -1
		for _, r := range p.relayed[i] {
			if float64(r.slots)+bytes*leastPerByte-mostRebate >= best {
				break
			}
			if cost := float64(r.slots) + bytes*onward[r.repeater].perByte - onward[r.repeater].rebate; cost < best {
				best, via = cost, int(r.repeater)
			}
		}
		if bound += best; via >= 0 {
			rows[onward[via].row] += bytes * onward[via].perByte / worth[onward[via].row]
		} else if _, mode, slots := p.cheapest(worth, p.loss(i, g), toGateway, int(bytes)); mode >= 0 {
			rows[p.modes[mode].row] += float64(slots)
		}
	}
	return bound, rows
}

// improve raises a prospect by so many steps, from some weights, that shift weight to the longest rows.
func (p *pricer) improve(best *prospect, worth weights, steps int) {
	direct, onward := make([]float64, p.n), make([]forwarding, p.n)
	for step := range steps {
		bound, rows := p.price(best.gateway, &worth, direct, onward)
		if bound > best.slots {
			best.slots, best.weights = bound, worth
		}
		mean, total := 0.0, 0.0
		for row, slots := range rows {
			mean += worth[row] * slots
		}
		rate := 0.25 * math.Pow(0.01, float64(step)/float64(steps))
		for _, row := range p.used {
			worth[row] *= math.Exp(rate * min(rows[row]/(mean+1e-9)-1, 1))
			total += worth[row]
		}
		for row := range worth {
			worth[row] /= total
		}
	}
}

// prospects returns those of gateways, the most promising first. All get a first look; the best get ever closer ones.
// If ctx ends, the bounds are weaker but hold.
func (p *pricer) prospects(ctx context.Context, gateways []int) []prospect {
	all := make([]prospect, len(gateways))
	for k, g := range gateways {
		all[k] = prospect{g, 0, p.usual}
	}
	// look improves the best so many prospects, from some weights or from their own, and returns the first one's.
	look := func(count, steps int, from *weights) weights {
		const nodesPriced = 4e6
		closer := all[:min(count, len(all))]
		steps = max(1, min(steps, int(nodesPriced/float64(len(closer)*p.n))))
		_ = engine.Parallel(ctx, len(closer), func() func(int) { // ending early leaves bounds as they were
			return func(k int) { p.improve(&closer[k], *cmp.Or(from, &closer[k].weights), steps) }
		})
		first := all[0].weights
		slices.SortStableFunc(all, func(a, b prospect) int { return cmp.Compare(a.slots, b.slots) })
		return first
	}
	look(len(all), 1, nil)
	look(len(all), 1, new(look(1, 80, nil))) // the weights that suit one gateway suit the others far better than the usual
	look(160, 12, nil)
	look(48, 80, nil)
	look(16, 150, nil)
	return all
}

// leastEnergy returns, in slots, an energy term that no plan falls below: each node's best link at its least for a
// bit, with the hungriest left out as the gateway.
func (w *network) leastEnergy() float64 {
	total, most := 0.0, 0.0
	for i := range w.n {
		lossDB, least := math.Inf(1), math.Inf(1)
		for j := range w.n {
			if j != i {
				lossDB = math.Min(lossDB, w.loss(i, j))
			}
		}
		for k := range w.modes {
			if m := &w.modes[k]; lossDB <= m.limitDB[toGateway] {
				least = min(least, w.EnergyWeight/SlotS*radio.TransmitMJ(m.powerDBm(lossDB, toGateway), m.perByteS())/8000)
			}
		}
		if !math.IsInf(least, 1) {
			total, most = total+least, max(most, least)
		}
	}
	return total - most
}
