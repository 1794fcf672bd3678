package relays

import (
	"context"
	"fmt"
	"math"

	"alcance/engine"
	"alcance/engine/radio"
	"alcance/text"
)

// Progress is the news of a run.
type Progress = engine.Progress[Result]

// Plan returns a verified plan. If ctx ends once the links are measured it returns the best so far, marked Stopped.
// If no gateway links every node the error is an UnlinkedError. report may be nil.
func Plan(ctx context.Context, p Problem, s Settings, report func(Progress)) (*Result, error) {
	limited, cancel := engine.Limit(ctx, s.TimeLimit)
	defer cancel()
	if report == nil {
		report = func(Progress) {}
	}
	if len(p.Nodes) < 2 || len(p.Nodes) > MaxNodes {
		return nil, text.New("there are %d points, and a network takes from 2 to %d", len(p.Nodes), MaxNodes)
	}
	report(Progress{Stage: text.New("Measuring the links between %d points", len(p.Nodes))})
	w, err := newNetwork(ctx, &p, s)
	if err != nil {
		return nil, err
	}
	gateways, err := w.gateways()
	if err != nil {
		return nil, err
	}
	report(Progress{Stage: text.New("Weighing %d possible gateways", len(gateways))})
	pricer := newPricer(w)
	quarter, cancel := engine.Share(limited, 4)
	defer cancel()
	prospects := pricer.prospects(quarter, gateways)
	var d design
	var trace []Point
	proven := false
	switch s.Method {
	case Prim:
		d = w.prim(gateways)
	case VNS:
		report(Progress{Stage: text.New("Searching")})
		d, trace = w.basicVNS(limited, w.prim(gateways))
	case Best:
		report(Progress{Stage: text.New("Searching")})
		shown := math.Inf(1)
		d, trace = pricer.best(limited, prospects, func(done float64, found design) {
			news := Progress{Stage: text.New("Searching"), Done: done}
			if found.cost < shown {
				shown = found.cost
				news.Best, _ = w.result(found) // one that fails is not shown; if it is the last, Plan says why
			}
			report(news)
		})
		d, proven = pricer.prove(limited, prospects, d)
	}
	r, err := w.result(d)
	if err != nil {
		return nil, err
	}
	r.Trace, r.Stopped = trace, limited.Err() != nil && !proven && s.Method != Prim
	if r.Bound = min(r.Objective, SlotS*(math.Ceil(prospects[0].slots-1e-6)+w.leastEnergy())); proven || r.Bound == r.Objective {
		r.Status, r.Bound = engine.Optimal, r.Objective
	}
	if last := len(trace) - 1; last >= 0 && r.Objective < trace[last].Objective-1e-9 {
		r.Trace = append(r.Trace, Point{trace[last].Iteration + 1, r.Objective})
	}
	return r, nil
}

// result lays out a design's timetable and verifies it. The repeaters' schedules come one after another and the
// gateway's last, so no two receivers listen at once, and each repeater forwards the same round's data.
func (w *network) result(d design) (*Result, error) {
	t := newTree(w, d, weights{})
	r := &Result{Nodes: make([]Assignment, w.n), Status: engine.Feasible}
	r.Nodes[t.gateway].Parent = -1
	start := 0
	for k := range w.n {
		receiver := (t.gateway + 1 + k) % w.n
		var used [radio.SFs]int
		for _, i := range t.nodes[receiver].children {
			m, slots := &w.modes[t.nodes[i].mode], t.nodes[i].slots
			r.Nodes[i] = Assignment{receiver, m.Modulation, m.powerDBm(w.loss(i, receiver), t.kind(receiver)), start + used[m.row], slots}
			used[m.row] += slots
		}
		start += t.nodes[receiver].longest
	}
	var err error
	if r.Assessment, err = Verify(*w.Problem, w.Settings, r.Nodes); err != nil {
		return nil, fmt.Errorf("the plan failed its check, which is a fault in Alcance: %w", err)
	}
	return r, nil
}
