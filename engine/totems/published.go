package totems

import (
	"context"
	"time"

	"alcance/engine"
	"alcance/engine/mip"
	"alcance/engine/totems/internal/cover"
	"alcance/text"
)

// publishedTime is how long CBC gets for the published programme at an effort of 1. It seldom closes a real trail.
const publishedTime = 6 * time.Second

// published solves the paper's programme for a budget, or for full coverage if that is 0. Annealing gives CBC its start.
func (r *run) published(ctx context.Context, budget int, show bool) (cover.Outcome, error) {
	if _, err := mip.Find(); err != nil {
		return cover.Outcome{}, err
	}
	if needed := max(r.settings.Neighbours+1, r.given); budget > 0 && budget < needed {
		return cover.Outcome{}, tooFewFor(budget, needed)
	}
	rules := cover.Neighbourly{Fixed: r.rules.Fixed, Neighbours: r.settings.Neighbours, Budget: budget}
	in, how := r.in, perhaps
	if budget == 0 {
		in, how = in.Essential(r.served), atStart
	}
	firstHalf, cancel := engine.Share(ctx, 2)
	defer cancel()
	start := cover.Anneal(firstHalf, in, rules, r.search(text.New("Annealing a start for CBC"), budget, show, nil))

	// Cubes are covered or not, but pieces of trail have two readings, and a bound needs the generous one.
	relaxed := in
	if r.settings.Reach != Box {
		if other, err := r.instance(r.whole, how); err != nil {
			relaxed = nil
		} else if relaxed = other; budget == 0 {
			relaxed = other.Essential(r.served)
		}
	}
	r.report(Progress{Stage: text.New("Solving the published programme with CBC")})
	ctx, cancel = context.WithTimeout(ctx, time.Duration(r.settings.Effort*float64(publishedTime)))
	defer cancel()
	outcome, err := cover.Published(ctx, in, relaxed, rules, start)
	if err == nil && outcome.Sites == nil {
		err = text.New("no plan was found in the time allowed: raise the budget or the time limit")
	}
	return outcome, err
}
