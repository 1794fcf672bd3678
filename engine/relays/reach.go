package relays

import (
	"cmp"
	"math"
	"math/bits"
	"slices"
)

// A Lack is a node that cannot be linked, and the decibels that it is short of. At 0 it could be, but the repeaters in
// its reach are full.
type Lack struct {
	Node int
	DB   float64
}

// An UnlinkedError reports that no gateway links every node. It describes the gateway that links the most.
type UnlinkedError struct {
	Gateway int
	Lacks   []Lack
}

func (UnlinkedError) Error() string { return "some points cannot be linked" }

// gateways returns the nodes that could be the gateway of all the others, or else an UnlinkedError.
func (w *network) gateways() ([]int, error) {
	words := w.n/64 + 1
	heardBy := make([]uint64, w.n*words) // what each node would hear as a repeater
	for r := range w.n {
		for i := range w.n {
			if !w.Nodes[r].NoRepeat && w.loss(r, i) <= w.limitDB[toRepeater] {
				heardBy[r*words+i/64] |= 1 << (i % 64)
			}
		}
	}
	var able []int
	best, fewestLeft := 0, w.n+1
	reached := make([]uint64, words)
	for g := range w.n {
		if w.Gateway >= 0 && g != w.Gateway {
			continue
		}
		clear(reached)
		for r := range w.n {
			if w.loss(g, r) <= w.limitDB[toGateway] {
				reached[r/64] |= 1 << (r % 64)
				for k := 0; k < words && r != g; k++ {
					reached[k] |= heardBy[r*words+k]
				}
			}
		}
		left := w.n
		for _, word := range reached {
			left -= bits.OnesCount64(word)
		}
		if w.MaxChildren > 0 && left < max(fewestLeft, 1) {
			_, unlinked := w.link(g)
			left = len(unlinked)
		}
		if left == 0 {
			able = append(able, g)
		}
		if left < fewestLeft {
			best, fewestLeft = g, left
		}
	}
	if able != nil {
		return able, nil
	}
	failure := UnlinkedError{Gateway: best}
	_, unlinked := w.link(best)
	for _, i := range unlinked {
		failure.Lacks = append(failure.Lacks, Lack{i, max(0, w.lack(i, best))})
	}
	return nil, failure
}

// lack returns the decibels by which the weakest link of a node's best way to a gateway falls short.
func (w *network) lack(i, g int) float64 {
	least := w.loss(i, g) - w.limitDB[toGateway]
	for r := range w.n {
		if r != i && r != g && !w.Nodes[r].NoRepeat {
			least = math.Min(least, max(w.loss(i, r)-w.limitDB[toRepeater], w.loss(r, g)-w.limitDB[toGateway]))
		}
	}
	return least
}

// link returns a tree in which all that reach the gateway talk to it, and as many of the rest as can be matched with a
// repeater that has room. The others are unlinked.
func (w *network) link(g int) (parents, unlinked []int) {
	parents = slices.Repeat([]int{-1}, w.n)
	var far, repeaters []int
	for i := range w.n {
		switch {
		case i == g:
		case w.loss(i, g) <= w.limitDB[toGateway]:
			if parents[i] = g; !w.Nodes[i].NoRepeat {
				repeaters = append(repeaters, i)
			}
		default:
			far = append(far, i)
		}
	}
	children, tried := make([][]int, w.n), make([]bool, w.n)
	var place func(i int) bool
	place = func(i int) bool {
		// The weaker of the two links sets the pace.
		strain := func(r int) float64 { return max(w.loss(i, r)-w.limitDB[toRepeater], w.loss(r, g)-w.limitDB[toGateway]) }
		best := -1
		for _, r := range repeaters {
			if strain(r) <= 0 && w.hasRoom(len(children[r])) && (best < 0 || cmp.Less(strain(r), strain(best))) {
				best = r
			}
		}
		if best >= 0 {
			parents[i], children[best] = best, append(children[best], i)
			return true
		}
		for _, r := range repeaters {
			if strain(r) > 0 || tried[r] {
				continue
			}
			tried[r] = true
			for k, other := range children[r] {
				if place(other) {
					parents[i], children[r][k] = r, i
					return true
				}
			}
		}
		return false
	}
	for _, i := range far {
		if place(i) {
			clear(tried)
		} else {
			unlinked = append(unlinked, i)
		}
	}
	return parents, unlinked
}
