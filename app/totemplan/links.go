package totemplan

import (
	"cmp"
	"math"
	"slices"

	"alcance/app/internal/finite"
	"alcance/app/planner"
	"alcance/data/report"
	"alcance/data/vector"
	"alcance/engine/totems"
	"alcance/text"
)

// weakestListed is how many links the summary and the table of the weakest list.
const weakestListed = 10

// A network is a plan with the measures of the links that it relies on.
type network struct {
	*totems.Result
	// links, the weakest first, are those of the tree or, where the others matter to the network's rule, all of them.
	links, breaks []totems.Link
}

func (site *Site) networkOf(result *totems.Result) network {
	links, breaks := totems.Links(site.Problem, site.Settings, result.Totems, result.Assessment)
	links = slices.DeleteFunc(links, func(l totems.Link) bool {
		return site.Settings.Network == totems.Connected && result.Parents[l.From] != l.To
	})
	return network{result, links, breaks}
}

func (n network) weakest() []totems.Link { return n.links[:min(weakestListed, len(n.links))] }

// critical returns the link on which the most totems hang, the weakest of equals; ok is false if none hangs on any.
func (n network) critical() (link totems.Link, ok bool) {
	if len(n.links) == 0 {
		return link, false
	}
	link = slices.MaxFunc(n.links, func(a, b totems.Link) int { return a.Hanging - b.Hanging })
	return link, link.Hanging > 0
}

func (n network) nameOf(l totems.Link) text.Message {
	return text.New("%s–%s", n.Totems[l.From].ID, n.Totems[l.To].ID)
}

func (n network) namesOf(links []totems.Link) text.Message {
	const named = 5
	var names []text.Message
	for _, l := range links {
		names = append(names, n.nameOf(l))
	}
	return text.List(names, named)
}

// linkFacts is a link in the summary. A measure that does not apply is left out.
type linkFacts struct {
	From            string   `json:"from"`
	To              string   `json:"to"`
	SpareM          *float64 `json:"spare_m,omitempty"`
	SpareDB         *float64 `json:"spare_db,omitempty"`
	ClearanceM      *float64 `json:"clearance_m,omitempty"`
	WorstSpareM     *float64 `json:"worst_spare_m,omitempty"`
	WorstSpareDB    *float64 `json:"worst_spare_db,omitempty"`
	WorstClearanceM *float64 `json:"worst_clearance_m,omitempty"`
	Hanging         int      `json:"hanging"`
}

func (n network) factsOf(links ...totems.Link) []linkFacts {
	known := func(value float64) *float64 { return finite.OrNil(measure(value)) }
	facts := []linkFacts{}
	for _, l := range links {
		facts = append(facts, linkFacts{
			From: n.Totems[l.From].ID, To: n.Totems[l.To].ID, Hanging: l.Hanging,
			SpareM: known(l.Planned.SpareM), SpareDB: known(l.Planned.SpareDB), ClearanceM: known(l.Planned.ClearanceM),
			WorstSpareM: known(l.Worst.SpareM), WorstSpareDB: known(l.Worst.SpareDB), WorstClearanceM: known(l.Worst.ClearanceM),
		})
	}
	return facts
}

// measure rounds what is to spare, and gives NaN for what is not known.
func measure(value float64) float64 {
	if math.IsInf(value, 0) {
		return math.NaN()
	}
	return planner.Round(value, 2)
}

// addRoom gives a layer columns for what its rows have to spare, for each measure that any has.
func addRoom(l *vector.Layer, prefix string, rooms []totems.Room) {
	add := func(name string, of func(totems.Room) float64) {
		if slices.ContainsFunc(rooms, func(r totems.Room) bool { return !math.IsNaN(of(r)) }) {
			column := l.AddColumn(prefix+name, vector.Real)
			for row, room := range rooms {
				column.Numbers[row] = measure(of(room))
			}
		}
	}
	add("spare_m", func(r totems.Room) float64 { return r.SpareM })
	add("spare_db", func(r totems.Room) float64 { return r.SpareDB })
	add("clearance_m", func(r totems.Room) float64 { return r.ClearanceM })
}

// linesOf returns a layer of links in the order of their totems, and the place among links of each row.
func (site *Site) linesOf(kind string, n network, links []totems.Link) (*vector.Layer, []int) {
	order := make([]int, len(links))
	for k := range order {
		order[k] = k
	}
	slices.SortFunc(order, func(i, j int) int {
		a, b := links[i], links[j]
		return cmp.Or(min(a.From, a.To)-min(b.From, b.To), max(a.From, a.To)-max(b.From, b.To))
	})
	l := &vector.Layer{Name: kind, Shape: vector.Lines}
	from, to, length := l.AddColumn("from", vector.Text), l.AddColumn("to", vector.Text), l.AddColumn("length_m", vector.Real)
	var planned, worst []totems.Room
	for _, k := range order {
		a, b := n.Totems[links[k].From], n.Totems[links[k].To]
		row := l.Add(site.line(a.Point3, b.Point3))
		from.Texts[row], to.Texts[row], length.Numbers[row] = a.ID, b.ID, planner.Round(a.Distance(b.Point3), 1)
		planned, worst = append(planned, links[k].Planned), append(worst, links[k].Worst)
	}
	addRoom(l, "", planned)
	addRoom(l, "worst_", worst)
	return l, order
}

