package relayplan

import (
	"fmt"

	"github.com/paulmach/orb/planar"

	"alcance/app/planner"
	"alcance/data/report"
	"alcance/data/vector"
	"alcance/engine/radio"
	"alcance/engine/relays"
	"alcance/text"
)

// roleClasses returns the looks of the gateway, a repeater and a device.
func roleClasses() []report.Class {
	return []report.Class{
		{Label: text.New("Gateway"), Is: "gateway", Colour: report.Orange, Symbol: report.Triangle, Size: 18},
		{Label: text.New("Repeater"), Is: "repeater", Colour: report.Purple, Symbol: report.Square, Size: 12},
		{Label: text.New("Device"), Is: "device", Colour: report.Blue, Symbol: report.Circle, Size: 8},
	}
}

// roleOf returns a node's place in roleClasses.
func roleOf(r *relays.Result, i int) int {
	switch {
	case i == r.Gateway:
		return 0
	case r.ScheduleSlots[i] > 0:
		return 1
	}
	return 2
}

func sfColour(sf int) report.Colour { return report.Ramp()[sf-radio.MinSF] }

func (f *field) layers(r *relays.Result) []*report.Layer {
	layers := []*report.Layer{f.linkLayer(r), f.nodeLayer(r)}
	if f.unlinked == nil {
		return layers
	}
	l := &vector.Layer{Name: "unlinked", Shape: vector.Points}
	id, lack := l.AddColumn("id", vector.Text), l.AddColumn("lack_db", vector.Real)
	for i, point := range f.unlinked {
		l.Add(vector.Geometry{{point.position}})
		id.Texts[i], lack.Numbers[i] = point.ID, point.LackDB
	}
	return append(layers, &report.Layer{Layer: l, Title: text.New("Points left out"),
		Themes: report.Plain(report.Class{Label: text.New("Out of reach"), Colour: report.Vermillion, Symbol: report.Cross, Size: 11})})
}

func (f *field) nodeLayer(r *relays.Result) *report.Layer {
	l := &vector.Layer{Name: "node", Shape: vector.Points}
	id, role, parent := l.AddColumn("id", vector.Text), l.AddColumn("role", vector.Text), l.AddColumn("parent", vector.Text)
	sf, bandwidth, coding := l.AddColumn("sf", vector.Integer), l.AddColumn("bw_khz", vector.Integer), l.AddColumn("coding_rate", vector.Text)
	power, first, slots := l.AddColumn("tx_dbm", vector.Integer), l.AddColumn("first_slot", vector.Integer), l.AddColumn("slots", vector.Integer)
	rate, energy, bytes := l.AddColumn("bit_rate", vector.Real), l.AddColumn("energy_j_per_bit", vector.Real), l.AddColumn("bytes_sent", vector.Integer)
	height, schedule, classes := l.AddColumn("height_m", vector.Real), l.AddColumn("schedule_slots", vector.Integer), roleClasses()
	for i, node := range r.Nodes {
		l.Add(vector.Geometry{{f.positions[i]}})
		id.Texts[i], role.Texts[i], height.Numbers[i], schedule.Numbers[i] = f.ids[i], classes[roleOf(r, i)].Is, f.Nodes[i].HeightM, float64(r.ScheduleSlots[i])
		if node.Parent < 0 {
			continue
		}
		parent.Texts[i], sf.Numbers[i], bandwidth.Numbers[i], coding.Texts[i] = f.ids[node.Parent], float64(node.SF), node.BandwidthKHz, fmt.Sprint("4/", 4+node.Coding)
		power.Numbers[i], first.Numbers[i], slots.Numbers[i] = node.PowerDBm, float64(node.FirstSlot), float64(node.Slots)
		rate.Numbers[i], energy.Numbers[i], bytes.Numbers[i] = planner.Round(node.BitRate(), 2), planner.Round(r.EnergyJPerBit[i], 14), float64(r.Bytes[i])
	}
	return &report.Layer{Layer: l, Title: text.New("Nodes"), Sites: true, Themes: []report.Theme{{Column: "role", Classes: classes}}}
}

func (f *field) linkLayer(r *relays.Result) *report.Layer {
	l := &vector.Layer{Name: "link", Shape: vector.Lines}
	from, to, sf := l.AddColumn("from", vector.Text), l.AddColumn("to", vector.Text), l.AddColumn("sf", vector.Integer)
	length, loss := l.AddColumn("length_m", vector.Real), l.AddColumn("loss_db", vector.Real)
	for i, node := range r.Nodes {
		if node.Parent >= 0 {
			row := l.Add(vector.Geometry{{f.positions[i], f.positions[node.Parent]}})
			from.Texts[row], to.Texts[row], sf.Numbers[row] = f.ids[i], f.ids[node.Parent], float64(node.SF)
			length.Numbers[row], loss.Numbers[row] = planner.Round(planar.Distance(f.Nodes[i].At, f.Nodes[node.Parent].At), 1), planner.Round(r.LossDB[i], 2)
		}
	}
	theme := report.Theme{Column: "sf"}
	for sf := radio.MinSF; sf <= radio.MaxSF; sf++ {
		theme.Classes = append(theme.Classes, report.Class{Label: text.New("Link at SF%d", sf), Is: fmt.Sprint(sf), Colour: sfColour(sf), Size: 1.3})
	}
	return &report.Layer{Layer: l, Title: text.New("Links"), Themes: []report.Theme{theme}}
}
