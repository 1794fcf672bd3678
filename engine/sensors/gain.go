package sensors

import (
	"math/bits"
	"slices"
)

// The bounds on what the radios that are left can add to a network. Breadth-first search sorts the slots into layers,
// by how many nodes of their kind they need between themselves and the network. The k-th node to join is in the first k
// layers, so the best choice is greedy. A node that cannot send to the network itself adds only what its parent lacks.

// stepWork is the work of a step of the search, besides the words of sets that it goes through.
const stepWork = 40

// scratch is a prover's room for the bounds.
type scratch struct {
	reach, seen, fresh bitset
	// hosted holds the sites whose long radio can send to a short node that may join the backbone.
	hosted bitset
	// longs lists those that may join, layer by layer, and ends the length of that list after each layer.
	longs       []longGain
	ends        []int
	full, usual podium
	byRadio     []podium
	// These are sets of targets, for the prices.
	coverable, once, twice bitset
}

// A longGain is the most that a long node adds: in full, without its share of the clusters' excess, and at the prices.
type longGain struct{ slot, full, usual, priced int }

func newScratch(t *reachTable) scratch {
	return scratch{
		reach: t.newSlots(), seen: t.newSlots(), fresh: t.newSlots(), hosted: newBitset(t.sites),
		byRadio:   make([]podium, t.kinds),
		coverable: t.everyTarget(), once: t.everyTarget(), twice: t.everyTarget(),
	}
}

// A podium keeps the greatest gains that it is offered, falling, for so many places, and adds up those that are taken.
type podium struct {
	gains              []int
	places, sum, least int
}

func (p *podium) reset(places int) { *p = podium{p.gains[:0], places, 0, MaxTargets} }

func (p *podium) offer(gain int) {
	k := len(p.gains)
	if k < p.places {
		p.gains = append(p.gains, gain)
	} else if k == 0 || gain <= p.gains[k-1] {
		return
	}
	for k = len(p.gains) - 1; k > 0 && p.gains[k-1] < gain; k-- {
		p.gains[k] = p.gains[k-1]
	}
	p.gains[k] = gain
}

// take fills a place with the greatest gain. There must be one.
func (p *podium) take() {
	p.sum, p.least, p.places = p.sum+p.gains[0], min(p.least, p.gains[0]), p.places-1
	p.gains = p.gains[:copy(p.gains, p.gains[1:])]
}

// gain returns what a slot would add at a level.
func (p *prover) gain(now *level, slot int) int {
	if !now.known.has(slot) {
		now.known.add(slot)
		now.gains[slot] = p.coverOf[slot].within(now.open)
		p.work += int64(len(p.coverOf[slot].words))
	}
	return now.gains[slot]
}

// nextShorts makes fresh the allowed short slots that are in reach and not yet seen, and reports whether there are any.
func (p *prover) nextShorts(allowed bitset) bool {
	var found uint64
	longsFrom := p.longest * p.words
	for k, word := range allowed {
		word &= p.reach[k] &^ p.seen[k]
		if k >= longsFrom && k < longsFrom+p.words {
			word = 0
		}
		p.fresh[k], p.seen[k], found = word, p.seen[k]|word, found|word
	}
	return found != 0
}

// spread brings into reach what can send to the fresh slots of a radio.
func (p *prover) spread(radio int) {
	for k, word := range p.part(p.fresh, radio) {
		p.work += int64(bits.OnesCount64(word) * len(p.reach))
		for ; word != 0; word &= word - 1 {
			senders := p.senders[k<<6+bits.TrailingZeros64(word)]
			p.reach.addAll(senders)
			if radio != p.longest {
				p.hosted.addAll(p.part(senders, p.longest))
			}
		}
	}
}

// shortsGain bounds what the short nodes that are left add.
func (p *prover) shortsGain(now *level) int {
	longsLeft := p.left[p.longest] > 0
	copy(p.reach, now.near)
	clear(p.seen)
	for radio, count := range p.left {
		p.byRadio[radio].reset(count)
	}
	total := 0
	for depth := range p.shorts {
		// Deeper down, the short nodes of a long one that is yet to come could add as much as any.
		searched := (!longsLeft || depth < max(1, len(p.lastGain))) && p.nextShorts(now.free)
		for radio, count := range p.left {
			if radio == p.longest || count == 0 {
				continue
			}
			best := &p.byRadio[radio]
			if searched {
				p.offerFresh(now, radio, depth)
			}
			if depth < p.shorts-count { // the other radios may come first
				continue
			}
			floor := 0
			if longsLeft && depth < len(p.lastGain) {
				floor = p.lastGain[depth][radio]
			} else if longsLeft {
				floor = p.topBeyond[radio][1]
			}
			best.offer(floor)
			total += best.gains[0]
			best.take()
		}
	}
	return total
}

// offerFresh offers the gains of a radio's fresh slots, and spreads from them.
func (p *prover) offerFresh(now *level, radio, depth int) {
	for k, word := range p.part(p.fresh, radio) {
		for ; word != 0; word &= word - 1 {
			slot := p.slot(k<<6+bits.TrailingZeros64(word), radio)
			gain := p.gain(now, slot)
			if depth > 0 {
				gain = min(gain, p.beyond[slot])
			}
			p.byRadio[radio].offer(gain)
		}
	}
	if depth+1 < p.shorts {
		p.spread(radio)
	}
}

