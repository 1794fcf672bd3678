package totemplan

import (
	"context"

	"alcance/app/planner"
	"alcance/app/scene"
	"alcance/data/report"
	"alcance/engine/totems"
	"alcance/text"
)

func (j *job) Run(ctx context.Context, s *scene.Scene, progress func(planner.Progress)) (*report.Report, error) {
	progress(planner.Progress{Stage: text.New("Reading the ground")})
	site, err := j.site(s)
	if err != nil {
		return nil, err
	}
	budgets := []int{site.Settings.Budget}
	if j.sweep != "" {
		budgets, _ = parseSweep(j.sweep)
	}
	results, err := totems.Sweep(ctx, site.Problem, site.Settings, budgets, planner.Relay(progress, func(best *totems.Result) *report.Report { return site.report(best, nil) }))
	if err != nil {
		return nil, err
	}
	j.settle(site)
	if j.sweep == "" {
		return site.report(results[0], nil), nil
	}
	r := site.report(results[len(results)-1], results)
	for _, result := range results {
		r.Variants = append(r.Variants, site.report(result, nil))
	}
	r.Charts = append([]*report.Chart{sweepChart(results)}, r.Charts...)
	return r, nil
}

// settle replaces the blank settings by the values in force, for the report.
func (j *job) settle(site *Site) {
	j.rangeM, j.cubeM, j.maxOffsetM = site.Settings.RangeM, site.Settings.CubeM, site.Settings.MaxOffsetM
	if site.Problem.Ground == nil {
		j.maxOffsetM = 0
		if j.reach == totems.Terrain {
			j.reach = totems.Sphere
		}
	}
}
