package sensors

import (
	"math/bits"
	"slices"
)

// A network is a choice of options that a search changes, with its coverage at hand.
type network struct {
	*layout
	options []int
	cost    cost
	// chosen holds the sites in use, and senders, for each place in options, the places that can send to it.
	chosen  bitset
	senders []bitset
	siteOf  []int
	// open holds the targets that no option covers, and once those that exactly one does.
	open, once, twice bitset
	covered           int
	sink              int // the place of the last that worked

	reached bitset
	queue   []int
}

func newNetwork(l *layout) *network {
	return &network{
		layout: l, chosen: newBitset(l.sites), reached: newBitset(l.sites),
		open: l.everyTarget(), once: newBitset(len(l.Targets)), twice: newBitset(len(l.Targets)),
	}
}

// load makes options the network's.
func (n *network) load(options []int) {
	for _, senders := range n.senders[:len(n.options)] {
		clear(senders)
	}
	clear(n.chosen)
	n.options, n.siteOf, n.cost, n.sink = n.options[:0], n.siteOf[:0], 0, 0
	for _, option := range options {
		n.put(option)
	}
	n.recount()
}

// put adds an option, take removes the one at a place, which the last then has, and replace changes one. None of them
// updates the coverage.
func (n *network) put(option int) {
	if len(n.options) == len(n.senders) {
		n.senders = append(n.senders, newBitset(n.sites))
	}
	n.options, n.siteOf = append(n.options, option), append(n.siteOf, 0)
	n.enter(len(n.options)-1, option)
}

func (n *network) take(place int) {
	last := len(n.options) - 1
	moved := n.options[last]
	n.leave(last)
	n.options, n.siteOf = n.options[:last], n.siteOf[:last]
	clear(n.senders[last])
	for _, senders := range n.senders[:last] {
		senders.remove(last)
	}
	if place < last {
		n.replace(place, moved)
	}
}

func (n *network) replace(place, option int) {
	n.leave(place)
	n.enter(place, option)
}

func (n *network) leave(place int) {
	n.cost -= n.costs[n.options[place]-n.siteOf[place]*n.kinds]
	n.chosen.remove(n.siteOf[place])
}

func (n *network) enter(place, option int) {
	site := option / n.kinds
	n.options[place], n.siteOf[place], n.cost = option, site, n.cost+n.costs[option-site*n.kinds]
	n.chosen.add(site)
	sends, own := n.sends[option], n.senders[place]
	for other, at := range n.siteOf {
		n.senders[other].copyBit(place, sends, at)
		own.copyBit(other, n.sends[n.options[other]], site)
	}
}

// recount works out the coverage afresh, which takes few words for each option.
func (n *network) recount() {
	clear(n.once)
	clear(n.twice)
	for _, option := range n.options {
		n.covers[option].tally(n.once, n.twice)
	}
	n.covered = n.once.count()
	for k, word := range n.once {
		n.open[k], n.once[k] = ^word, word&^n.twice[k]
	}
}

// gain returns how many more targets are covered if an option gives way to another.
func (n *network) gain(old, next int) int {
	from, to := n.covers[old], n.covers[next]
	gain := to.within(n.open) - from.within(n.once)
	for k := max(from.first, to.first); k < min(from.first+len(from.words), to.first+len(to.words)); k++ {
		gain += bits.OnesCount64(from.words[k-from.first] & to.words[k-to.first] & n.once[k])
	}
	return gain
}

// markSenders marks, by breadth-first search and besides those marked already, the places that have a way to one, and
// returns how many it marked.
func (n *network) markSenders(place int) int {
	reached := n.reached[:(len(n.options)+63)/64]
	reached.add(place)
	queue := n.queue[:0]
	queue = append(queue, place)
	for i := 0; i < len(queue); i++ {
		for k, seen := range reached {
			word := n.senders[queue[i]][k] &^ seen
			reached[k] |= word
			for ; word != 0; word &= word - 1 {
				queue = append(queue, k<<6+bits.TrailingZeros64(word))
			}
		}
	}
	n.queue = queue
	return len(queue)
}

// linked reports whether every node has a way to one sink. If the last sink fails, the only other one worth trying is the
// last to start a search that leaves out what earlier ones reached.
func (n *network) linked() bool {
	if n.Sink >= 0 {
		n.sink = slices.Index(n.siteOf, n.Sink)
	}
	if n.sink < 0 || len(n.options) == 0 {
		return false
	}
	clear(n.reached)
	last := min(n.sink, len(n.options)-1)
	count := n.markSenders(last)
	if count < len(n.options) {
		if n.Sink >= 0 {
			return false
		}
		for place := range n.options {
			if !n.reached.has(place) {
				last = place
				n.markSenders(place)
			}
		}
		clear(n.reached)
		count = n.markSenders(last)
		if count < len(n.options) {
			return false
		}
	}
	n.sink = last
	return true
}

func (n *network) plan() *plan { return &plan{slices.Clone(n.options), n.covered, n.cost} }

// nodes returns the network as a tree of shortest ways to its sink. It must be linked.
func (n *network) nodes() []Node {
	n.linked()
	sink := n.options[n.sink]
	nodes := []Node{{sink / n.kinds, sink % n.kinds, -1}}
	waiting := slices.DeleteFunc(slices.Sorted(slices.Values(n.options)), func(option int) bool { return option == sink })
	for parent := 0; parent < len(nodes); parent++ {
		waiting = slices.DeleteFunc(waiting, func(option int) bool {
			sends := n.sends[option].has(nodes[parent].Site)
			if sends {
				nodes = append(nodes, Node{option / n.kinds, option % n.kinds, parent})
			}
			return sends
		})
	}
	return nodes
}
