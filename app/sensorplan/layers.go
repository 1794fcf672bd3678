package sensorplan

import (
	"math"

	"github.com/paulmach/orb"

	"alcance/data/report"
	"alcance/data/vector"
	"alcance/engine/sensors"
	"alcance/text"
)

func symbolOf(radio int) report.Symbol {
	return []report.Symbol{report.Circle, report.Square, report.Diamond}[radio%3]
}

func (f *field) layers(p sensors.Point, covered []bool) []*report.Layer {
	ranges, links, nodes := &vector.Layer{Name: "range", Shape: vector.Areas}, &vector.Layer{Name: "link", Shape: vector.Lines}, &vector.Layer{Name: "sensor", Shape: vector.Points}
	of, ofRadio, from, to := ranges.AddColumn("sensor", vector.Text), ranges.AddColumn("radio", vector.Text), links.AddColumn("from", vector.Text), links.AddColumn("to", vector.Text)
	id, radio, parent := nodes.AddColumn("id", vector.Text), nodes.AddColumn("radio", vector.Text), nodes.AddColumn("parent", vector.Text)
	reach, look := nodes.AddColumn("range_m", vector.Real), nodes.AddColumn("role", vector.Text)
	position := func(n sensors.Node) vector.Position { return vector.At(f.sites.Features[n.Site][0][0].LonLat()) }
	for i, n := range p.Nodes {
		each := f.Radios[n.Radio]
		nodes.Add(vector.Geometry{{position(n)}})
		ranges.Add(f.circle(f.Sites[n.Site], each.RangeM))
		id.Texts[i], radio.Texts[i], reach.Numbers[i], look.Texts[i] = f.sites.IDs[n.Site], each.Name, each.RangeM, "sink"
		of.Texts[i], ofRadio.Texts[i] = id.Texts[i], each.Name
		if n.Parent >= 0 {
			row := links.Add(vector.Geometry{{position(n), position(p.Nodes[n.Parent])}})
			parent.Texts[i], look.Texts[i] = id.Texts[n.Parent], each.Name+" sensor"
			from.Texts[row], to.Texts[row] = id.Texts[i], parent.Texts[i]
		}
	}
	byRadio, byRole := report.Theme{Column: "radio"}, report.Theme{Column: "role", Classes: []report.Class{
		{Label: text.New("Sink"), Is: "sink", Colour: report.Yellow, Symbol: report.Triangle, Size: 18},
	}}
	for k, each := range f.Radios {
		byRadio.Classes = append(byRadio.Classes, report.Class{Label: text.New("Range of %s", each.Name), Is: each.Name, Colour: report.Distinct(k), Size: 1})
		byRole.Classes = append(byRole.Classes, report.Class{Label: text.New("%s", each.Name), Is: each.Name + " sensor", Colour: report.Distinct(k), Symbol: symbolOf(k), Size: 12})
	}
	return []*report.Layer{
		{Layer: ranges, Title: text.New("Ranges"), Themes: []report.Theme{byRadio}},
		f.targetLayer(covered),
		{Layer: links, Title: text.New("Links"), Themes: report.Plain(report.Class{Label: text.New("Link"), Colour: report.Black, Size: 1.5})},
		{Layer: nodes, Title: text.New("Sensors"), Sites: true, Themes: []report.Theme{byRole}},
	}
}

// targetLayer shares the targets' positions and ids with the layers of every other plan.
func (f *field) targetLayer(covered []bool) *report.Layer {
	l := *f.targets
	l.Columns = l.Columns[:1:1]
	column := l.AddColumn("covered", vector.Boolean)
	for row, is := range covered {
		column.SetBool(row, is)
	}
	return &report.Layer{Layer: &l, Title: text.New("Points of interest"), Themes: []report.Theme{{Column: "covered", Classes: []report.Class{
		{Label: text.New("Point covered"), Is: "true", Colour: report.Green, Symbol: report.Dot, Size: 4.5},
		{Label: text.New("Point not covered"), Colour: report.Vermillion, Symbol: report.Cross, Size: 9},
	}}}}
}

func (f *field) circle(centre orb.Point, radiusM float64) vector.Geometry {
	const sides = 48
	ring := make([]vector.Position, sides+1)
	for i := range ring {
		sin, cos := math.Sincos(2 * math.Pi * float64(i%sides) / sides)
		ring[i] = vector.At(f.frame.ToLonLat(orb.Point{centre[0] + radiusM*cos, centre[1] + radiusM*sin}))
	}
	return vector.Geometry{ring}
}
