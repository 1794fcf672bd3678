package totemplan

import (
	"cmp"
	"math"
	"slices"

	"alcance/app/planner"
	"alcance/data/report"
	"alcance/engine"
	"alcance/engine/totems"
	"alcance/text"
)

// warnOfDepth warns, if no limit is set, of more hops than a mesh of such radios allows.
func (site *Site) warnOfDepth(hops int) []text.Message {
	allowed := meshtasticHops
	if site.radio == "zigbee" {
		allowed = zigbeeHops
	}
	if site.Settings.MaxHops > 0 || hops <= allowed {
		return nil
	}
	return []text.Message{text.New(
		"a call may cross %d hops, where Meshtastic allows %d and ZigBee %d: give your radios' limit (--max-hops), and gateways are added to keep to it",
		hops, meshtasticHops, zigbeeHops)}
}

// warnOfWaysOut names the gateways that stand where nobody has said that there is a way out.
func (site *Site) warnOfWaysOut(result *totems.Result) []text.Message {
	var names []text.Message
	for _, t := range result.Totems {
		if t.Gateway && !t.Installed {
			names = append(names, text.New("%s", t.ID))
		}
	}
	if site.Settings.MaxHops == 0 || len(site.Problem.GatewaySites) > 0 || len(names)+len(site.Problem.Gateways) < 2 || len(names) == 0 {
		return nil
	}
	const named = 6
	return []text.Message{text.New(
		"each gateway needs its own way out, such as a phone or satellite link: check that there is one at %s, or give the places that have one (--gateway-sites)",
		text.List(names, named))}
}

// describe puts the plan into words.
func (site *Site) describe(r *report.Report, n network, s summary) {
	result := n.Result
	share, length := planner.Percent(s.CoveredShare), text.Length(result.LengthM)
	r.Headline = planner.Count(s.Totems,
		text.New("1 totem covers %s of the %s trail", share, length), text.New("%d totems cover %s of the %s trail", s.Totems, share, length))
	add := func(m text.Message) { r.Findings = append(r.Findings, m) }
	add(describeGaps(result.Gaps))
	if math.Abs(s.InterestShare-s.CoveredShare) > 1e-6 {
		add(text.New("That is %s of the interest.", planner.Percent(s.InterestShare)))
	}
	switch {
	case site.Settings.Network == totems.Neighbours:
		add(text.New("Islands of totems that reach each other: %d.", s.Islands))
	case len(result.Stranded) == 0 && len(result.Totems) > 0:
		add(describeWaysOut(s.Gateways, s.Hops))
	case len(result.Stranded) > 0:
		add(text.New("Totems with no way to a gateway: %d of %d.", s.Stranded, s.Totems))
	}
	if site.Settings.Network == totems.Resilient && len(result.Critical)+len(result.Stranded) == 0 {
		add(text.New("That still holds after any one totem that is not a gateway fails."))
	}
	r.Findings = slices.Concat(r.Findings, site.describeBuild(result), n.describeLinks())
	r.Figures = []report.Figure{
		{Label: text.New("Totems"), Value: text.New("%d", s.Totems)},
		{Label: text.New("Gateways"), Value: text.New("%d", s.Gateways)},
		{Label: text.New("Trail covered"), Value: share},
		{Label: text.New("Interest covered"), Value: planner.Percent(s.InterestShare)},
		{Label: text.New("Gaps"), Value: text.New("%d", s.Gaps)},
		{Label: text.New("Most hops"), Value: text.New("%d", s.Hops)},
		{Label: text.New("Islands"), Value: text.New("%d", s.Islands)},
		{Label: text.New("Range"), Value: text.Length(site.Settings.RangeM)},
	}
	site.addGlance(r, n, s)
	if !site.asBuilt { // there is nothing to buy
		site.AddCost(r, site.unpriced(s.Totems, s.Gateways))
	}
	if r.MaxCost > 0 && r.Cost() > 0 && len(site.Problem.Installed)+len(site.Problem.Gateways) > 0 {
		add(text.New("The cost counts the totems and gateways that were given too."))
	}
	switch {
	case result.Sites == 0: // edited by hand: there was no search
	case result.Status == engine.Optimal && site.limitedByMoney && result.Limited:
		add(text.New("No plan on the candidate sites with so many totems is better: that is proven."))
	case result.Status == engine.Optimal:
		add(text.New("No plan on the %d candidate sites is better: that is proven.", result.Sites))
	case saysNothing(result):
	case result.Limited && result.Budget == 1:
		add(text.New("No single totem on the candidate sites covers more than %s of the interest.", planner.PercentUp(result.Bound)))
	case result.Limited:
		add(text.New("No plan of %d totems on the %d candidate sites covers more than %s of the interest.", result.Budget, result.Sites, planner.PercentUp(result.Bound)))
	case result.Bound > 0:
		add(text.New("No plan on the %d candidate sites can do it with fewer than %.0f.", result.Sites, result.Bound))
	}
	if premise := site.premise(result, s.Gateways); !premise.IsZero() {
		add(text.New("That takes as given %s.", premise))
	}
	if s.Cubes.Total > 0 {
		add(text.New("Of %d cubes of %s m, %d touch the ground and %d the trail.", s.Cubes.Total, text.Number(planner.Round(site.Settings.CubeM, 1)), s.Cubes.Ground, s.Cubes.Trail))
	}
}

