package meterplan

import (
	"context"
	"slices"

	"alcance/app/internal/surroundings"
	"alcance/app/link"
	"alcance/app/planner"
	"alcance/app/scene"
	"alcance/data/source"
	"alcance/data/vector"
	"alcance/engine/meters"
	"alcance/engine/radio"
	"alcance/geo"
	"alcance/text"
)

// A town is a scene made ready for the engine.
type town struct {
	*job
	meters.Problem
	settings meters.Settings
	model    radio.Model // the default
	sources  []string
	frame    geo.Frame
	notes    planner.Notes
	tally    source.Tally

	points planner.Points // the meters
	devices
	// gateways goes with Problem.Gateways.
	gateways []gateway
	poles    *poles // once they are needed
	// placement is set if gateways were placed for cover, and deployment if for delivery.
	placement  *meters.Placement
	deployment *meters.Deployment
	// placementStopped tells that the placement's time ran out.
	placementStopped bool
	network          *meters.Network
}

type gateway struct {
	id, pole string
	at       vector.Position
	// An installed gateway is an input, which stays where it is. If it is pinned too, it has yet to be bought.
	installed, pinned bool
	// poleM is the height of a new gateway's pole, or 0 if that is unknown.
	poleM float64
}

func (g gateway) isNew() bool { return !g.installed || g.pinned }

func (j *job) town(s *scene.Scene) (*town, error) {
	t := &town{job: j}
	t.settings, t.model = j.settle()
	var err error
	if t.frame, err = vector.FrameFor(s.Features(scene.Meters, scene.Gateways)...); err != nil {
		return nil, err
	}
	layer, err := planner.Within(s.Merged(scene.Meters), s, t.frame)
	if err != nil {
		return nil, err
	}
	if layer.Len() > cityMeters {
		paceCollector()
	}
	t.points = planner.NewPoints(layer, scene.Meters, t.frame, &t.notes)
	t.tally = planner.TallyOf(s, scene.Meters, layer.Len())
	if t.Meters, err = surroundings.Ends(t.points, j.meterM, &t.notes); err != nil {
		return nil, err
	}
	if err := t.addDevices(s); err != nil {
		return nil, err
	}
	if slowest := t.settings.SlowestSF(); slowest < radio.MaxSF {
		t.notes.Add(text.New("only SF7 to SF%d are used, because %s", slowest, t.settings.Forbids(slowest+1)))
	}
	return t, t.addGateways(s.Merged(scene.Gateways), true)
}

// addPath settles what a link loses, over the ground under the meters, the gateways and, to place more, around them.
func (t *town) addPath(ctx context.Context, s *scene.Scene, placing bool) error {
	const polesAroundM = 3500
	place := link.Place{Scene: s, Frame: t.frame, Points: slices.Clone(t.points.At), IDs: slices.Clone(t.points.IDs)}
	for i, g := range t.gateways {
		place.Points, place.IDs = append(place.Points, t.Gateways[i].At), append(place.IDs, g.id)
	}
	if placing {
		place.ReachM = polesAroundM
	}
	path, err := t.link.PathContext(ctx, t.model, place, &t.notes)
	if err != nil {
		return err
	}
	t.Path, t.sources = path.Path, path.Sources()
	path.WarnIfLevel(&t.notes)
	if err := t.findPoles(s); err != nil {
		return err
	}
	t.settleEnvironments()
	surveyed := t.link.Offset(t.Gateways, place.IDs[len(t.Meters):])
	t.settings.MarginDB = t.link.Margin(t.settings.MarginDB, surveyed && !placing, &t.notes)
	return nil
}

// addGateways adds the features of a layer, which may be nil.
func (t *town) addGateways(l *vector.Layer, installed bool) error {
	points := planner.NewPoints(l, scene.Gateways, t.frame, &t.notes)
	ends, err := surroundings.Ends(points, t.gatewayM, &t.notes)
	t.Gateways = append(t.Gateways, ends...)
	for i, id := range points.IDs {
		g := gateway{id: id, at: vector.At(points.Features[i][0][0].LonLat()), installed: installed}
		g.pinned = installed && points.Layer.Column(scene.PinnedColumn).Bool(i)
		if pole := points.Layer.Column("pole"); pole != nil {
			g.pole = pole.Text(i)
		}
		t.gateways = append(t.gateways, g)
	}
	return err
}
