package siting

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"time"

	"alcance/engine"
	"alcance/engine/mip"
)

// maxEntries is the most pairs of a site and a point that Best holds. Past it, it works on a sample of both.
const maxEntries = 40_000_000

// Best returns count sites, the fixed ones among them, that cover much weight. A point that has some of the sites that
// it needs counts in proportion. If fewer cover everything, the rest go where they shorten the links most.
func Best(ctx context.Context, p *Problem, s Settings, count int) (Result, error) {
	f := newField(p, s)
	all, err := Fewest(ctx, p, Settings{s.Seed, s.Effort / 4})
	if err != nil {
		return Result{}, err
	}
	sites, bound := all.Sites, f.weight(all.Sites)
	if len(sites) > count {
		m := newMaximiser(f)
		sites = m.search(ctx, count)
		if m.whole {
			var proven float64
			if sites, proven, err = m.prove(ctx, sites, count); err != nil {
				return Result{}, err
			}
			bound = min(bound, proven)
		}
	}
	for before := 0; len(sites) < count && len(sites) > before; {
		before, sites = len(sites), f.centre(Relieve(p, sites, p.Weights, min(count-len(sites), len(sites)/4+1)))
	}
	r := f.result(f.centre(sites))
	if r.Bound = bound; f.weight(r.Sites) >= bound-1e-6 {
		r.Status, r.Bound = engine.Optimal, f.weight(r.Sites)
	}
	return r, nil
}

// weight returns what sites cover.
func (f *field) weight(sites []int) float64 {
	total := 0.0
	for point, count := range f.counts(sites) {
		total += f.Weights[point] * float64(min(count, f.Need))
	}
	return total / float64(f.Need)
}

// A maximiser swaps sites for more weight, keeping what each site would gain.
type maximiser struct {
	*field
	whole    bool      // nothing was left out by sampling
	sitesOf  [][]int32 // for each row, which is a point or stands for several
	rowsOf   [][]int32
	weights  []float64
	have     []int
	gain     []float64
	in       []bool
	achieved float64
	work     int
}

func newMaximiser(f *field) *maximiser {
	const probes = 200
	var probed []int
	for point := 0; point < len(f.Points); point += len(f.Points)/probes + 1 {
		probed = append(probed, point)
	}
	entries := len(slices.Concat(f.coverers(probed)...)) * len(f.Points) / len(probed)
	step := entries/maxEntries + 1
	m := &maximiser{field: f, whole: step == 1, rowsOf: make([][]int32, len(f.Sites)), gain: make([]float64, len(f.Sites)), in: make([]bool, len(f.Sites))}
	var points []int
	for _, point := range rand.New(rand.NewPCG(f.Seed, 3)).Perm(len(f.Points))[:max(1, len(f.Points)/step)] {
		points, m.weights = append(points, point), append(m.weights, f.Weights[point]/float64(f.Need))
	}
	m.sitesOf, m.have = f.coverers(points), make([]int, len(points))
	for i, sites := range m.sitesOf {
		for _, site := range sites {
			m.rowsOf[site] = append(m.rowsOf[site], int32(i))
			m.gain[site] += m.weights[i]
		}
	}
	return m
}

func (m *maximiser) flip(site int) {
	step, edge := 1, m.Need
	if m.in[site] = !m.in[site]; !m.in[site] {
		step, edge = -1, m.Need-1
	}
	for _, i := range m.rowsOf[site] {
		change := float64(step) * m.weights[i]
		if m.have[i] += step; m.have[i] <= edge {
			m.achieved += change
		}
		if m.have[i] == edge {
			for _, other := range m.sitesOf[i] {
				m.gain[other] -= change
			}
			m.work += len(m.sitesOf[i])
		}
	}
}

// search starts greedily, then again and again drops a few sites and adds the best, keeping what is no worse.
func (m *maximiser) search(ctx context.Context, count int) []int {
	rng, sites := rand.New(rand.NewPCG(m.Seed, 4)), m.fixed()
	for _, site := range sites {
		m.flip(site)
	}
	fill := func(noise float64) {
		for ; len(sites) < count; noise = 0 {
			best, bestGain := -1, -1.0
			for site, gain := range m.gain {
				if gain > bestGain && !m.in[site] {
					if gain *= 1 - noise*rng.Float64(); gain > bestGain {
						best, bestGain = site, gain
					}
				}
			}
			m.flip(best)
			sites, m.work = append(sites, best), m.work+len(m.gain)
		}
	}
	fill(0)
	const movesPerSite = 200
	for move := 0; count > m.Fixed && float64(move) < m.Effort*float64(movesPerSite*count) && float64(m.work) < m.Effort*searchWork && ctx.Err() == nil; move++ {
		before, achieved := slices.Clone(sites), m.achieved
		for range 1 + rng.IntN(min(3, count-m.Fixed)) {
			k := m.Fixed + rng.IntN(len(sites)-m.Fixed)
			m.flip(sites[k])
			sites = slices.Delete(sites, k, k+1)
		}
		if fill(rng.Float64()); m.achieved < achieved-1e-9 {
			for _, site := range slices.Concat(sites, before) {
				if m.in[site] != slices.Contains(before, site) {
					m.flip(site)
				}
			}
			sites = before
		}
	}
	return sites
}

// prove returns a bound, and CBC's sites if they are better. Coverage is submodular, so no choice beats these sites plus
// the largest gains; CBC is asked for more if the programme is small.
func (m *maximiser) prove(ctx context.Context, sites []int, count int) ([]int, float64, error) {
	var gains []float64
	for site, gain := range m.gain {
		if !m.in[site] {
			gains = append(gains, gain)
		}
	}
	slices.SortFunc(gains, func(a, b float64) int { return cmp.Compare(b, a) })
	bound := m.achieved
	for _, gain := range gains[:min(count-m.Fixed, len(gains))] {
		bound += gain
	}
	if len(slices.Concat(m.sitesOf...)) > proofTerms {
		return sites, bound, nil
	}
	var model mip.Model
	all := make([]int32, len(m.Sites))
	for site := range all {
		if all[site] = int32(model.Binary(0)); site < m.Fixed {
			model.AtLeast(mip.Sum(all[site:site+1]), 1)
		}
	}
	model.AtMost(mip.Sum(all), float64(count))
	weights := map[string]float64{}
	for i, coverers := range m.sitesOf {
		weights[fmt.Sprint(coverers)] += m.weights[i]
	}
	for _, coverers := range m.sitesOf {
		if key := fmt.Sprint(coverers); weights[key] > 0 {
			model.AtLeast(append(mip.Sum(coverers), mip.Term{Var: model.Continuous(-weights[key], float64(m.Need)), Coef: -1}), 0)
			delete(weights, key)
		}
	}
	ctx, cancel := context.WithTimeout(ctx, time.Duration(m.Effort*float64(proofTime)))
	defer cancel()
	result, err := mip.Solve(ctx, &model, mip.Settings{})
	if result.Values != nil && -result.Objective > m.achieved+1e-6 {
		sites = nil
		for site := range all {
			if result.Values[site] > 0 {
				sites = append(sites, site)
			}
		}
	}
	return sites, math.Min(bound, -result.Bound), err
}
