package totems

import (
	"context"
	"slices"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"

	"alcance/engine"
	"alcance/engine/siting"
	"alcance/engine/totems/internal/cover"
	"alcance/geo"
)

// coverWithGateways returns the fewest of candidates that, with gateways, bring within so many hops all the elements
// and installed totems that they can. If the candidates are the planner's own, and cannot bring all, it returns them all.
func (m *model) coverWithGateways(
	ctx context.Context, in *cover.Instance, gateways, candidates []int32, hops int,
) ([]int32, error) {
	// In this instance a site is a gateway, and covers what it can serve. The installed totems are its last elements.
	serving := &cover.Instance{
		Sites: make([]geo.Point3, len(candidates)), Covers: make([][]cover.Span, len(candidates)),
		Elements: slices.Concat(in.Elements, in.Sites[:m.given]), Weights: make([]float64, len(in.Elements)+m.given),
	}
	serves := func(gateways []int32) []bool {
		ball := in.Ball(gateways, hops)
		served := append(in.Covered(ball), make([]bool, m.given)...)
		for _, v := range ball {
			if int(v) < m.given {
				served[len(in.Elements)+int(v)] = true
			}
		}
		return served
	}
	err := engine.Parallel(ctx, len(candidates), func() func(int) {
		return func(k int) {
			serving.Sites[k], serving.Covers[k] = in.Sites[candidates[k]], cover.SpansOf(serves(candidates[k:k+1]))
		}
	})
	if err != nil {
		return nil, err
	}
	needed, servable := serves(gateways), in.Covered(upTo(len(in.Sites)))
	for e, possible := range serving.Covered(upTo(len(candidates))) {
		if !needed[e] && !possible && len(m.problem.GatewaySites) == 0 && (e >= len(servable) || servable[e]) {
			return candidates, nil
		}
		needed[e] = possible && !needed[e]
	}
	return m.fewestCovering(ctx, serving.Essential(needed), candidates)
}

// fewestCovering solves the set cover of an instance whose sites stand for candidates.
func (m *model) fewestCovering(ctx context.Context, in *cover.Instance, candidates []int32) ([]int32, error) {
	if len(in.Elements) == 0 {
		return nil, nil
	}
	points, sites := flatten(in.Elements), flatten(in.Sites)
	extent := orb.MultiPoint(slices.Concat(points, sites)).Bound()
	covers := func(site, point int) bool {
		return cover.Holds(in.Covers[site], cover.Span{From: int32(point), To: int32(point + 1)})
	}
	result, err := siting.Fewest(ctx, &siting.Problem{
		Points: points, Weights: slices.Repeat([]float64{1}, len(points)), Sites: sites, Need: 1,
		ReachM: planar.Distance(extent.Min, extent.Max) + 1, NewTest: func() func(int, int) bool { return covers },
	}, siting.Settings{Seed: m.settings.Seed, Effort: max(m.settings.Effort, 1) * trialEffort, NoSolver: true})
	chosen := make([]int32, len(result.Sites))
	for k, site := range result.Sites {
		chosen[k] = candidates[site]
	}
	return chosen, err
}
