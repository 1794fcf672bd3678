package sensors

import (
	"context"
	"runtime"
	"slices"
	"sync"

	"alcance/engine"
)

// A question is the decision problem: it asks whether some network covers need targets for at most budget.
type question struct {
	need   int
	budget cost
}

// An answer is infeasible, a plan, or neither if the search gave up. Its work is about the words of sets gone through.
type answer struct {
	infeasible bool
	found      *plan
	work       int64
}

// A mix is a number for each radio: exactly so many long nodes, and at most so many of each other kind.
type mix [MaxRadios]int

func (m mix) size() int {
	total := 0
	for _, count := range m {
		total += count
	}
	return total
}

// mostMixes limits the mixes that are looked at for a question.
const mostMixes = 20_000

// mixes lists those that a budget pays for, that are large enough for a network, and that have no room for another
// short node. It reports whether that is all of them.
func (l *layout) mixes(budget cost) (all []mix, complete bool) {
	tried, counts := 0, mix{}
	var fill func(radio int, left cost)
	fill = func(radio int, left cost) {
		if radio < l.kinds {
			for count := min(int(left/l.costs[radio]), l.sites); count >= 0 && tried <= mostMixes; count-- {
				counts[radio] = count
				fill(radio+1, left-cost(count)*l.costs[radio])
			}
			return
		}
		tried++
		for short, c := range l.costs {
			if short != l.longest && c <= left && counts[short] < l.sites {
				return
			}
		}
		if counts.size() >= l.MinNodes {
			all = append(all, counts)
		}
	}
	fill(0, budget)
	return all, tried <= mostMixes
}

// An exactSearch answers questions, one at a time, and does not search twice what it has ruled out.
type exactSearch struct {
	*reachTable
	// refuted is, for each mix and then each place in sinks, a number of targets that no such network covers, or 0.
	refuted map[mix][]int32
	// order has the places in sinks, spread so that the first are a fair sample.
	order   []int
	provers []*prover // one for each core
}

func newExactSearch(t *reachTable) *exactSearch {
	e := &exactSearch{reachTable: t, refuted: map[mix][]int32{}, order: spreadOrder(len(t.sinks), 0)}
	for range runtime.GOMAXPROCS(0) {
		e.provers = append(e.provers, &prover{reachTable: t, earlier: t.newSlots(), scratch: newScratch(t)})
	}
	return e
}

// decide answers a question with at most so much work.
func (e *exactSearch) decide(ctx context.Context, q question, limit int64) answer {
	mixes, complete := e.mixes(q.budget)
	total := answer{infeasible: complete, work: mostMixes}
	for k := 0; k < len(mixes) && total.infeasible; k++ {
		a := e.decideMix(ctx, mixes[k], q.need, max(0, limit-total.work))
		total = answer{a.infeasible, a.found, total.work + a.work}
	}
	return total
}

// decideMix searches from each sink, and gives up early if the first show that all would take too long. The answer is
// that of searching from one after another, on any number of cores.
func (e *exactSearch) decideMix(ctx context.Context, radios mix, need int, limit int64) answer {
	if e.refuted[radios] == nil {
		e.refuted[radios] = make([]int32, len(e.sinks))
	}
	refuted := e.refuted[radios]
	sinks := slices.DeleteFunc(slices.Clone(e.order), func(sink int) bool {
		return refuted[sink] > 0 && int(refuted[sink]) <= need || e.mostCovered(radios, e.sinks[sink]) < need
	})
	s := &batch{answers: make([]answer, len(sinks)), limit: limit}
	workers := min(len(e.provers), len(sinks))
	_ = engine.Parallel(ctx, workers, func() func(int) { // ending early leaves jobs unanswered
		return func(worker int) {
			p := e.provers[worker]
			for job, allowed := s.take(); job >= 0; job, allowed = s.take() {
				s.give(job, p.search(ctx, radios, need, sinks[job], allowed))
			}
		}
	})
	const startWork = 1000
	work := int64(startWork + len(e.sinks)*e.kinds)
	for job, a := range s.answers {
		work += a.work
		if work > s.allowance(job) {
			return answer{work: s.allowance(job)}
		}
		if !a.infeasible {
			return answer{found: a.found, work: work}
		}
		refuted[sinks[job]] = int32(need)
	}
	return answer{infeasible: true, work: work}
}

// A batch hands out jobs in order, until one is not infeasible, and gathers their answers.
type batch struct {
	sync.Mutex
	answers     []answer
	taken       int
	work, limit int64
	over        bool
}

// allowance is the work that all jobs up to one may take: their share of the limit, with a margin.
func (s *batch) allowance(job int) int64 {
	const advance, margin = 0.05, 1.5
	return int64(float64(s.limit) * min(1, advance+margin*float64(job+1)/float64(len(s.answers))))
}

// take returns the next job, or -1, and no less than the work that will turn out to be left for it.
func (s *batch) take() (job int, allowed int64) {
	s.Lock()
	defer s.Unlock()
	if s.over || s.taken == len(s.answers) {
		return -1, 0
	}
	s.taken++
	return s.taken - 1, s.allowance(s.taken-1) - s.work
}

func (s *batch) give(job int, a answer) {
	s.Lock()
	defer s.Unlock()
	s.answers[job], s.work, s.over = a, s.work+a.work, s.over || !a.infeasible
}