// longsCanGain reports whether the long nodes that are left might add so much, and rules out those that add too little
// to be one of them.
func (p *prover) longsCanGain(now *level, wanted int) bool {
	usualWanted := p.need - now.covered - p.excessLeft(now)
	p.firstLayer(now)
	if len(p.longs) == 0 || !p.firstLayerAllows(now, wanted, usualWanted) {
		return false
	}
	p.otherLayers(now)
	p.resetPodiums()
	from := 0
	for layer, end := range p.ends {
		if end <= layer {
			return false
		}
		p.offerLongs(now, p.longs[from:end])
		p.takeLong()
		from = end
	}
	fullSlack, usualSlack := p.full.sum-wanted, p.usual.sum-usualWanted
	if min(fullSlack, usualSlack) < 0 {
		return false
	}
	p.keepLongs(now, func(long longGain) bool {
		return p.full.least-long.full <= fullSlack && p.usual.least-long.usual <= usualSlack
	})
	return true
}

// keepLongs rules out all long nodes but some of those listed.
func (p *prover) keepLongs(now *level, keep func(longGain) bool) {
	p.longs = slices.DeleteFunc(p.longs, func(long longGain) bool { return !keep(long) })
	clear(p.part(now.backbone, p.longest))
	for _, long := range p.longs {
		now.backbone.add(long.slot)
	}
}

// firstLayer lists the long nodes that are next, or that short ones lead to from those that are.
func (p *prover) firstLayer(now *level) {
	copy(p.reach, now.next)
	for k, near := range now.near {
		p.seen[k] = near &^ now.next[k]
	}
	clear(p.hosted)
	p.longs, p.ends = p.longs[:0], p.ends[:0]
	p.addLayer(now)
}

func (p *prover) otherLayers(now *level) {
	for k, near := range now.near {
		p.reach[k], p.seen[k] = p.reach[k]|near, p.seen[k]&^(near&^now.next[k])
	}
	for range p.left[p.longest] - 1 {
		p.spread(p.longest)
		p.addLayer(now)
	}
}

// addLayer goes through the short nodes that are left, and lists the long ones that are then in reach. Those are fresh.
func (p *prover) addLayer(now *level) {
	for depth := 0; depth < p.shorts && p.nextShorts(now.backbone); depth++ {
		for radio := range p.kinds {
			p.spread(radio)
		}
	}
	for k := p.longest * p.words; k < (p.longest+1)*p.words; k++ {
		word := now.backbone[k] & p.reach[k] &^ p.seen[k]
		p.fresh[k], p.seen[k] = word, p.seen[k]|word
		for ; word != 0; word &= word - 1 {
			p.longs = append(p.longs, longGain{slot: k<<6 + bits.TrailingZeros64(word)})
		}
	}
	p.ends = append(p.ends, len(p.longs))
}

// firstLayerAllows is a quick form of the bound, in which a long node that is far away adds as much as any could.
func (p *prover) firstLayerAllows(now *level, wanted, usualWanted int) bool {
	p.resetPodiums()
	p.offerLongs(now, p.longs)
	p.takeLong()
	for k := p.longest * p.words; k < (p.longest+1)*p.words; k++ {
		for word := now.backbone[k] & now.near[k] &^ now.next[k]; word != 0; word &= word - 1 {
			gain := p.gain(now, k<<6+bits.TrailingZeros64(word))
			p.full.offer(gain)
			p.usual.offer(gain)
		}
	}
	for p.full.places > 0 {
		p.full.offer(p.topBeyond[p.longest][1])
		p.usual.offer(p.usualGain)
		p.takeLong()
	}
	return p.full.sum >= wanted && p.usual.sum >= usualWanted
}

func (p *prover) resetPodiums() {
	p.full.reset(p.left[p.longest])
	p.usual.reset(p.left[p.longest])
}

func (p *prover) takeLong() {
	p.full.take()
	p.usual.take()
}

// offerLongs fills in the gains of some long nodes, and offers them.
func (p *prover) offerLongs(now *level, longs []longGain) {
	p.work += int64(4 * len(longs))
	for k := range longs {
		long := &longs[k]
		gain := p.gain(now, long.slot)
		switch {
		case now.near.has(long.slot):
			long.full, long.usual = gain, gain
		case p.hosted.has(long.slot - p.slot(0, p.longest)):
			long.full = min(gain, p.beyond[long.slot])
			long.usual = min(long.full, p.usualGain)
		default:
			long.full = min(gain, p.beyondLong[long.slot])
			long.usual = long.full
		}
		p.full.offer(long.full)
		p.usual.offer(long.usual)
	}
}

// excessLeft bounds the excess of the short nodes that are left. Nothing is known of large clusters, or of a backbone
// that would go on from a short node of the network.
func (p *prover) excessLeft(now *level) int {
	if p.shorts == 0 {
		return 0
	}
	for k, word := range now.backbone {
		if word&now.near[k]&^now.nearLong[k] != 0 && k/p.words != p.longest {
			return MaxTargets
		}
	}
	if p.shorts > len(p.excess) {
		return MaxTargets
	}
	return p.excess[p.shorts-1]
}
