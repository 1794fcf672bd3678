package sensors

import (
	"math"
	"slices"
	"strings"
	"testing"
)

// constructed returns a searcher with the greedy front alone.
func constructed(t *testing.T, p Problem) *searcher {
	t.Helper()
	l, err := newLayout(t.Context(), &p)
	if err != nil {
		t.Fatal(err)
	}
	r := newSearcher(l, Settings{Effort: 1})
	r.construct(t.Context(), t.Context(), l.components())
	return r
}

func TestRawBoundsAgainstBruteForce(t *testing.T) {
	checked, tight := 0, 0
	for seed := range uint64(8) {
		p := small(seed)
		r, least := constructed(t, p), bruteForce(p)
		table, err := newReachTable(t.Context(), r.layout)
		if err != nil {
			t.Fatal(err)
		}
		for need := 1; need < len(least) && !math.IsInf(least[need], 1); need += 6 {
			optimum, bound := cost(math.Round(least[need]*perMA)), r.lagrangianBound(t.Context(), need)
			at := newExactSearch(table).decide(t.Context(), question{need, optimum}, math.MaxInt32)
			under := newExactSearch(table).decide(t.Context(), question{need, optimum - 1}, math.MaxInt32)
			if bound > optimum || at.found == nil || at.infeasible || !under.infeasible {
				t.Errorf("seed %d: %d targets take %d, with a bound of %d and the answers %+v and %+v",
					seed, need, optimum, bound, at, under)
			}
			checked++
			if bound > optimum/2 {
				tight++
			}
		}
	}
	if checked < 50 || tight < checked/4 {
		t.Errorf("%d bounds were checked, and %d were over half the optimum", checked, tight)
	}
}

func TestABoundAboveAPlanIsAFault(t *testing.T) {
	for k := range constructed(t, small(1)).front.points() {
		r := constructed(t, small(1))
		p := r.front.points()[k]
		r.Cover = p.covered
		r.bounds.raise(p.covered, p.cost)
		if got, err := r.result(t.Context(), false); err != nil || got.ChosenBoundMA != milliamperes(p.cost) {
			t.Errorf("a bound at its plan gave %+v, %v", got, err)
		}
		r.bounds.raise(p.covered, p.cost+1)
		if _, err := r.result(t.Context(), false); err == nil || !strings.Contains(err.Error(), "under the lower bound") {
			t.Errorf("a bound above its plan gave %v", err)
		}
	}
}

func TestAttainableCosts(t *testing.T) {
	l := &layout{Problem: &Problem{MinNodes: 2}, costs: []cost{3, 7}}
	costs := l.attainableCosts(t.Context(), 14)
	if !slices.Equal(costs, attainable{6, 9, 10, 12, 13, 14}) {
		t.Errorf("got %v", costs)
	}
	if costs.ceil(7) != 9 || costs.ceil(10) != 10 || costs.ceil(20) != 20 || (attainable{}).ceil(5) != 5 {
		t.Error("a cost was rounded wrongly")
	}
}
