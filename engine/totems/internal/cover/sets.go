package cover

func marks(count int, set []int32) []bool {
	marked := make([]bool, count)
	for _, v := range set {
		marked[v] = true
	}
	return marked
}

// stampSet is a set of small integers that empties in constant time.
type stampSet struct {
	at  []uint32
	now uint32
}

func newStampSet(count int) stampSet { return stampSet{make([]uint32, count), 1} }

func (s *stampSet) clear()           { s.now++ }
func (s *stampSet) has(v int32) bool { return s.at[v] == s.now }
func (s *stampSet) remove(v int32)   { s.at[v] = 0 }
func (s *stampSet) add(v int32)      { s.at[v] = s.now }

// A partition is a union-find forest: each item's parent, or itself for the leader of its set.
type partition []int32

func newPartition(count int) partition {
	p := make(partition, count)
	for v := range p {
		p[v] = int32(v)
	}
	return p
}

func (p partition) find(v int32) int32 {
	for p[v] != v {
		p[v] = p[p[v]]
		v = p[v]
	}
	return v
}

func (p partition) join(v, w int32) { p[p.find(v)] = p.find(w) }
