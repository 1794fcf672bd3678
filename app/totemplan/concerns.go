package totemplan

import (
	"slices"

	"alcance/app/planner"
	"alcance/data/report"
	"alcance/engine/totems"
	"alcance/text"
)

// linksToWalk is how many of the weakest links are named, and marked on the map.
const linksToWalk = 5

// addGlance gives a report its key figures, and what needs attention.
func (site *Site) addGlance(r *report.Report, n network, s summary) {
	r.KeyFigures = []report.Figure{
		{Label: planner.Count(s.Totems, text.New("Totem"), text.New("Totems")), Value: text.New("%d", s.Totems)},
		{Label: text.New("Trail covered"), Value: planner.Percent(s.CoveredShare)},
		{Label: text.New("Of them, gateways"), Value: text.New("%d", s.Gateways)},
		{Label: text.New("Most hops"), Value: text.New("%d", s.Hops)},
	}
	if site.Settings.Network == totems.Neighbours {
		r.KeyFigures = append(r.KeyFigures[:2], report.Figure{Label: text.New("Islands"), Value: text.New("%d", s.Islands)})
	}
	r.Concerns = slices.Concat(site.networkConcerns(r, n), site.coverageConcerns(n.Result), n.linkConcerns(r))
	site.warnOfBlindLinks(r, n)
	for _, warning := range site.warnOfDepth(s.Hops) {
		deepest := planner.RowsWhere(s.Totems, func(i int) bool {
			return n.Hops[i] == s.Hops && !slices.Contains(n.Stranded, i)
		})
		planner.Restate(r, warning, report.Concern{
			Level: report.Caution, Layer: TotemKind, Rows: deepest, Setting: "max-hops",
			Text: text.New("A call may cross %d hops, but Meshtastic allows %d and ZigBee %d. "+
				"Give your radios' limit, and gateways are added to keep to it.", s.Hops, meshtasticHops, zigbeeHops),
		})
	}
	for _, warning := range site.warnOfWaysOut(n.Result) {
		added := planner.RowsWhere(s.Totems, func(i int) bool { return n.Totems[i].Gateway && !n.Totems[i].Installed })
		planner.Restate(r, warning, report.Concern{
			Level: report.Caution, Layer: TotemKind, Rows: added, Setting: "gateway-sites",
			Text: text.New("Check that each new gateway has a way out, such as a phone or satellite link."),
		})
	}
	for _, warning := range []text.Message{noDEMWarning(), levelGroundWarning()} {
		planner.Restate(r, warning, report.Concern{
			Level: report.Caution, Setting: "dem",
			Text: text.New("No terrain heights (DEM) were given, so a hill may block links that this plan counts on."),
		})
	}
	planner.Restate(r, brokenRuleWarning(nil), report.Concern{Level: report.Fault})
}

// coverageConcerns lists what is not covered, the longest gap first. That is a fault unless a budget explains it.
func (site *Site) coverageConcerns(result *totems.Result) (concerns []report.Concern) {
	short := report.Concern{Level: report.Fault}
	switch {
	case result.InterestShare >= 1: // the gaps are of no interest
		short.Level = report.Advice
	case result.Limited && result.Budget != site.Settings.Budget && site.limitedByMoney:
		short = report.Concern{Level: report.Caution, Setting: planner.MaxCostKey}
	case result.Limited || site.Settings.Budget > 0 && len(result.Totems) >= site.Settings.Budget:
		short = report.Concern{Level: report.Caution, Setting: "budget"}
	}
	if gaps := result.Gaps; len(gaps) > 0 {
		c := short
		c.Text, c.Layer = describeGaps(gaps), gapKind
		c.Rows = planner.RowsWhere(len(gaps), func(int) bool { return true })
		slices.SortStableFunc(c.Rows, func(a, b int) int { return longestFirst(gaps[a], gaps[b]) })
		concerns = append(concerns, c)
	}
	missed := planner.RowsWhere(len(site.Problem.Points), func(i int) bool { return !result.PointsCovered[i] })
	if len(missed) > 0 {
		short.Text = text.New("Points of interest not covered: %d of %d.", len(missed), len(site.Problem.Points))
		short.Layer, short.Rows = pointKind, missed
		concerns = append(concerns, short)
	}
	return concerns
}

// networkConcerns lists where a call cannot get out.
func (site *Site) networkConcerns(r *report.Report, n network) (concerns []report.Concern) {
	if site.Settings.Network == totems.Neighbours {
		if n.Islands < 2 {
			return nil
		}
		return []report.Concern{{
			Level: report.Caution, Setting: "network",
			Text: text.New("The totems form %d islands, and a call cannot pass from one to another.", n.Islands),
		}}
	}
	if len(n.breaks) > 0 {
		concerns = append(concerns, report.Concern{
			Level: report.Fault, Text: text.New("The network is broken at %s.", n.namesOf(n.breaks)),
			Layer: breakKind, Rows: n.rowsOf(r.Layer(breakKind), n.breaks),
		})
	}
	if len(n.Stranded) > 0 {
		concerns = append(concerns, report.Concern{
			Level: report.Fault, Layer: TotemKind, Rows: n.Stranded,
			Text: text.New("Totems with no way to a gateway: %d of %d.", len(n.Stranded), len(n.Totems)),
		})
	}
	if site.Settings.Network == totems.Resilient && len(n.Critical) > 0 {
		concerns = append(concerns, report.Concern{
			Level: report.Fault, Layer: TotemKind, Rows: n.Critical,
			Text: text.New("Totems whose failure would cut others off: %d.", len(n.Critical)),
		})
	}
	return concerns
}

// linkConcerns advises on the links to test, and on the one that matters most.
func (n network) linkConcerns(r *report.Report) (concerns []report.Concern) {
	l := r.Layer(linkKind)
	if weakest := n.links[:min(linksToWalk, len(n.links))]; len(weakest) > 0 {
		concerns = append(concerns, report.Concern{Text: n.describeWeakest(), Layer: linkKind, Rows: n.rowsOf(l, weakest)})
	}
	if link, ok := n.critical(); ok && link.Hanging > 1 {
		concerns = append(concerns, report.Concern{
			Text: n.describeCritical(link), Layer: linkKind, Rows: n.rowsOf(l, []totems.Link{link}), Setting: "network",
		})
	}
	return concerns
}

// rowsOf returns the rows that links have in their layer.
func (n network) rowsOf(l *report.Layer, links []totems.Link) (rows []int) {
	from, to := l.Column("from").Texts, l.Column("to").Texts
	for _, link := range links {
		rows = append(rows, planner.RowsWhere(l.Len(), func(row int) bool {
			return from[row] == n.Totems[link.From].ID && to[row] == n.Totems[link.To].ID
		})...)
	}
	return rows
}

func noDEMWarning() text.Message {
	return text.New("there is no DEM, so the trail's own heights are used, totems keep to the trail, and no line of sight is checked")
}

func levelGroundWarning() text.Message {
	return text.New("there is no DEM and the ground is taken as level, as asked: totems keep to the trail, slopes and hills are ignored, and the heights of 0 are not real")
}

func brokenRuleWarning(rule error) text.Message { return text.New("the plan breaks a rule: %s", rule) }
