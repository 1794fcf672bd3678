package meterplan

import (
	"slices"

	"alcance/app/internal/surroundings"
	"alcance/app/planner"
	"alcance/app/scene"
	"alcance/app/setting"
	"alcance/data/report"
	"alcance/data/vector"
	"alcance/engine/radio"
	"alcance/text"
)

const gatewayKind = "gateway"

func (t *town) gatewayLayer(o outcome) *report.Layer {
	l := &vector.Layer{Name: gatewayKind, Shape: vector.Points}
	id := l.AddColumn("id", vector.Text)
	pole := l.AddColumn("pole", vector.Text)
	height := l.AddColumn("height_m", vector.Real)
	poleHeight, mast := l.AddColumn("pole_height_m", vector.Real), l.AddColumn("mast_m", vector.Real)
	count := l.AddColumn("meters", vector.Integer)
	met := l.AddColumn("at_target", vector.Integer)
	load := l.AddColumn("channel_load", vector.Real)
	installed := l.AddColumn("installed", vector.Boolean)
	pinned := l.AddColumn(scene.PinnedColumn, vector.Boolean)
	environment, offset := l.AddColumn(surroundings.Name, vector.Text), l.AddColumn("offset_db", vector.Real)
	for i, served := range t.loads(o) {
		g := t.gateways[i]
		l.Add(vector.Geometry{{g.at}})
		id.Texts[i], pole.Texts[i], height.Numbers[i] = g.id, g.pole, t.Gateways[i].HeightM
		if g.poleM > 0 {
			poleHeight.Numbers[i], mast.Numbers[i] = g.poleM, t.mastM(i)
		}
		count.Numbers[i], met.Numbers[i] = served.meters, served.atTarget
		load.Numbers[i] = planner.Round(served.airtimeS/t.periodS/t.channels, 4)
		installed.SetBool(i, !g.isNew())
		pinned.SetBool(i, g.pinned)
		environment.Texts[i], offset.Numbers[i] = surroundings.Key(t.Gateways[i].Environment), t.Gateways[i].OffsetDB
	}
	return &report.Layer{
		Layer: l, Title: text.New("Gateways"), Sites: true, Movable: true,
		Themes: report.Plain(report.Class{
			Label: text.New("Gateway"), Colour: report.Orange, Symbol: report.Triangle, Size: 17,
		}),
	}
}

// A load is what a gateway serves. airtimeS is of one packet from each meter.
type load struct{ meters, atTarget, airtimeS float64 }

func (t *town) loads(o outcome) []load {
	loads := make([]load, len(t.gateways))
	var airtimeS [radio.SFs]float64
	for k := range airtimeS {
		airtimeS[k] = t.settings.AirtimeS(radio.MinSF + k)
	}
	for _, m := range o.Meters {
		if m.SF == 0 {
			continue
		}
		l := &loads[m.Gateway]
		l.meters++
		l.airtimeS += airtimeS[m.SF-radio.MinSF]
		if m.Heard() && m.Delivery >= t.target {
			l.atTarget++
		}
	}
	return loads
}

// mastM returns how far a gateway stands above its pole, or 0 if the pole's height is unknown.
func (t *town) mastM(i int) float64 {
	if t.gateways[i].poleM == 0 {
		return 0
	}
	return planner.Round(max(0, t.Gateways[i].HeightM-t.gateways[i].poleM), 2)
}

// mastsM returns the lengths of the masts needed.
func (t *town) mastsM() (lengthsM []float64) {
	for i := range t.gateways {
		if lengthM := t.mastM(i); lengthM > 0 {
			lengthsM = append(lengthsM, lengthM)
		}
	}
	return lengthsM
}

// materials returns the bill: the new gateways or, if none were to be placed, all, and the masts.
func (t *town) materials() []report.Material {
	bill := []report.Material{{Item: text.New("Gateway"), Count: len(t.gateways), UnitPrice: setting.Or(t.price, 0)}}
	bought := len(slices.DeleteFunc(slices.Clone(t.gateways), func(g gateway) bool { return !g.isNew() }))
	if bought < len(t.gateways) && (bought > 0 || t.place != "") {
		bill[0].Item, bill[0].Count = text.New("New gateway"), bought
	}
	if masts := len(t.mastsM()); masts > 0 {
		bill = append(bill, report.Material{Item: text.New("Mast"), Count: masts, UnitPrice: setting.Or(t.mastPrice, 0)})
	}
	return bill
}

func (t *town) describeMasts(add func(text.Message)) {
	if lengthsM := t.mastsM(); lengthsM != nil {
		add(text.New("Masts, for poles lower than the planned height: %d, adding up to %s m to a pole.",
			len(lengthsM), text.Number(slices.Max(lengthsM))))
	}
}

// mastWarnings names the new gateways whose masts cannot be counted, where the poles' heights are known in general.
func (t *town) mastWarnings() []text.Message {
	unknown := t.offKnownPoles()
	if unknown == nil || t.poles == nil || t.poles.heightsM == nil {
		return nil
	}
	var ids []string
	for _, g := range t.gateways {
		ids = append(ids, g.id)
	}
	return []text.Message{text.New("gateways on no pole of known height, which may need masts that the bill lacks: %d (%s)",
		len(unknown), planner.Named(ids, unknown))}
}

// offKnownPoles returns the new gateways that stand on no pole of known height.
func (t *town) offKnownPoles() []int {
	return planner.RowsWhere(len(t.gateways), func(i int) bool { return t.gateways[i].isNew() && t.gateways[i].poleM == 0 })
}
