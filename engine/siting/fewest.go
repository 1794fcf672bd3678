package siting

import (
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"time"

	"alcance/engine"
	"alcance/engine/mip"
)

const (
	// proofTime is how long CBC gets in all, at an effort of 1, on programmes of up to proofTerms terms.
	proofTime  = 4 * time.Second
	proofTerms = 400_000
	// searchWork is the entries of lists that the search may look at in all, at an effort of 1.
	searchWork = 1_500_000_000
)

// Fewest returns a small cover. A town has thousands of points but few that decide the cover, so it works on some, and
// adds those that an answer misses; a bound for some points holds for all.
func Fewest(ctx context.Context, p *Problem, s Settings) (Result, error) {
	f := newField(p, s)
	c := &cover{field: f, rng: rand.New(rand.NewPCG(s.Seed, 2)), rowsOf: make([][]int32, len(p.Sites)), known: make([]bool, len(p.Points)), bound: p.Fixed}
	// A short round settles most towns, and the long one is for the rest.
	for _, share := range []float64{0.05, 0.95} {
		c.search(ctx, share*s.Effort)
		if c.bound < len(c.best) {
			c.bound = max(c.bound, c.disjointBound(), c.pricedBound())
		}
		if err := c.prove(ctx, time.Duration(s.Effort*float64(proofTime)/2)); err != nil {
			return Result{}, err
		}
	}
	r := f.result(f.centre(c.best))
	if r.Bound = float64(c.bound); c.bound >= len(r.Sites) {
		r.Status = engine.Optimal
	}
	return r, nil
}

// prove has CBC cover the rows, again with those that it missed, until its bound meets the best cover or time is up.
func (c *cover) prove(ctx context.Context, limit time.Duration) error {
	ctx, cancel := context.WithTimeout(ctx, limit)
	defer cancel()
	for c.bound < len(c.best) && c.terms <= proofTerms && ctx.Err() == nil {
		sites, err := c.solve(ctx)
		if err != nil || sites == nil || len(sites) >= len(c.best) {
			return err
		}
		if !c.addMissed(sites) {
			c.best = sites
		}
	}
	return nil
}

// A cover is a choice of sites for some of the points, its rows.
type cover struct {
	*field
	rng    *rand.Rand
	rows   []row
	rowsOf [][]int32 // for each site
	known  []bool    // the points that are rows, or that no site covers
	terms  int
	work   int
	// best covers all points, and no cover is smaller than bound.
	best  []int
	bound int
}

type row struct {
	sites      []int32
	need, have int
	weight     int
}

// addMissed makes rows of points that sites leave short, spread apart and farthest from a site first, and reports
// whether there were any.
func (c *cover) addMissed(sites []int) bool {
	var points []int
	for point, count := range c.counts(sites) {
		if count < c.Need && !c.known[point] {
			points = append(points, point)
		}
	}
	const pointWork, testWork = 10, 200
	if c.work += pointWork * len(c.Points); c.NewTest != nil {
		c.work += testWork * len(c.Points)
	}
	index, distanceM := c.indexOf(sites), map[int]float64{}
	best := map[[2]int]int{} // in each cell
	for _, point := range points {
		at, cellM := c.Points[point], c.ReachM/2
		cell := [2]int{int(math.Floor(at[0] / cellM)), int(math.Floor(at[1] / cellM))}
		if _, distanceM[point] = index.Nearest(at); best[cell] == 0 || distanceM[point] > distanceM[best[cell]-1] {
			best[cell] = point + 1
		}
	}
	var added []int
	for _, point := range best {
		added = append(added, point-1)
	}
	slices.Sort(added)
	for k, coverers := range c.coverers(added) {
		if c.known[added[k]] = true; len(coverers) == 0 {
			continue
		}
		r := row{sites: coverers, need: min(c.Need, len(coverers)), weight: 1}
		for _, site := range coverers {
			c.rowsOf[site] = append(c.rowsOf[site], int32(len(c.rows)))
		}
		for _, site := range sites {
			if _, covers := slices.BinarySearch(coverers, int32(site)); covers {
				r.have++
			}
		}
		c.rows, c.terms = append(c.rows, r), c.terms+len(coverers)
	}
	return len(added) > 0
}

// disjointBound counts the sites that rows with none in common need.
func (c *cover) disjointBound() int {
	rows := slices.SortedStableFunc(slices.Values(c.rows), func(a, b row) int { return len(a.sites) - len(b.sites) })
	used, count := make([]bool, len(c.Sites)), c.Fixed
	for _, r := range rows {
		fixed, _ := slices.BinarySearch(r.sites, int32(c.Fixed))
		if r.need > fixed && !slices.ContainsFunc(r.sites[fixed:], func(site int32) bool { return used[site] }) {
			count += r.need - fixed
			for _, site := range r.sites[fixed:] {
				used[site] = true
			}
		}
	}
	return count
}

// pricedBound is the Lagrangian bound. With any prices on the rows, a cover costs at least what the rows pay, less what
// each site earns above its cost of 1; subgradient steps raise that.
func (c *cover) pricedBound() int {
	const mostSteps, mostWork = 600, 400_000_000
	prices, slopes, earnings := make([]float64, len(c.rows)), make([]float64, len(c.rows)), make([]float64, len(c.Sites))
	best, steps := 0.0, min(mostSteps, mostWork/(c.terms+1))
	for step := range steps {
		clear(earnings)
		value := 0.0
		for i, r := range c.rows {
			if value, slopes[i] = value+prices[i]*float64(r.need), float64(r.need); prices[i] > 0 {
				for _, site := range r.sites {
					earnings[site] += prices[i]
				}
			}
		}
		for site, earned := range earnings {
			if earned > 1 || site < c.Fixed {
				value += 1 - earned
				for _, i := range c.rowsOf[site] {
					slopes[i]--
				}
			}
		}
		// Steps by the sign alone, since a crowd of alike sites makes the slopes' sizes meaningless.
		best = max(best, value)
		rate := 0.2 * math.Pow(0.005, float64(step)/float64(steps))
		for i, slope := range slopes {
			if slope > 0 {
				prices[i] += rate * (prices[i] + 0.05) / 2
			} else if slope < 0 {
				prices[i] *= 1 - rate
			}
		}
	}
	return int(math.Ceil(best - 1e-6))
}

