package locate

import (
	"context"
	"slices"

	"alcance/engine"
)

// An Aim says how layouts are valued: the meters served, less their energy at WorthMJ for a meter.
type Aim struct {
	WorthMJ float64
	// Fill is the share of each SF's capacity that is counted on, since other SFs and other gateways' meters take some.
	Fill float64
	// MovesUp counts on meters taking a higher SF when theirs is full.
	MovesUp bool
}

// A Layout is open sites, with the estimate of what they serve.
type Layout struct {
	*Town
	Aim
	gateways []*gateway
	bySite   map[int]*gateway
	// links holds each cell's links to open sites, the best first.
	links         [][]link
	served, value float64
	// touched lists the gateways whose pending load differs from their load.
	touched []*gateway
}

type gateway struct {
	site          int
	column        []entry
	load, pending load
	served, value float64
	touched       bool
}

type link struct {
	to       *gateway
	neededDB float32
}

// Layout opens the fixed sites and some more.
func (t *Town) Layout(aim Aim, sites []int) *Layout {
	l := &Layout{Town: t, Aim: aim, bySite: map[int]*gateway{}, links: make([][]link, len(t.cells))}
	for site := range t.Fixed {
		l.open(site)
	}
	l.restore(sites)
	return l
}

// Open returns the open sites, rising.
func (l *Layout) Open() []int {
	sites := make([]int, len(l.gateways))
	for k, g := range l.gateways {
		sites[k] = g.site
	}
	slices.Sort(sites)
	return sites
}

// Value returns what the search maximises.
func (l *Layout) Value() float64 { return l.value }

// restore leaves open just the fixed sites and these, which are rising.
func (l *Layout) restore(sites []int) {
	for _, site := range l.Open()[l.Fixed:] {
		if _, stays := slices.BinarySearch(sites, site); !stays {
			l.close(site)
		}
	}
	for _, site := range sites {
		if l.bySite[site] == nil {
			l.open(site)
		}
	}
}

// pendingOf returns a gateway's load under the change being worked out.
func (l *Layout) pendingOf(g *gateway) *load {
	if !g.touched {
		g.touched, g.pending, l.touched = true, g.load, append(l.touched, g)
	}
	return &g.pending
}

// count adds to the pending loads so many meters that have a best link and others, or takes them away.
func (l *Layout) count(best link, others []link, weight float64) {
	s := l.settingFor(best.neededDB)
	if s == nil {
		return
	}
	own, airtimeS := l.pendingOf(best.to), weight*l.AirtimeS[s.SF]
	own.own[s.SF] += weight
	own.energyMJ += weight * s.EnergyMJ
	own.heardS += airtimeS
	if s.DrownsS != nil {
		for sf, overlapS := range s.DrownsS {
			own.drownedS[sf] += weight * overlapS
		}
	}
	for _, other := range others {
		if other.neededDB <= s.HeardDB {
			l.pendingOf(other.to).heardS += airtimeS
		}
	}
}

// overhear adds to the pending load of a gateway the meters that another serves, if it hears them.
func (l *Layout) overhear(best, other link, weight float64) {
	if s := l.settingFor(best.neededDB); s != nil && other.neededDB <= s.HeardDB {
		l.pendingOf(other.to).heardS += weight * l.AirtimeS[s.SF]
	}
}

// settle returns what the pending change gains, and keeps or drops it.
func (l *Layout) settle(keep bool) (gain float64) {
	for _, g := range l.touched {
		served, energyMJ := l.serve(&g.pending, l.Aim)
		value := served - energyMJ/l.WorthMJ
		gain, g.touched = gain+value-g.value, false
		if keep {
			l.served, l.value = l.served+served-g.served, l.value+value-g.value
			g.load, g.served, g.value = g.pending, served, value
		}
	}
	l.touched = l.touched[:0]
	return gain
}

// enter works out the pending loads with one more gateway.
func (l *Layout) enter(g *gateway) {
	for _, e := range g.column {
		links, weight, added := l.links[e.cell], l.cells[e.cell].weight, link{g, e.neededDB}
		switch {
		case len(links) == 0:
			l.count(added, nil, weight)
		case e.neededDB < links[0].neededDB:
			l.count(links[0], links[1:], -weight)
			l.count(added, links, weight)
		default:
			l.overhear(links[0], added, weight)
		}
	}
}

// gain returns what opening a site would add to the value.
func (l *Layout) gain(site int) float64 {
	l.enter(&gateway{column: l.column(site)})
	return l.settle(false)
}

func (l *Layout) open(site int) {
	g := &gateway{site: site, column: l.column(site)}
	l.enter(g)
	l.settle(true)
	for _, e := range g.column {
		links := l.links[e.cell]
		at := 0
		for at < len(links) && links[at].neededDB <= e.neededDB {
			at++
		}
		l.links[e.cell] = slices.Insert(links, at, link{g, e.neededDB})
	}
	l.gateways, l.bySite[site] = append(l.gateways, g), g
}

// leave works out the pending loads without a gateway.
func (l *Layout) leave(g *gateway) {
	for _, e := range g.column {
		links, weight := l.links[e.cell], l.cells[e.cell].weight
		if links[0].to != g {
			continue
		}
		l.count(links[0], links[1:], -weight)
		if len(links) > 1 {
			l.count(links[1], links[2:], weight)
		}
	}
	*l.pendingOf(g) = load{}
}

// loss returns what closing a site would take from the value.
func (l *Layout) loss(site int) float64 {
	l.leave(l.bySite[site])
	return -l.settle(false)
}

// close closes a site, and returns the open ones whose load that changes.
func (l *Layout) close(site int) (neighbours []int) {
	g := l.bySite[site]
	l.leave(g)
	for _, other := range l.touched {
		if other != g && other.pending.own != other.load.own {
			neighbours = append(neighbours, other.site)
		}
	}
	l.settle(true)
	for _, e := range g.column {
		l.links[e.cell] = slices.DeleteFunc(l.links[e.cell], func(k link) bool { return k.to == g })
	}
	l.gateways = slices.DeleteFunc(l.gateways, func(other *gateway) bool { return other == g })
	delete(l.bySite, site)
	return neighbours
}

// Misjudged returns the meters that no open site serves, although their cells are served. It measures real links, the
// best of the cell's first.
func (l *Layout) Misjudged(ctx context.Context) (meters []int) {
	wrong := make([]bool, len(l.Meters))
	_ = engine.Parallel(ctx, len(l.Meters), func() func(int) { // a stop leaves the rest unchecked
		gauge := l.Path.Gauge()
		return func(i int) {
			links := l.links[l.cellOf[i]]
			serves := func(k link) bool { return gauge.NeededDB(l.Meters[i], l.Sites[k.to.site]) <= l.BudgetDB }
			wrong[i] = len(links) > 0 && l.settingFor(links[0].neededDB) != nil && !slices.ContainsFunc(links, serves)
		}
	})
	for i := range wrong {
		if wrong[i] {
			meters = append(meters, i)
		}
	}
	return meters
}
