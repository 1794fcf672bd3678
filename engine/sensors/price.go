package sensors

import "math/bits"

// The bound on long nodes that compete for the same targets, by Lagrangian relaxation. Each open target has a price
// from 0 to 1. The nodes add at most the prices of what each covers, plus 1 less the price of every target that any
// could cover. Subgradient steps lower the price of a target that two of the best nodes cover, and raise it if none
// does. A level starts from the prices of the one before, so that a few steps are enough.

// A priceWord holds the prices of 64 targets, in fifteenths, as a word for each binary digit.
type priceWord [4]uint64

const fullPrice = 15

// sum adds up the prices of some of the targets.
func (w *priceWord) sum(targets uint64) int {
	return bits.OnesCount64(targets&w[0]) + 2*bits.OnesCount64(targets&w[1]) +
		4*bits.OnesCount64(targets&w[2]) + 8*bits.OnesCount64(targets&w[3])
}

// step raises some prices by a fifteenth and lowers others, as far as they can go.
func (w *priceWord) step(up, down uint64) {
	up, down = up&^(w[0]&w[1]&w[2]&w[3]), down&(w[0]|w[1]|w[2]|w[3])
	for digit, old := range w {
		w[digit], up, down = old^(up|down), up&old, down&^old
	}
}

// startPrices gives a new level its prices, and returns how many steps to take from them. That is none if there is so
// much to cover that the long nodes need not compete.
func (p *prover) startPrices(now *level, wanted int) int {
	const crowding, inheritedSteps, freshSteps = 1.25, 4, 12
	before := p.levels[len(p.slots)-1]
	now.priced = p.left[p.longest] > 1 && float64(p.markCoverable(now)) < crowding*float64(wanted)
	switch {
	case !now.priced:
		return 0
	case before.priced:
		copy(now.prices, before.prices)
		return inheritedSteps
	}
	for k, open := range now.open {
		now.prices[k] = priceWord{open, open, open, open}
	}
	return freshSteps
}

// markCoverable makes coverable the open targets of the long nodes that may join, and counts them.
func (p *prover) markCoverable(now *level) int {
	clear(p.coverable)
	for _, long := range p.longs {
		cover := p.coverOf[long.slot]
		p.work += int64(len(cover.words))
		for k, word := range cover.words {
			p.coverable[cover.first+k] |= word & now.open[cover.first+k]
		}
	}
	return p.coverable.count()
}

// pricesAllow reports, after so many steps, whether the long nodes that are left might add so much, and rules out those
// that add too little to be one of them. It follows longsCanGain.
func (p *prover) pricesAllow(now *level, wanted, steps int) bool {
	count := p.left[p.longest]
	for range steps {
		if len(p.longs) < count {
			return false
		}
		slack := p.pricedGain(now, count) - fullPrice*wanted
		if slack < 0 {
			return false
		}
		least := p.longs[count-1].priced
		p.keepLongs(now, func(long longGain) bool { return least-long.priced <= slack })
		for k, coverable := range p.coverable {
			now.prices[k].step(coverable&^p.once[k], coverable&p.twice[k])
		}
	}
	return true
}

// pricedGain returns the bound for so many long nodes, in fifteenths. It moves the best to the front of longs, and
// marks what they cover at least once and at least twice.
func (p *prover) pricedGain(now *level, count int) int {
	p.markCoverable(now)
	total := 0
	for k, coverable := range p.coverable {
		total += fullPrice*bits.OnesCount64(coverable) - now.prices[k].sum(coverable)
	}
	for i, long := range p.longs {
		cover, worth := p.coverOf[long.slot], 0
		for k, word := range cover.words {
			worth += now.prices[cover.first+k].sum(word & now.open[cover.first+k])
		}
		p.longs[i].priced = min(worth, fullPrice*long.full)
		p.work += int64(3*len(cover.words) + count/2)
	}
	clear(p.once)
	clear(p.twice)
	for i := range count {
		best := i
		for k := i + 1; k < len(p.longs); k++ {
			if p.longs[k].priced > p.longs[best].priced {
				best = k
			}
		}
		p.longs[i], p.longs[best] = p.longs[best], p.longs[i]
		total += p.longs[i].priced
		p.coverOf[p.longs[i].slot].tally(p.once, p.twice)
	}
	p.work += int64(10 * len(p.coverable))
	return total
}
