package cover

import (
	"math/rand/v2"
	"slices"
)

// A layout is a choice of sites, the totems, with what a search needs to change it quickly and take changes back.
type layout struct {
	*Instance
	rules          Rules
	gateway, fixed []bool
	rng            *rand.Rand

	totems  []int32
	slot    []int32   // a site's place in totems, or -1
	near    [][]int32 // the totems linked to a totem
	heard   []int32   // how many totems cover an element
	missing int       // elements that none covers
	weight  float64   // of the others
	journal []int32   // the sites flipped since the last commit
	work    int       // links looked at, or the like: a measure of time that is the same on every machine

	survey           *survey
	visited, blocked stamps
	from             []int32 // the way back, for visited sites
}

func newLayout(in *Instance, rules Rules, seed uint64) *layout {
	n := len(in.Sites)
	l := &layout{
		Instance: in, rules: rules, gateway: marks(n, rules.Gateways), fixed: marks(n, rules.Fixed),
		rng:  rand.New(rand.NewPCG(seed, 0)),
		slot: slices.Repeat([]int32{-1}, n), near: make([][]int32, n),
		heard: make([]int32, len(in.Elements)), missing: len(in.Elements),
		survey: newSurvey(n), visited: newStamps(n), blocked: newStamps(n), from: make([]int32, n),
	}
	l.become(rules.Fixed)
	return l
}

func (l *layout) has(v int32) bool { return l.slot[v] >= 0 }

// become makes sites the totems, and commits.
func (l *layout) become(sites []int32) {
	l.visited.clear()
	for _, v := range sites {
		l.visited.add(v)
	}
	for _, v := range slices.Clone(l.totems) {
		if !l.visited.has(v) {
			l.flip(v)
		}
	}
	l.add(sites...)
	l.commit()
}

func (l *layout) add(sites ...int32) {
	for _, v := range sites {
		if !l.has(v) {
			l.journal = append(l.journal, v)
			l.flip(v)
		}
	}
}

func (l *layout) remove(v int32) {
	l.journal = append(l.journal, v)
	l.flip(v)
}

func (l *layout) commit() { l.journal = l.journal[:0] }

// undoTo takes changes back until the journal has the given length.
func (l *layout) undoTo(length int) {
	for _, v := range slices.Backward(l.journal[length:]) {
		l.flip(v)
	}
	l.journal = l.journal[:length]
}

func (l *layout) flip(v int32) {
	step, edge := int32(1), int32(1)
	if l.has(v) {
		step, edge = -1, 0
		last := l.totems[len(l.totems)-1]
		l.totems[l.slot[v]], l.slot[last] = last, l.slot[v]
		l.totems, l.slot[v] = l.totems[:len(l.totems)-1], -1
		for _, w := range l.near[v] {
			k := slices.Index(l.near[w], v)
			l.near[w] = slices.Delete(l.near[w], k, k+1)
		}
		l.near[v] = l.near[v][:0]
	} else {
		l.slot[v], l.totems = int32(len(l.totems)), append(l.totems, v)
		for _, w := range l.Links[v] {
			if l.has(w) {
				l.near[v], l.near[w] = append(l.near[v], w), append(l.near[w], v)
			}
		}
	}
	for _, s := range l.Covers[v] {
		for e := s.From; e < s.To; e++ {
			if l.heard[e] += step; l.heard[e] == edge {
				l.missing -= int(step)
				l.weight += float64(step) * l.Weights[e]
			}
		}
	}
}

// heardBy counts the elements of site v that exactly the given number of totems cover.
func (l *layout) heardBy(v, totems int32) int {
	count := 0
	for _, s := range l.Covers[v] {
		for _, h := range l.heard[s.From:s.To] {
			if h == totems {
				count++
			}
		}
	}
	return count
}

// inspect surveys the totems and reports whether they form the network that the rules ask for.
func (l *layout) inspect() bool {
	var buffer [64]int32
	gateways := buffer[:0]
	for _, g := range l.rules.Gateways {
		if l.has(g) {
			gateways = append(gateways, g)
		}
	}
	l.survey.run(l.near, gateways)
	l.work += 4 * len(l.totems)
	if len(l.survey.order) < len(l.totems) {
		return false
	}
	return !l.rules.Resilient || !slices.ContainsFunc(l.totems, func(v int32) bool { return !l.survey.safe[v] })
}

// snapshot returns the totems in rising order.
func (l *layout) snapshot() []int32 { return slices.Sorted(slices.Values(l.totems)) }

func (l *layout) pick(sites []int32) int32 { return sites[l.rng.IntN(len(sites))] }

// pickFree returns a random totem, nearly always one that is not fixed.
func (l *layout) pickFree() int32 {
	const tries = 12
	v := l.pick(l.totems)
	for try := 0; try < tries && l.fixed[v]; try++ {
		v = l.pick(l.totems)
	}
	return v
}

func (l *layout) shuffle(sites []int32) {
	l.rng.Shuffle(len(sites), func(i, j int) { sites[i], sites[j] = sites[j], sites[i] })
}
