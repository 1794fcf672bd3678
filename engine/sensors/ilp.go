package sensors

import (
	"context"
	"math"
	"time"

	"alcance/engine/mip"
	"alcance/text"
)

const (
	// ilpTime is how long CBC gets for each ε, at an effort of 1, and maxILPSites the most sites that it is given.
	ilpTime     = 10 * time.Second
	maxILPSites = 300
)

// solveILP finds the front as the dissertation does: the least current that covers at least ε targets, for one ε after
// another. With a coverage asked for, it solves only that one.
func (l *layout) solveILP(ctx context.Context, s Settings, coverable int, found front, low floors, progress func(done float64)) error {
	if l.sites > maxILPSites {
		return text.New("the published programme is for small cases, of up to %d sites, and there are %d: use the default method", maxILPSites, l.sites)
	}
	n := newNetwork(l)
	for need := max(s.Cover, 1); need <= coverable && ctx.Err() == nil; need = n.covered + 1 {
		progress(float64(need) / float64(coverable))
		turn, cancel := context.WithTimeout(ctx, time.Duration(s.Effort*float64(ilpTime)))
		result, err := mip.Solve(turn, l.programme(need), mip.Settings{})
		if cancel(); err != nil || result.Values == nil {
			return err
		}
		var options []int
		for option := range l.sends {
			if result.Values[option] > 0 {
				options = append(options, option)
			}
		}
		if n.load(options); n.covered < need || !n.linked() {
			return text.New("CBC gave a plan that breaks its own programme")
		}
		if found.offer(n.plan()); result.Status == mip.Optimal {
			low.raise(need, n.cost)
		} else {
			low.raise(need, cost(math.Max(0, result.Bound-1e-6)*perMA))
		}
		if s.Cover > 0 {
			break
		}
	}
	return nil
}

// programme returns the ILP for one ε. Option o is variable o. Each chosen node but the sink has one parent in its range,
// and a level above the parent's, which rules out loops.
func (l *layout) programme(need int) *mip.Model {
	m, all := &mip.Model{}, make([]mip.Var, len(l.sends))
	covering := make([][]mip.Term, len(l.Targets))
	for option := range all {
		all[option] = m.Binary(float64(l.costs[option%l.kinds]) / perMA)
		for target := range l.covers[option].words.all() {
			target += l.covers[option].first << 6
			covering[target] = append(covering[target], mip.Term{Var: all[option], Coef: 1})
		}
	}
	m.AtLeast(mip.Sum(all), float64(l.MinNodes))
	var covered, sinks, levels []mip.Var
	for _, terms := range covering {
		covered = append(covered, m.Continuous(0, 1))
		m.AtLeast(append(terms, mip.Term{Var: covered[len(covered)-1], Coef: -1}), 0)
	}
	m.AtLeast(mip.Sum(covered), float64(need))
	for range l.sites {
		sinks, levels = append(sinks, m.Binary(0)), append(levels, m.Continuous(0, float64(l.sites-1)))
	}
	if m.Exactly(mip.Sum(sinks), 1); l.Sink >= 0 {
		m.Exactly(mip.Sum(sinks[l.Sink:l.Sink+1]), 1)
	}
	radiosAt := func(site int) []mip.Term { return mip.Sum(all[site*l.kinds:][:l.kinds]) }
	for site := range l.sites {
		m.AtMost(radiosAt(site), 1)
		ways := append(radiosAt(site), mip.Term{Var: sinks[site], Coef: -1})
		for parent := range l.sends[l.option(site, l.longest)].all() {
			arc := mip.Term{Var: m.Binary(0), Coef: -1}
			inRange := []mip.Term{arc}
			for radio := range l.kinds {
				if option := l.option(site, radio); l.sends[option].has(parent) {
					inRange = append(inRange, mip.Term{Var: all[option], Coef: 1})
				}
			}
			ways = append(ways, arc)
			m.AtLeast(inRange, 0)
			m.AtLeast(append(radiosAt(parent), arc), 0)
			m.AtLeast([]mip.Term{{Var: levels[site], Coef: 1}, {Var: levels[parent], Coef: -1}, {Var: arc.Var, Coef: -float64(l.sites)}}, float64(1-l.sites))
		}
		m.Exactly(ways, 0)
	}
	return m
}
