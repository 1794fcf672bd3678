package cover

import "slices"

// A block is a set of links of which every network uses at least so many.
type block struct {
	heads []int32 // where its links end
	count int
}

// A ledger gives each link to at most one block, so that their counts add up to a bound.
type ledger struct {
	blocks []block   // the first stands for the links that have none
	owner  [][]int32 // the block of each link into each site
	total  int
}

func newLedger(links [][]int32) *ledger {
	l := &ledger{blocks: []block{{}}, owner: make([][]int32, len(links))}
	for v := range links {
		l.owner[v] = make([]int32, len(links[v]))
	}
	return l
}

// join adds a block of the links into its heads that belong to the blocks that it takes.
func (l *ledger) join(joined block, takes []int32) {
	isTaken := marks(len(l.blocks), takes)
	for _, v := range joined.heads {
		for k, b := range l.owner[v] {
			if isTaken[b] {
				l.owner[v][k] = int32(len(l.blocks))
			}
		}
	}
	for _, b := range takes {
		l.total, l.blocks[b] = l.total-l.blocks[b].count, block{}
	}
	l.total, l.blocks = l.total+joined.count, append(l.blocks, joined)
}

// adopt gives up some cuts for some of another ledger's, and as many as it can, so that the total is the highest that the
// two allow. Cuts clash only across the two, so by König's theorem a matching finds the largest set without a clash.
func (l *ledger) adopt(other *ledger) {
	clashes := make([][]int32, len(l.blocks))
	for v, owners := range l.owner {
		var last [2]int32
		for k, ours := range owners {
			pair := [2]int32{ours, other.owner[v][k]}
			if pair != last && pair[0] > 0 && pair[1] > 0 && !slices.Contains(clashes[ours], pair[1]) {
				clashes[ours] = append(clashes[ours], pair[1])
			}
			last = pair
		}
	}
	keep, refuse := unmatched(clashes, len(other.blocks))
	blocks, total := []block{{}}, 0
	renumber := func(from []block, marked []bool, wanted bool) []int32 {
		numbers := make([]int32, len(from))
		for b, block := range from {
			if block.count > 0 && marked[b] == wanted {
				numbers[b], blocks, total = int32(len(blocks)), append(blocks, block), total+block.count
			}
		}
		return numbers
	}
	ours, theirs := renumber(l.blocks, keep, true), renumber(other.blocks, refuse, false)
	for v, owners := range l.owner {
		for k, b := range owners {
			owners[k] = ours[b] + theirs[other.owner[v][k]]
		}
	}
	l.blocks, l.total = blocks, total
}

// unmatched matches as many of a bipartite graph's left nodes as it can, and marks the nodes on each side that an
// alternating path reaches from a left one with no match.
func unmatched(edges [][]int32, right int) (inLeft, inRight []bool) {
	inRight = make([]bool, right)
	partner := slices.Repeat([]int32{-1}, right)
	var match func(v int32) bool
	match = func(v int32) bool {
		for _, w := range edges[v] {
			if inRight[w] {
				continue
			}
			inRight[w] = true
			if partner[w] < 0 || match(partner[w]) {
				partner[w] = v
				return true
			}
		}
		return false
	}
	var spare []int32
	for v := range int32(len(edges)) {
		clear(inRight)
		matched := match(v)
		if !matched {
			spare = append(spare, v)
		}
	}
	clear(inRight)
	inLeft = marks(len(edges), spare)
	for _, v := range spare {
		match(v)
	}
	for w, reached := range inRight {
		if reached {
			inLeft[partner[w]] = true
		}
	}
	return inLeft, inRight
}
