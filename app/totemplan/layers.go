package totemplan

import (
	"math"
	"slices"

	"alcance/app/planner"
	"alcance/data/report"
	"alcance/data/vector"
	"alcance/engine/totems"
	"alcance/geo"
	"alcance/terrain"
	"alcance/text"
)

// TotemKind is the kind of the report's totems.
const TotemKind = "totem"

// The kinds of the report's other features.
const gapKind, linkKind, breakKind, pointKind = "gap", "link", "break", "point"

func (site *Site) layers(n network) []*report.Layer {
	result := n.Result
	layers := []*report.Layer{site.gapLayer(result), site.linkLayer(n)}
	if len(n.breaks) > 0 {
		layers = append(layers, site.breakLayer(n))
	}
	layers = append(layers, site.totemLayer(n))
	if len(site.Problem.Points) > 0 {
		layers = append(layers, site.pointLayer(result))
	}
	return layers
}

func (site *Site) line(points ...geo.Point3) vector.Geometry {
	part := make([]vector.Position, len(points))
	for i, p := range points {
		part[i] = vector.PositionOf(site.Frame, p)
	}
	return vector.Geometry{part}
}

func (site *Site) totemLayer(n network) *report.Layer {
	result := n.Result
	l := &vector.Layer{Name: TotemKind, Shape: vector.Points}
	id, gateway, parent := l.AddColumn("id", vector.Text), l.AddColumn("gateway", vector.Boolean), l.AddColumn("parent", vector.Text)
	hops, km, offset := l.AddColumn("hops", vector.Integer), l.AddColumn("trail_km", vector.Real), l.AddColumn("offset_m", vector.Real)
	height, guessed := l.AddColumn("ground_m", vector.Real), l.AddColumn("ground_interpolated", vector.Boolean)
	installed, role := l.AddColumn("installed", vector.Boolean), l.AddColumn("role", vector.Text)
	antenna := l.AddColumn("height_m", vector.Real)
	trail := geo.NewTrailIndex(site.Problem.Trail)
	for i, t := range result.Totems {
		l.Add(site.line(t.Point3))
		nearest, offsetM := trail.Nearest(t.XY())
		id.Texts[i], hops.Numbers[i], role.Texts[i] = t.ID, float64(result.Hops[i]), "relay"
		km.Numbers[i], offset.Numbers[i], height.Numbers[i] = planner.Round(nearest.AlongM/1000, 3), planner.Round(offsetM, 1), planner.Round(t.Z, 2)
		antenna.Numbers[i] = site.Settings.AntennaM
		gateway.SetBool(i, t.Gateway)
		installed.SetBool(i, t.Installed)
		guessed.SetBool(i, site.Problem.Ground != nil && site.Problem.Ground.Source(t.XY()) != terrain.Measured)
		if t.Gateway {
			role.Texts[i] = "gateway"
		}
		if p := result.Parents[i]; p >= 0 {
			parent.Texts[i] = result.Totems[p].ID
		}
	}
	none := totems.Room{SpareM: math.NaN(), SpareDB: math.NaN(), ClearanceM: math.NaN()}
	toParent := slices.Repeat([]totems.Room{none}, l.Len())
	for _, link := range n.links {
		if result.Parents[link.From] == link.To {
			toParent[link.From] = link.Planned
		}
	}
	addRoom(l, "link_", toParent)
	classes := totemClasses()
	if site.Settings.Network != totems.Neighbours && len(result.Stranded) > 0 {
		for _, i := range result.Stranded {
			role.Texts[i] = "stranded"
		}
		classes = append([]report.Class{{Label: text.New("Totem with no way out"), Is: "stranded", Colour: report.Vermillion, Symbol: report.Cross, Size: 11}}, classes...)
	}
	return &report.Layer{Layer: l, Title: text.New("Totems"), Sites: true, Movable: true, Themes: []report.Theme{{Column: "role", Classes: classes}}}
}

// totemClasses returns the looks of a gateway and of any other totem.
func totemClasses() []report.Class {
	return []report.Class{
		{Label: text.New("Gateway"), Is: "gateway", Colour: report.Orange, Symbol: report.Triangle, Size: 17},
		{Label: text.New("Totem"), Colour: report.Blue, Symbol: report.Circle, Size: 8},
	}
}

func (site *Site) gapLayer(result *totems.Result) *report.Layer {
	l := &vector.Layer{Name: gapKind, Shape: vector.Lines}
	from, to, length := l.AddColumn("from_km", vector.Real), l.AddColumn("to_km", vector.Real), l.AddColumn("length_m", vector.Real)
	for _, gap := range result.Gaps {
		row := l.Add(site.line(gap.Line...))
		from.Numbers[row], to.Numbers[row] = planner.Round(gap.FromM/1000, 4), planner.Round(gap.ToM/1000, 4)
		length.Numbers[row] = planner.Round(gap.ToM-gap.FromM, 1)
	}
	return &report.Layer{Layer: l, Title: text.New("Gaps"), Themes: report.Plain(report.Class{Label: text.New("Gap"), Colour: report.Vermillion, Size: 6})}
}

func (site *Site) pointLayer(result *totems.Result) *report.Layer {
	l := &vector.Layer{Name: pointKind, Shape: vector.Points}
	id, covered := l.AddColumn("id", vector.Text), l.AddColumn("covered", vector.Boolean)
	onGround := site.Problem.OnGround()
	for i, point := range site.Problem.Points {
		l.Add(site.line(onGround(point.At)))
		id.Texts[i] = point.ID
		covered.SetBool(i, result.PointsCovered[i])
	}
	return &report.Layer{Layer: l, Title: text.New("Points of interest"), Themes: []report.Theme{{Column: "covered", Classes: []report.Class{
		{Label: text.New("Point covered"), Is: "true", Colour: report.Green, Symbol: report.Diamond, Size: 12},
		{Label: text.New("Point not covered"), Colour: report.Vermillion, Symbol: report.Cross, Size: 12},
	}}}}
}
