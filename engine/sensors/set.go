package sensors

import (
	"iter"
	"math/bits"
)

// A set holds small integers as bits.
type set []uint64

func newSet(size int) set { return make(set, (size+63)/64) }

func (s set) has(i int) bool { return s[i>>6]>>(i&63)&1 == 1 }
func (s set) add(i int)      { s[i>>6] |= 1 << (i & 63) }
func (s set) remove(i int)   { s[i>>6] &^= 1 << (i & 63) }

// copyBit makes i a member exactly if j is one of from, with no branch to mispredict.
func (s set) copyBit(i int, from set, j int) {
	s[i>>6] = s[i>>6]&^(1<<(i&63)) | from[j>>6]>>(j&63)&1<<(i&63)
}

func (s set) count() int {
	total := 0
	for _, word := range s {
		total += bits.OnesCount64(word)
	}
	return total
}

func (s set) meets(other set) bool {
	for k, word := range s {
		if word&other[k] != 0 {
			return true
		}
	}
	return false
}

func (s set) all() iter.Seq[int] {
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
	words set
}

func patchOf(s set) patch {
	first := 0
	for len(s) > 0 && s[len(s)-1] == 0 {
		s = s[:len(s)-1]
	}
	for len(s) > 0 && s[0] == 0 {
		s, first = s[1:], first+1
	}
	return patch{first, append(set{}, s...)}
}

// within counts the members that s has too.
func (p patch) within(s set) int {
	total := 0
	s = s[p.first:][:len(p.words)]
	for k, word := range p.words {
		total += bits.OnesCount64(word & s[k])
	}
	return total
}

func (p patch) removeFrom(s set) {
	for k, word := range p.words {
		s[p.first+k] &^= word
	}
}