func (site *Site) linkLayer(n network) *report.Layer {
	l, order := site.linesOf(linkKind, n, n.links)
	hanging, rank := l.AddColumn("hanging", vector.Integer), l.AddColumn("weakness_rank", vector.Integer)
	for row, k := range order {
		hanging.Numbers[row], rank.Numbers[row] = float64(n.links[k].Hanging), float64(k+1)
	}
	classes := []report.Class{{Label: text.New("Link"), Colour: report.SkyBlue, Size: 2}}
	if len(n.links) > linksToWalk {
		weak := report.Class{Label: text.New("Link to walk first"), Below: new(linksToWalk + 0.5), Colour: report.Purple, Size: 4}
		classes = append([]report.Class{weak}, classes...)
	}
	return &report.Layer{Layer: l, Title: text.New("Links"), Themes: []report.Theme{{Column: rank.Name, Classes: classes}}}
}

func (site *Site) breakLayer(n network) *report.Layer {
	l, _ := site.linesOf(breakKind, n, n.breaks)
	look := report.Class{Label: text.New("Broken link"), Colour: report.Black, Size: 5}
	return &report.Layer{Layer: l, Title: text.New("Broken links"), Themes: report.Plain(look)}
}

// weakChart shows what each link has to spare at worst against what hangs on it, and lists the weakest.
func (site *Site) weakChart(n network) *report.Chart {
	spare, title := func(r totems.Room) float64 { return r.SpareM }, text.New("Range to spare (m)")
	if site.Settings.Reach == totems.Budget {
		spare, title = func(r totems.Room) float64 { return r.SpareDB }, text.New("Signal to spare (dB)")
	}
	cell := func(planned, worst float64) text.Message {
		switch {
		case math.IsNaN(measure(worst)):
			return text.New("%s", "–")
		case planned == worst:
			return text.New("%.1f", planned)
		}
		return text.New("%.1f, at worst %.1f", planned, worst)
	}
	table := [][]text.Message{{text.New("Link"), title, text.New("Clearance (m)"), text.New("Totems that hang on it")}}
	for _, l := range n.weakest() {
		table = append(table, []text.Message{
			n.nameOf(l), cell(spare(l.Planned), spare(l.Worst)), cell(l.Planned.ClearanceM, l.Worst.ClearanceM), text.New("%d", l.Hanging),
		})
	}
	series := []report.Series{
		{Label: text.New("Link"), Mark: report.Points, Colour: report.SkyBlue, Symbol: report.Dot},
		{Label: text.New("Link to walk first"), Mark: report.Points, Colour: report.Purple, Symbol: report.Diamond},
	}
	for k, l := range n.links {
		if k < linksToWalk {
			series[1].Add(float64(l.Hanging), spare(l.Worst))
		} else {
			series[0].Add(float64(l.Hanging), spare(l.Worst))
		}
	}
	return &report.Chart{
		Title: text.New("Weakest links"), XLabel: text.New("Totems that hang on it"), YLabel: title, Table: table,
		Series: slices.DeleteFunc(series, func(s report.Series) bool { return len(s.X) == 0 }),
	}
}

// describeLinks says which links are broken, which to walk first, and which matters most.
func (n network) describeLinks() []text.Message {
	var findings []text.Message
	if len(n.breaks) > 0 {
		findings = append(findings, text.New("The network is broken at %s.", n.namesOf(n.breaks)))
	}
	if len(n.links) > 0 {
		findings = append(findings, n.describeWeakest())
	}
	if link, ok := n.critical(); ok {
		findings = append(findings, n.describeCritical(link))
	}
	return findings
}

func (n network) describeWeakest() text.Message {
	names := n.namesOf(n.links[:min(linksToWalk, len(n.links))])
	return planner.Count(len(n.links), text.New("Walk the link first: %s.", names), text.New("Walk the weakest links first: %s.", names))
}

func (n network) describeCritical(link totems.Link) text.Message {
	return planner.Count(link.Hanging,
		text.New("No link is the only way out for more than one totem."),
		text.New("The most critical link is %s: %d totems have no other way out.", n.nameOf(link), link.Hanging))
}
