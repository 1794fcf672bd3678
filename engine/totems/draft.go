package totems

import (
	"cmp"
	"context"
	"slices"

	"alcance/internal/clock"
	"alcance/text"
)

const (
	draftEffort = 0.25
	// A plan of more than redraftedTotems is drafted once, since its luck evens out.
	redraftedTotems = 400
)

// draft makes a quick plan, then adds candidate sites close together along its links. Sites a cube apart leave most
// links a little short of the range, and over a chain that adds up to totems. A second draft from nothing finds other
// corridors for them. At long range it is the view that matters, so the sites go around the totems instead, and each
// draft starts from the last.
func (r *run) draft(ctx context.Context, show bool) ([]int32, error) {
	rounds := 2
	if r.settings.isLongRange() {
		rounds = 3
	}
	var best, start []int32
	for round := 0; round < rounds && len(best) <= redraftedTotems; round++ {
		search := r.search(text.New("Drafting a plan"), 0, show && round == 0, nil)
		search.Effort *= draftEffort
		search.Seed += uint64(round)
		sites, favourites := r.fewest(ctx, r.in.Essential(r.served), r.rules, start, search)
		if sites == nil && best == nil {
			return nil, cmp.Or(r.whole.Err(), errNoFirstPlan)
		}
		if r.in.Better(sites, best, 0) || start != nil && sites != nil {
			best = sites
		}
		if r.settings.Reach == Box || clock.Stopped(ctx) {
			break
		}
		if r.settings.isLongRange() {
			start = sites
			r.addSitesAround(slices.Concat(sites, favourites))
		} else {
			r.addSitesAlong(r.in, sites)
		}
		all, stopped := r.instance(ctx, everyPoint, nil, r.all)
		if stopped != nil { // the draft stands on the sites there were
			r.sites = r.all.Sites
			break
		}
		r.all = all
		if err := r.rescope(); err != nil {
			return nil, err
		}
	}
	return best, nil
}
