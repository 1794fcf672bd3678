package meterplan

import (
	"context"
	"fmt"
	"math"
	"slices"
	"strings"

	"alcance/app/internal/surroundings"
	"alcance/app/planner"
	"alcance/app/scene"
	"alcance/app/setting"
	"alcance/data/source"
	"alcance/data/vector"
	"alcance/engine/meters"
	"alcance/engine/radio"
	"alcance/geo"
	"alcance/internal/clock"
	"alcance/text"
)

// poles is where gateways may go.
type poles struct {
	planner.Points
	// ends holds a gateway as it would stand on each, and heightsM, if any are given, the poles' own heights.
	ends     []radio.End
	heightsM []float64
}

// readPoles reads the scene's poles, once.
func (t *town) readPoles(s *scene.Scene) (err error) {
	if t.poles != nil {
		return nil
	}
	p := &poles{Points: planner.NewPoints(t.onGround(s.Merged(scene.Poles)), scene.Poles, t.frame, &planner.Notes{})}
	p.heightsM = t.poleHeightsM(p.Points)
	if p.ends, err = surroundings.Ends(p.Points, t.gatewayM, &t.notes); err != nil {
		return err
	}
	for i, heightM := range p.heightsM {
		if t.poleHeights && !math.IsNaN(heightM) {
			p.ends[i].HeightM = heightM
		}
	}
	t.poles = p
	return nil
}

// poleHeightsM returns the poles' own heights, with NaN for one that is unknown, or nil if they have no such column.
func (t *town) poleHeightsM(poles planner.Points) []float64 {
	const tallestM = 150
	column := poles.Layer.Column(vector.PoleHeightColumns()...)
	if column == nil {
		return nil
	}
	heightsM := column.HeightsM(1)
	var unfit source.Listing
	for row, heightM := range heightsM {
		if fits := heightM >= planner.LowestAntennaM && heightM <= tallestM; !fits && !column.IsNull(row) {
			heightsM[row] = math.NaN()
			unfit.Add(func() text.Message { return poles.Cell(column, row) })
		}
	}
	if unfit.Count > 0 {
		t.notes.Add(text.New("%s: poles whose %s cannot be used, and counts as unknown: %d (%s)",
			poles.Name, column.Name, unfit.Count, unfit.Message()))
	}
	return heightsM
}

// candidates returns the ends that gateways may be placed at: on the scene's poles or, if it has none, at meters.
func (t *town) candidates(s *scene.Scene) ([]radio.End, error) {
	if err := t.readPoles(s); err != nil {
		return nil, err
	}
	if t.poles.Len() == 0 {
		t.poles.ends = meters.Poles(t.Meters, t.gatewayM)
		t.notes.Add(text.New("no poles were given, so gateways are placed where meters are"))
	}
	return t.poles.ends, nil
}

// mount gives a gateway a pole's name and height.
func (p *poles) mount(g *gateway, pole int) {
	g.pole = p.IDs[pole]
	if p.heightsM != nil && p.heightsM[pole] > 0 {
		g.poleM = p.heightsM[pole]
	}
}

// findPoles gives each new gateway, which may have been moved by hand, the pole that it stands on or none.
func (t *town) findPoles(s *scene.Scene) error {
	const onPoleM, cellM = 0.5, 100
	if !slices.ContainsFunc(t.gateways, gateway.isNew) {
		return nil
	}
	if err := t.readPoles(s); err != nil {
		return err
	}
	index := geo.NewIndex(t.poles.At, cellM)
	for i := range t.gateways {
		g := &t.gateways[i]
		if !g.isNew() {
			continue
		}
		near := index.Within(nil, t.Gateways[i].At, onPoleM)
		if len(near) == 0 {
			g.pole = ""
			continue
		}
		named := slices.IndexFunc(near, func(pole int32) bool { return t.poles.IDs[pole] == g.pole })
		pole := int(near[max(named, 0)])
		t.poles.mount(g, pole)
		t.Gateways[i] = t.poles.ends[pole]
	}
	return nil
}

// addOnPoles adds a gateway on each of some candidates.
func (t *town) addOnPoles(chosen []int) {
	t.Gateways, t.gateways = slices.Clone(t.Gateways), slices.Clone(t.gateways)
	for _, k := range chosen {
		g := gateway{id: t.freeID(), at: vector.At(t.frame.ToLonLat(t.poles.ends[k].At))}
		if t.poles.Len() > 0 {
			g.at = vector.At(t.poles.Features[k][0][0].LonLat())
			t.poles.mount(&g, k)
		}
		t.Gateways, t.gateways = append(t.Gateways, t.poles.ends[k]), append(t.gateways, g)
	}
}

// cover adds gateways so as to cover the meters, whatever they then deliver.
func (t *town) cover(ctx context.Context, s *scene.Scene, progress func(planner.Progress)) error {
	candidates, err := t.candidates(s)
	if err != nil {
		return err
	}
	count, _ := parsePlace(t.place)
	placing := meters.Placing{Poles: candidates, Count: count, RangeM: setting.Or(t.rangeM, 0), Need: int(t.need)}
	settings := t.settings
	settings.Method = t.methods()[0]
	t.placement, err = meters.Place(ctx, t.Problem, settings, placing,
		func(stage text.Message) { announce(progress, stage) })
	if err != nil {
		return err
	}
	t.placementStopped = clock.Stopped(ctx)
	t.notes.Add(t.placement.Warnings...)
	if count == 0 && t.share < 1 {
		t.notes.Add(text.New("the share of meters to serve is not used: with a range, several gateways for each meter " +
			"or a published method, gateways are placed to cover all"))
	}
	t.addOnPoles(t.placement.Poles)
	t.noteUncovered(placing.Need)
	return nil
}

// noteUncovered names the meters that the placement leaves with fewer gateways than they need.
func (t *town) noteUncovered(need int) {
	short := t.placement.Short
	named := planner.Named(t.points.IDs, short)
	switch {
	case len(short) == 0:
	case need > 1:
		t.notes.Add(text.New("meters that fewer than %d of the gateways cover: %d (%s)", need, len(short), named))
	case setting.IsSet(t.rangeM): // with no range they are the unreachable ones
		t.notes.Add(text.New("meters that no gateway covers: %d (%s)", len(short), named))
	}
}

// onGround returns the features of a layer of points, which may be nil, without those off the DEM.
func (t *town) onGround(l *vector.Layer) *vector.Layer {
	if l == nil || t.Path.Ground == nil {
		return l
	}
	at := l.LocalPoints(t.frame)
	return l.Where(func(row int) bool { return !math.IsNaN(t.Path.Ground.Height(at[row])) })
}

// freeID returns an id for a new gateway. It is none that a calibration knows, whose offset a recheck would give it.
func (t *town) freeID() string {
	for n := len(t.gateways) + 1; ; n++ {
		id := fmt.Sprint("G", n)
		inUse := slices.ContainsFunc(t.gateways, func(g gateway) bool { return strings.EqualFold(g.id, id) })
		surveyed := t.link.Offset([]radio.End{t.Meters[0]}, []string{id})
		if !inUse && !surveyed {
			return id
		}
	}
}