// describeBuild says how the plan bears on the totems as they are built.
func (site *Site) describeBuild(result *totems.Result) []text.Message {
	added := len(slices.DeleteFunc(slices.Clone(result.Totems), func(t totems.Totem) bool { return t.Installed }))
	var findings []text.Message
	switch {
	case site.asBuilt && result.Status == report.Invalid:
		findings = append(findings, text.New("These are the totems as built. Plan with them as installed to add the fewest that mend the network."))
	case site.asBuilt:
		findings = append(findings, text.New("These are the totems as built, and they need no mending."))
	case len(site.Problem.Installed) > 0 && len(result.Totems)-added == 1:
		findings = append(findings, text.New("Totems to add to the one that stands: %d.", added))
	case len(site.Problem.Installed) > 0:
		findings = append(findings, text.New("Totems to add to the %d that stand: %d.", len(result.Totems)-added, added))
	}
	switch toleranceM := site.Settings.ToleranceM; {
	case added == 0 || result.Status == report.Invalid || site.Settings.Reach == totems.Box:
	case toleranceM > 0:
		findings = append(findings, text.New("This holds with each new post up to %s m from its planned place.", text.Number(planner.Round(toleranceM, 1))))
	default:
		findings = append(findings, text.New("This holds only with each new post exactly at its planned place."))
	}
	return findings
}

func saysNothing(result *totems.Result) bool { return result.Limited && result.Bound > 0.999 }

// premise returns what a plan's bound or proof takes as given, if it has one.
func (site *Site) premise(result *totems.Result, gateways int) text.Message {
	switch {
	case result.Sites == 0, site.Settings.Network == totems.Neighbours, saysNothing(result) && result.Status != engine.Optimal:
		return text.Message{}
	case result.AddedGateways > 0:
		return text.New("the gateways where this plan puts them")
	case len(site.Problem.Gateways) > 0:
		return text.New("the gateways where they stand")
	}
	return planner.Count(gateways, text.New("a gateway fixed at the trail's start"),
		text.New("a gateway fixed at the trail's start, and at the start of each part that cannot be linked to it"))
}

func describeWaysOut(gateways, hops int) text.Message {
	if hops == 1 {
		return text.New("Every totem is a gateway, or links straight to one.")
	}
	return planner.Count(gateways,
		text.New("Every totem reaches the gateway; the longest way has %d links.", hops),
		text.New("Every totem reaches one of the %d gateways; the longest way has %d links.", gateways, hops))
}

func describeGaps(gaps []totems.Gap) text.Message {
	if len(gaps) == 0 {
		return text.New("There are no gaps.")
	}
	totalM := 0.0
	var stretches []text.Message
	for _, gap := range slices.SortedStableFunc(slices.Values(gaps), longestFirst) {
		totalM += gap.ToM - gap.FromM
		stretches = append(stretches, text.New("km %.2f to %.2f", gap.FromM/1000, gap.ToM/1000))
	}
	return planner.Count(len(gaps),
		text.New("One gap leaves %s uncovered: %s.", text.Length(totalM), stretches[0]),
		text.New("%d gaps leave %s uncovered, the longest first: %s.", len(gaps), text.Length(totalM), text.List(stretches, 3)))
}

func longestFirst(a, b totems.Gap) int { return cmp.Compare(b.ToM-b.FromM, a.ToM-a.FromM) }
