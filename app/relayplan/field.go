package relayplan

import (
	"cmp"
	"context"
	"slices"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"

	"alcance/app/internal/surroundings"
	"alcance/app/link"
	"alcance/app/planner"
	"alcance/app/scene"
	"alcance/data/source"
	"alcance/data/vector"
	"alcance/engine/radio"
	"alcance/engine/relays"
	"alcance/geo"
	"alcance/text"
)

// A field is a scene made ready for the engine. ids and positions go with Problem.Nodes.
type field struct {
	*job
	relays.Problem
	engineSettings relays.Settings
	frame          geo.Frame
	notes          planner.Notes
	tally          source.Tally
	ids, sources   []string
	positions      []vector.Position
	unlinked       []unlinked
}

// An unlinked point is one that a partial plan leaves out.
type unlinked struct {
	ID       string  `json:"id"`
	LackDB   float64 `json:"lack_db"`
	position vector.Position
}

func (j *job) field(ctx context.Context, s *scene.Scene) (*field, error) {
	f := &field{job: j, Problem: relays.Problem{Gateway: -1}}
	var model radio.Model
	f.engineSettings, model = j.settings()
	var err error
	f.frame, err = vector.FrameFor(s.Features(scene.Nodes, scene.Gateways)...)
	if err != nil {
		return nil, err
	}
	layer, err := planner.Within(s.Merged(scene.Nodes), s, f.frame)
	if err != nil {
		return nil, err
	}
	f.tally = planner.TallyOf(s, scene.Nodes, layer.Len())
	points := planner.NewPoints(layer, scene.Nodes, f.frame, &f.notes)
	if err := f.addNodes(points); err != nil {
		return nil, err
	}
	f.noteAssumptions(points.Layer)
	if err := f.chooseGateway(s.Merged(scene.Gateways)); err != nil {
		return nil, err
	}
	place := link.Place{Scene: s, Frame: f.frame, IDs: f.ids}
	for _, node := range f.Nodes {
		place.Points = append(place.Points, node.At)
	}
	path, err := j.link.PathContext(ctx, model, place, &f.notes)
	if err != nil {
		return nil, err
	}
	path.WarnIfLevel(&f.notes)
	f.Path, f.sources, f.engineSettings.MarginDB = path.Path, path.Sources(), j.link.Margin(0, false, &f.notes)
	f.settleBudget()
	return f, cmp.Or(f.addEnvironments(s.Merged(scene.Environments)), f.forbidRepeating(points))
}

// settleBudget fills in a blank link budget. A fit's chances are of real receivers, so with one it is the shared budget.
func (f *field) settleBudget() {
	usual := papersBudget
	if f.Path.Fit != nil {
		usual = sharedBudget
	}
	f.budget = cmp.Or(f.budget, usual)
	f.engineSettings.SharedBudget = f.budget == sharedBudget
}

// noteAssumptions says what the plan takes for granted.
func (f *field) noteAssumptions(l *vector.Layer) {
	if l.Column(vector.HeightColumns()...) == nil {
		f.notes.Add(text.New("%s has no column of heights, so every antenna is taken to be %s m up (--height)",
			l.Name, text.Number(f.heightM)))
	}
	if l.Column(payloadColumns...) == nil {
		f.notes.Add(text.New("%s has no column of payloads, so every point is taken to send %s bytes (--payload)",
			l.Name, text.Number(f.payload)))
	}
	if f.region != "" {
		f.notes.Add(text.New("the limits of %s on payload, dwell time and duty cycle are not applied to this plan", f.region))
	}
}

var payloadColumns = []string{"payload_bytes", "payload", "bytes", "carga_bytes", "carga", "carga_util", "carga_util_bytes"}

func (f *field) addNodes(points planner.Points) error {
	ends, err := points.Ends(f.heightM, &f.notes)
	if err != nil {
		return err
	}
	payloads := slices.Repeat([]float64{f.payload}, points.Len())
	if c := points.Layer.Column(payloadColumns...); c != nil {
		fits := func(bytes float64) bool { return bytes >= 1 && bytes <= maxPayload && bytes == float64(int(bytes)) }
		payloads = points.Usable(c, c.Values(), fits, f.payload, &f.notes)
	}
	environments := surroundings.ReadNoting(points, &f.notes)
	for i, end := range ends {
		end.Environment = environments[i]
		f.Nodes = append(f.Nodes, relays.Node{End: end, PayloadBytes: int(payloads[i])})
		f.ids = append(f.ids, points.IDs[i])
		f.positions = append(f.positions, vector.At(points.Features[i][0][0].LonLat()))
	}
	return nil
}

// chooseGateway fixes the gateway at the point with the id given, or at the one point of a layer, which may be nil.
func (f *field) chooseGateway(l *vector.Layer) error {
	if f.gateway != "" {
		f.Gateway = vector.FindID(f.ids, f.gateway)
		if f.Gateway < 0 {
			return text.New("no point has the id %q", f.gateway)
		}
	}
	if l == nil {
		return nil
	}
	if l.Len() > 1 {
		return text.New("a network with repeaters has one gateway, and %d are given", l.Len())
	}
	points := planner.NewPoints(l, scene.Gateways, f.frame, &f.notes)
	const sameM = 1
	isThere := func(n relays.Node) bool { return planar.Distance(n.At, points.At[0]) < sameM }
	f.Gateway = slices.IndexFunc(f.Nodes, isThere)
	if f.Gateway >= 0 {
		return nil
	}
	f.Gateway = len(f.Nodes)
	err := f.addNodes(points)
	vector.Distinct(f.ids)
	return err
}

// addEnvironments gives each node that states no environment the worst of the areas that it is in, else the model's.
func (f *field) addEnvironments(areas *vector.Layer) error {
	var inside []func(orb.Point) bool
	var ofAreas []radio.Environment
	if areas != nil {
		if surroundings.Column(areas) == nil {
			return text.New("%s: it has no column %q, only %q", areas.Name, surroundings.Name, areas.ColumnNames())
		}
		var err error
		ofAreas, err = surroundings.Read(areas)
		if err != nil {
			return err
		}
		for _, area := range areas.LocalAreas(f.frame) {
			inside = append(inside, geo.Inside([]orb.Polygon{area}))
		}
	}
	unstated := 0
	for i := range f.Nodes {
		node := &f.Nodes[i]
		if node.Environment != 0 {
			continue
		}
		for k := range inside {
			if inside[k](node.At) {
				node.Environment = max(node.Environment, ofAreas[k])
			}
		}
		if node.Environment == 0 {
			node.Environment = f.Path.Environment
			unstated++
		}
	}
	if unstated > 0 && f.Path.Kind == radio.Hata {
		f.notes.Add(text.New("points with no environment, which are taken as %s (--environment): %d",
			surroundings.Label(f.Path.Environment), unstated))
	}
	return nil
}

func (f *field) forbidRepeating(points planner.Points) error {
	if may := points.Layer.Column("may_repeat", "can_repeat", "pode_repetir"); may != nil {
		for row := range points.Features {
			f.Nodes[row].NoRepeat = !may.IsNull(row) && !may.Bool(row)
		}
	}
	for _, id := range f.noRepeat {
		i := vector.FindID(f.ids, id)
		if i < 0 {
			return text.New("no point has the id %q", id)
		}
		f.Nodes[i].NoRepeat = true
	}
	return nil
}