// search covers all points, then looks for a cover with one site fewer by swapping, with rising weights on the rows
// that stay short.
func (c *cover) search(ctx context.Context, effort float64) {
	for i := range c.rows {
		c.rows[i].have = 0
	}
	sites, in := slices.Clone(c.best), make([]bool, len(c.Sites))
	if sites == nil {
		sites = c.fixed()
	}
	flip := func(site, step int) {
		in[site] = step > 0
		for _, i := range c.rowsOf[site] {
			c.rows[i].have += step
		}
	}
	for _, site := range sites {
		flip(site, 1)
	}
	const stepsPerSite = 4000
	limit := c.work + int(effort*searchWork)
	gains, lastAdded, lastDropped := make([]int, len(c.Sites)), -1, -1
	var short []int
	for step := 0.0; c.best == nil || len(c.best) > c.bound && c.work < limit && step < effort*stepsPerSite*float64(len(c.best)) && ctx.Err() == nil; step++ {
		short = short[:0]
		for i := range c.rows {
			if c.rows[i].have < c.rows[i].need {
				short = append(short, i)
				c.rows[i].weight += min(len(c.best), 1)
			}
		}
		switch c.work += len(c.rows); {
		case len(short) > 0:
			lastAdded = c.bestToAdd(short, gains, in, lastDropped)
			flip(lastAdded, 1)
			sites = append(sites, lastAdded)
		case c.addMissed(sites):
			continue
		default:
			c.best, c.bound = slices.Clone(sites), max(c.bound, c.disjointBound())
		}
		if c.best != nil && len(sites) >= len(c.best) && len(sites) > c.Fixed {
			k := c.bestToDrop(sites, lastAdded)
			lastDropped = sites[k]
			sites = slices.Delete(sites, k, k+1)
			flip(lastDropped, -1)
		}
	}
}

// bestToAdd returns the site of a random short row that covers the most weight of short rows, avoiding one if it can.
func (c *cover) bestToAdd(short, gains []int, in []bool, avoid int) int {
	candidates := c.rows[short[c.rng.IntN(len(short))]].sites
	if len(short) > len(c.rowsOf[candidates[0]]) { // it is cheaper from the sites' side
		for _, site := range candidates {
			gains[site] = 0
			for _, i := range c.rowsOf[site] {
				if r := &c.rows[i]; r.have < r.need {
					gains[site] += r.weight
				}
			}
			c.work += len(c.rowsOf[site])
		}
	} else {
		for _, site := range candidates {
			gains[site] = 0
		}
		for _, i := range short {
			for _, site := range c.rows[i].sites {
				gains[site] += c.rows[i].weight
			}
			c.work += len(c.rows[i].sites)
		}
	}
	best, ties := avoid, 0
	for _, site := range candidates {
		switch {
		case in[site] || int(site) == avoid:
		case ties == 0 || gains[site] > gains[best]:
			best, ties = int(site), 1
		case gains[site] == gains[best]:
			if ties++; c.rng.IntN(ties) == 0 {
				best = int(site)
			}
		}
	}
	return best
}

// bestToDrop returns the place in sites of the one, not fixed, whose rows miss it least; the oldest wins a tie.
func (c *cover) bestToDrop(sites []int, avoid int) int {
	best, least := len(sites)-1, math.MaxInt
	for k, site := range sites {
		if site < c.Fixed || site == avoid {
			continue
		}
		loss := 0
		for _, i := range c.rowsOf[site] {
			if r := &c.rows[i]; r.have <= r.need {
				loss += r.weight
			}
		}
		if c.work += len(c.rowsOf[site]); loss < least {
			best, least = k, loss
		}
	}
	return best
}

// solve gives the rows to CBC, raises the bound, and returns its sites if it found any. Of sites that cover the same
// rows it keeps only as many as a row can need.
func (c *cover) solve(ctx context.Context) ([]int, error) {
	var model mip.Model
	var sites []int
	terms, alike := make([][]mip.Term, len(c.rows)), map[string]int{}
	for site, rows := range c.rowsOf {
		key := fmt.Sprint(rows)
		if alike[key]++; site >= c.Fixed && (len(rows) == 0 || alike[key] > c.Need) {
			continue
		}
		v := model.Binary(1)
		if sites = append(sites, site); site < c.Fixed {
			model.AtLeast([]mip.Term{{Var: v, Coef: 1}}, 1)
		}
		for _, i := range rows {
			terms[i] = append(terms[i], mip.Term{Var: v, Coef: 1})
		}
	}
	for i, r := range c.rows {
		model.AtLeast(terms[i], float64(r.need))
	}
	result, err := mip.Solve(ctx, &model, mip.Settings{})
	if err != nil || result.Status == mip.Infeasible {
		return nil, err
	}
	c.bound = max(c.bound, int(math.Ceil(max(result.Bound, 0)-1e-6)))
	var chosen []int
	for v, value := range result.Values {
		if value > 0 {
			chosen = append(chosen, sites[v])
		}
	}
	return chosen, nil
}
