package workspace

import (
	"context"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/paulmach/orb"

	"alcance/app"
	"alcance/app/coverageplan"
	"alcance/app/link"
	"alcance/app/planner"
	"alcance/app/scene"
	"alcance/app/totemplan"
	"alcance/data/report"
	"alcance/data/vector"
)

// LinkBetween returns the link inspector's settings for two positions, with the radios of the plan on show.
func (s *State) LinkBetween(from, to orb.Point) map[string]string {
	settings := map[string]string{link.HeightsKey: "30; 1.5"}
	if plan := s.Plan(); plan != nil {
		maps.Copy(settings, plan.Link)
	}
	for key, at := range map[string]orb.Point{"from": from, "to": to} {
		settings[key] = strconv.FormatFloat(at[0], 'f', -1, 64) + "," + strconv.FormatFloat(at[1], 'f', -1, 64)
	}
	return settings
}

// LinkOf returns the link inspector's settings for a planned link, or for a device's link onward. It is nil for any
// other feature.
func (s *State) LinkOf(p Pick) map[string]string {
	if s.resultOf(p) == nil || s.Plan().Link == nil {
		return nil
	}
	sender, receiver := p, s.named(p, "to", "parent", "gateway")
	if p.Layer.Shape == vector.Lines {
		sender = s.named(p, "from")
	}
	if sender.Layer == nil || receiver.Layer == nil {
		return nil
	}
	settings := s.LinkBetween(sender.Position(), receiver.Position())
	heights := strings.Split(settings[link.HeightsKey], "; ")
	settings[link.HeightsKey] = sender.value("height_m", heights[0]) + "; " + receiver.value("height_m", heights[1])
	settings[link.PowerKey] = sender.value("tx_dbm", settings[link.PowerKey])
	return settings
}

func (p Pick) value(column, otherwise string) string {
	if c := p.Layer.Column(column); c != nil && !c.IsNull(p.Row) {
		return c.Text(p.Row)
	}
	return otherwise
}

// named returns the plan's site whose id is in the first of some columns that a feature has.
func (s *State) named(p Pick, columns ...string) Pick {
	c := p.Layer.Column(columns...)
	if c == nil || c.IsNull(p.Row) {
		return Pick{}
	}
	for _, l := range slices.Backward(s.Plan().Layers) { // gateways come after meters, which may have the same ids
		if ids := l.Column("id"); ids != nil && l.Sites {
			if row := slices.Index(ids.Texts, c.Text(p.Row)); row >= 0 {
				return Pick{l.Layer, row}
			}
		}
	}
	return Pick{}
}

// Listeners returns the sites of the plan on show that receive from others, or nil.
func (s *State) Listeners() *vector.Layer {
	plan := s.Plan()
	if plan == nil || plan.Link == nil {
		return nil
	}
	for _, l := range plan.Layers {
		if slices.Contains([]string{"gateway", "totem", "node"}, l.Name) && l.Len() > 0 {
			return l.Where(func(row int) bool { return Pick{l.Layer, row}.value("role", "") != "device" })
		}
	}
	return nil
}

// Coverage maps the coverage of the Listeners, with the plan's own radios and model.
func (s *State) Coverage(ctx context.Context, progress func(planner.Progress)) (*report.Report, error) {
	around := s.Scene
	around.Layers = slices.DeleteFunc(slices.Clone(around.Layers), func(l scene.Layer) bool { return l.Role == scene.Gateways })
	around.Layers = append(around.Layers, scene.Layer{Layer: s.Listeners(), Role: scene.Gateways})
	return app.PlannerNamed(coverageplan.Name).Run(ctx, coverageplan.SettingsFor(s.Plan().Link), &around, progress)
}

// UseModel has every planner use a calibrated model, which then sets the law and the fade margin.
func (s *State) UseModel(model string) {
	for _, p := range app.Planners() {
		if p.Name != s.Plan().Planner {
			s.Settings[p.Name] = with(with(with(s.Settings[p.Name], link.CalibrationKey, model), "model", ""), "margin", "")
		}
	}
	totems := totemplan.Planner().Name
	s.Settings[totems] = with(s.Settings[totems], "reach", "budget") // its other kinds of reach use no model
}
