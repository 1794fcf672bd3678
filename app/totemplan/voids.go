package totemplan

import (
	"cmp"
	"slices"

	"alcance/app/planner"
	"alcance/data/report"
	"alcance/engine/totems"
	"alcance/text"
)

// warnOfBlindLinks names the links whose line of sight was judged over interpolated ground, those with the most of it
// first. A ridge may hide in a void, however much clearance the link seems to have.
func (site *Site) warnOfBlindLinks(r *report.Report, n network) {
	ground := site.Problem.Ground
	if ground == nil || site.Settings.Reach == totems.Sphere || site.Settings.Reach == totems.Box {
		return
	}
	blindM := func(l totems.Link) float64 { return ground.VoidM(n.Totems[l.From].XY(), n.Totems[l.To].XY()) }
	blind := slices.DeleteFunc(slices.Clone(n.links), func(l totems.Link) bool { return blindM(l) == 0 })
	if len(blind) == 0 {
		return
	}
	slices.SortStableFunc(blind, func(a, b totems.Link) int { return cmp.Compare(blindM(b), blindM(a)) })
	names, most := n.namesOf(blind), text.Length(blindM(blind[0]))
	warning := planner.Count(len(blind),
		text.New("The link %s crosses %s with no heights in the DEM, where a ridge may hide: test it on site.", names, most),
		text.New("The links %s cross up to %s with no heights in the DEM, where a ridge may hide: test them on site.", names, most))
	r.Warnings = append(r.Warnings, warning)
	r.Concerns = append(r.Concerns, report.Concern{
		Level: report.Caution, Text: warning, Restates: warning, Layer: linkKind, Rows: n.rowsOf(r.Layer(linkKind), blind),
	})
}
