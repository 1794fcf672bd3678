package meterplan

import (
	"math"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"

	"alcance/app/internal/surroundings"
	"alcance/app/planner"
	"alcance/data/report"
	"alcance/data/vector"
	"alcance/geo"
	"alcance/internal/eui"
	"alcance/text"
)

const meterKind = "meter"

func (t *town) layers(o outcome) []*report.Layer {
	return []*report.Layer{t.meterLayer(o), t.gatewayLayer(o)}
}

func (t *town) meterLayer(o outcome) *report.Layer {
	l := &vector.Layer{Name: meterKind, Shape: vector.Points, Features: t.points.Features}
	l.Columns = []*vector.Column{{Name: "id", Type: vector.Text, Texts: t.points.IDs}}
	gateway := l.AddColumn("gateway", vector.Text)
	sf := l.AddColumn("sf", vector.Integer)
	power := l.AddColumn("tx_dbm", vector.Integer)
	margin := l.AddColumn("margin_db", vector.Real)
	delivery := l.AddColumn("delivery", vector.Real)
	battery := l.AddColumn("battery_years", vector.Real)
	rate := l.AddColumn("data_rate", vector.Integer)
	index := l.AddColumn("tx_power_index", vector.Integer)
	life, region := t.batteryYears(), t.settings.Region
	for i, m := range o.Meters {
		// Rounding down keeps a meter that just misses the target from seeming to meet it.
		margin.Numbers[i], delivery.Numbers[i] = planner.Round(m.MarginDB, 2), math.Floor(m.Delivery*1e6)/1e6
		if m.SF == 0 {
			continue
		}
		gateway.Texts[i], sf.Numbers[i], power.Numbers[i] = t.gateways[m.Gateway].id, float64(m.SF), m.PowerDBm
		battery.Numbers[i], rate.Numbers[i] = life(m.Choice), float64(region.DataRate(m.SF))
		if k, ok := region.IndexOf(m.PowerDBm, t.meterDBi); ok {
			index.Numbers[i] = float64(k)
		}
	}
	if t.euis != nil {
		l.Columns = append(l.Columns, &vector.Column{Name: eui.Column, Type: vector.Text, Texts: t.euis})
	}
	t.addShortfalls(l, o)
	t.addLinkColumns(l, o)
	if o.simulated != nil {
		simulated := l.AddColumn("simulated_delivery", vector.Real)
		for i, share := range o.simulated.Delivered {
			simulated.Numbers[i] = planner.Round(share, 4)
		}
	}
	if approximate := t.points.Layer.Column("approximate"); approximate != nil {
		l.Columns = append(l.Columns, approximate)
	}
	return &report.Layer{Layer: l, Title: text.New("Meters"), Sites: true, Crowd: true, Themes: t.meterThemes()}
}

// addShortfalls adds why each meter misses the target, if any does.
func (t *town) addShortfalls(l *vector.Layer, o outcome) {
	if o.AtTarget == len(o.Meters) {
		return
	}
	why := l.AddColumn("shortfall", vector.Text)
	for i, m := range o.Meters {
		switch {
		case m.SF == 0:
			why.Texts[i] = "reach"
		case !m.Heard():
			why.Texts[i] = "signal"
		case m.Delivery < t.target:
			why.Texts[i] = "traffic"
		}
	}
}

// addLinkColumns adds what each meter's link was judged by, and what was found.
func (t *town) addLinkColumns(l *vector.Layer, o outcome) {
	distance := l.AddColumn("distance_m", vector.Real)
	loss, height := l.AddColumn("loss_db", vector.Real), l.AddColumn("height_m", vector.Real)
	environment := l.AddColumn(surroundings.Name, vector.Text)
	const cellM = 1000
	gateways := make([]orb.Point, len(t.Gateways))
	for g := range gateways {
		gateways[g] = t.Gateways[g].At
	}
	index := geo.NewIndex(gateways, cellM)
	for i, m := range o.Meters {
		loss.Numbers[i], height.Numbers[i] = planner.Round(m.LossDB, 2), t.Meters[i].HeightM
		gateway := m.Gateway
		if m.SF == 0 { // with no setting, it is measured to the nearest; the engine plans for no fewer than one
			gateway, _ = index.Nearest(t.Meters[i].At)
		}
		distance.Numbers[i] = math.Round(planar.Distance(t.Meters[i].At, gateways[gateway]))
		environment.Texts[i] = surroundings.Key(t.Meters[i].Environment)
	}
	if t.Path.Fit == nil {
		return
	}
	chance := l.AddColumn("chance", vector.Real)
	for i, m := range o.Meters {
		if m.Heard() {
			chance.Numbers[i] = planner.Round(m.Chance, 4)
		}
	}
}

func (t *town) meterThemes() []report.Theme {
	const size = 6
	unreachable := report.Class{Label: text.New("Out of reach"), Colour: report.Vermillion, Symbol: report.Cross, Size: 8}
	steps := func(title text.Message, column string, limits []float64,
		label func(limit float64) text.Message) report.Theme {
		theme := report.Theme{Title: title, Column: column}
		for i, limit := range limits {
			theme.Classes = append(theme.Classes, report.Class{
				Label: label(limit), Below: new(min(limit, math.MaxFloat32)),
				Colour: report.RampAt(float64(i) / float64(max(len(limits)-1, 1))), Symbol: report.Dot, Size: size,
			})
		}
		theme.Classes = append(theme.Classes, unreachable)
		return theme
	}
	under := func(format func(float64) text.Message, last float64) func(float64) text.Message {
		return func(limit float64) text.Message {
			if math.IsInf(limit, 1) {
				return text.New("%s or more", format(last))
			}
			return text.New("under %s", format(limit))
		}
	}
	target := max(t.target, 0.5)
	percent := func(share float64) text.Message { return text.New("%s%%", text.Number(planner.Round(100*share, 2))) }
	years := func(y float64) text.Message { return text.New("%.0f years", y) }
	return []report.Theme{
		steps(text.New("Spreading factor"), "sf", []float64{8, 9, 10, 11, 12, 13},
			func(limit float64) text.Message { return text.New("SF%.0f", limit-1) }),
		steps(text.New("Power"), "tx_dbm", []float64{5, 8, 11, 14, math.Inf(1)},
			under(func(dbm float64) text.Message { return text.New("%.0f dBm", dbm) }, 14)),
		steps(text.New("Delivery"), "delivery", []float64{target / 2, target * 0.9, target, (1 + target) / 2, math.Inf(1)},
			under(percent, (1+target)/2)),
		steps(text.New("Battery life"), "battery_years", []float64{2, 4, 6, 8, math.Inf(1)}, under(years, 8)),
	}
}
