package export

import (
	"cmp"
	"math"
	"slices"

	"github.com/paulmach/orb"

	"alcance/geo"
	"alcance/text"
)

// A fieldLink is a link to try before building.
type fieldLink struct {
	from *fieldSite
	to   string
	end  orb.Point
	// facts holds its figures, and sender those that it lacks.
	facts, sender feature
	broken        bool
}

func (k fieldLink) number(columns ...string) float64 {
	for _, f := range []feature{k.facts, k.sender} {
		for _, column := range columns {
			if value := f.number(column); !math.IsNaN(value) {
				return value
			}
		}
	}
	return math.NaN()
}

// strength orders the links of one plan: by the planner's own order, or else by margin, or else the longest first.
func (k fieldLink) strength() float64 {
	if k.broken {
		return math.Inf(-1)
	}
	// Each meter's power is turned down to about the same margin, so only the loss tells their paths apart.
	if lossDB := k.facts.number("loss_db"); k.facts.layer.Crowd && !math.IsNaN(lossDB) {
		return -lossDB
	}
	if value := k.number("weakness_rank", "margin_db"); !math.IsNaN(value) {
		return value
	}
	return -k.lengthM()
}

func (k fieldLink) lengthM() float64 { return geo.DistanceM(k.from.lonLat(), k.end) }

// fieldLinks returns the links between sites, and that from each gateway to its weakest meter, the weakest first.
func (w *fieldwork) fieldLinks(p Plan) (links []fieldLink) {
	for _, f := range slices.Concat(featuresOf(p.Layer("break")), featuresOf(p.Layer("link"))) {
		if from, to := w.named[f.text("from")], w.named[f.text("to")]; from != nil && to != nil {
			links = append(links, fieldLink{from, to.name, to.lonLat(), f, from.feature, f.layer.Name == "break"})
		}
	}
	const samePlaceM = 0.5 // such as a meter on its gateway's pole, which leaves nothing to walk
	links = slices.DeleteFunc(append(links, w.weakestMeters(p)...), func(k fieldLink) bool {
		return !k.broken && k.lengthM() <= samePlaceM
	})
	slices.SortStableFunc(links, func(a, b fieldLink) int { return cmp.Compare(a.strength(), b.strength()) })
	return links
}

func (w *fieldwork) weakestMeters(p Plan) (links []fieldLink) {
	meters := p.Layer("meter")
	if meters == nil {
		return nil
	}
	gateways, margins := meters.Column("gateway"), meters.Column("margin_db")
	losses, weakest := meters.Column("loss_db"), map[string]int{}
	weaker := func(a, b int) bool {
		if hasValue(losses, a) && hasValue(losses, b) {
			return losses.Numbers[a] > losses.Numbers[b]
		}
		return margins.Numbers[a] < margins.Numbers[b]
	}
	for row := range meters.Len() {
		if hasValue(gateways, row) && hasValue(margins, row) {
			name := gateways.Text(row)
			if least, known := weakest[name]; !known || weaker(row, least) {
				weakest[name] = row
			}
		}
	}
	for _, s := range w.sites {
		if row, serves := weakest[s.name]; serves {
			meter := feature{meters, row}
			links = append(links, fieldLink{from: s, to: meter.text("id"), end: meter.lonLat(), facts: meter, sender: meter})
		}
	}
	return links
}

func (d *document) linksToTest(w *fieldwork) {
	const mostListed, mostBroken = 12, 42
	l, links := d.Language, w.fieldLinks(d.Plan)
	if len(links) == 0 {
		return
	}
	listed := 0
	for listed < min(len(links), mostBroken) && (listed < mostListed || links[listed].broken) {
		listed++
	}
	d.heading(l.Sayf("Links to test"))
	advice := l.Sayf("The weakest come first.")
	if math.IsNaN(links[len(links)-1].number("weakness_rank", "margin_db")) {
		advice = l.Sayf("The longest come first.")
	}
	advice += " " + l.Sayf("Try each with the real radios at the planned heights, and write down what you measure.")
	if d.Layer("meter") != nil {
		advice += " " + l.Sayf("Each is from a gateway to the weakest of the meters that it serves.")
	}
	d.note(advice + " " + l.Sayf("Listed: %d of %d.", listed, len(links)))
	rows := [][]string{{l.Column("from"), l.Sayf("Section"), l.Column("to"), l.Sayf("Its position"),
		l.Sayf("Bearing, distance"), l.Sayf("Predicted")}}
	for _, k := range links[:listed] {
		section := ""
		if sectionCount(len(w.sites)) > 1 {
			section = l.Sayf("%d", k.from.section)
		}
		rows = append(rows, []string{
			k.from.name, section, k.to, d.position(k.end), d.leg(k.from.lonLat(), k.end), d.predicted(k),
		})
	}
	d.table(table{rows: withoutEmptyColumns(rows), header: true, form: []formColumn{
		{title: l.Sayf("Works"), tick: true}, {title: l.Sayf("Signal (dBm)"), leastMM: 16},
		{title: l.Sayf("Date and notes"), leastMM: 24},
	}})
}

// predicted says what a link has to spare, at worst where the posts may be off their places.
func (d *document) predicted(k fieldLink) string {
	var facts []string
	add := func(say func(float64) text.Message, columns ...string) {
		if value := k.number(columns...); !math.IsNaN(value) {
			facts = append(facts, d.Language.Say(say(value)))
		}
	}
	if k.broken {
		facts = append(facts, d.Language.Sayf("Broken link"))
	}
	add(func(v float64) text.Message { return text.New("SF%s", text.Number(v)) }, "sf")
	add(func(v float64) text.Message { return text.New("%s dBm", text.Number(v)) }, "tx_dbm")
	add(func(v float64) text.Message { return text.New("margin %.1f dB", v) }, "worst_spare_db", "margin_db")
	add(func(v float64) text.Message { return text.New("range to spare %.1f m", v) }, "worst_spare_m")
	add(func(v float64) text.Message { return text.New("clearance %.1f m", v) }, "worst_clearance_m")
	return inTwoLines(facts)
}
