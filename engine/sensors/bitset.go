package sensors

import (
	"iter"
	"math"
	"math/bits"
	"slices"
)

// A bitset holds small integers as bits.
type bitset []uint64

func newBitset(size int) bitset { return make(bitset, (size+63)/64) }

// fullBitset holds 0 to size-1.
func fullBitset(size int) bitset {
	s := slices.Repeat(bitset{math.MaxUint64}, size/64)
	if rest := size % 64; rest > 0 {
		s = append(s, 1<<rest-1)
	}
	return s
}

func (s bitset) has(i int) bool { return s[i>>6]>>(i&63)&1 == 1 }
func (s bitset) add(i int)      { s[i>>6] |= 1 << (i & 63) }
func (s bitset) remove(i int)   { s[i>>6] &^= 1 << (i & 63) }

// copyBit makes i a member exactly if j is one of from, with no branch to mispredict.
func (s bitset) copyBit(i int, from bitset, j int) {
	s[i>>6] = s[i>>6]&^(1<<(i&63)) | from[j>>6]>>(j&63)&1<<(i&63)
}

func (s bitset) addAll(other bitset) {
	for k, word := range other[:len(s)] {
		s[k] |= word
	}
}

func (s bitset) count() int {
	total := 0
	for _, word := range s {
		total += bits.OnesCount64(word)
	}
	return total
}

func (s bitset) meets(other bitset) bool {
	for k, word := range s {
		if word&other[k] != 0 {
			return true
		}
	}
	return false
}

func (s bitset) all() iter.Seq[int] {
	return func(yield func(int) bool) {
		for k, word := range s {
			for ; word != 0; word &= word - 1 {
				if !yield(k<<6 + bits.TrailingZeros64(word)) {
					return
				}
			}
		}
	}
}

// A patch is a set without its leading and trailing empty words. Targets are numbered by rows, so what a radio covers is a
// short run of a long set.
type patch struct {
	first int
	words bitset
}

func patchOf(s bitset) patch {
	first := 0
	for len(s) > 0 && s[len(s)-1] == 0 {
		s = s[:len(s)-1]
	}
	for len(s) > 0 && s[0] == 0 {
		s, first = s[1:], first+1
	}
	return patch{first, append(bitset{}, s...)}
}

// within counts the members that s has too.
func (p patch) within(s bitset) int {
	total := 0
	s = s[p.first:][:len(p.words)]
	for k, word := range p.words {
		total += bits.OnesCount64(word & s[k])
	}
	return total
}

// overlap counts the members that another patch has too.
func (p patch) overlap(q patch) int {
	total := 0
	for k := max(p.first, q.first); k < min(p.first+len(p.words), q.first+len(q.words)); k++ {
		total += bits.OnesCount64(p.words[k-p.first] & q.words[k-q.first])
	}
	return total
}

func (p patch) all() iter.Seq[int] {
	return func(yield func(int) bool) {
		for i := range p.words.all() {
			if !yield(p.first<<6 + i) {
				return
			}
		}
	}
}

func (p patch) removeFrom(s bitset) {
	for k, word := range p.words {
		s[p.first+k] &^= word
	}
}

// tally adds the members to once, and to twice those that once had already.
func (p patch) tally(once, twice bitset) {
	once, twice = once[p.first:][:len(p.words)], twice[p.first:][:len(p.words)]
	for k, word := range p.words {
		twice[k] |= once[k] & word
		once[k] |= word
	}
}
