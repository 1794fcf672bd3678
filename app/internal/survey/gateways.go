package survey

import (
	"cmp"
	"encoding/hex"
	"math"
	"strings"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"

	"alcance/app/internal/ident"
	"alcance/app/internal/surroundings"
	"alcance/app/planner"
	"alcance/app/scene"
	"alcance/app/setting"
	"alcance/data/table"
	"alcance/data/vector"
	"alcance/engine/radio"
	"alcance/geo"
	"alcance/text"
)

var euiMarks = strings.NewReplacer("eui-", "", ":", "", "-", "", " ", "")

// idKey is the same for all ways of writing a gateway's id: as ident.Fold has it, and an EUI with or without its marks.
func idKey(id string) string {
	const euiBytes = 8
	id = ident.Fold(id)
	if raw, err := hex.DecodeString(euiMarks.Replace(id)); err == nil && len(raw) == euiBytes {
		return hex.EncodeToString(raw)
	}
	return id
}

// placeGateways gives each row its gateway, from a layer of gateways, which may be nil, or from the row itself.
func (t *Table) placeGateways(l *vector.Layer, frame geo.Frame, heightM float64, notes *planner.Notes) error {
	heights, given := t.heights("gateway-height", heightM, notes), planner.NewPoints(l, scene.Gateways, frame, notes)
	known, err := surroundings.Ends(given, heightM, notes)
	if err != nil {
		return err
	}
	if len(known) == 0 && t.ColumnOf("gateway-lat") == nil {
		return text.New("%s: it does not say where the gateways are: add the columns gw_lon and gw_lat, "+
			"or give them with --gateways", t.Name)
	}
	t.Listed = given.IDs
	rowOf, spelling, euis := map[string]int{}, map[string]string{}, t.Layer.Column("gw_eui", "gateway_eui")
	for k, id := range given.IDs {
		rowOf[idKey(id)] = k
	}
	for k, id := range given.IDs { // ids that differ only in case stay apart
		rowOf[id] = k
	}
	for i := range t.Rows {
		r, id := &t.Rows[i], t.cell("gateway", i)
		key := idKey(id)
		k, listed := rowOf[id]
		if !listed {
			k, listed = rowOf[key]
		}
		if !listed && euis != nil {
			k, listed = rowOf[idKey(euis.Text(i))]
		}
		if listed || len(known) == 1 && t.ColumnOf("gateway") == nil {
			r.Gateway, r.GatewayID = known[k], given.IDs[k]
			continue
		}
		lon, lat := t.degrees("gateway-lon", i, 180), t.degrees("gateway-lat", i, 90)
		r.Gateway = radio.End{At: frame.ToLocal(orb.Point{lon, lat}), HeightM: heights[i]}
		if lon == 0 && lat == 0 {
			r.Gateway.At[0] = math.NaN()
		}
		spelling[key] = cmp.Or(spelling[key], id)
		r.GatewayID = spelling[key]
		if id == "" {
			r.GatewayID = setting.Format(lon) + "," + setting.Format(lat)
		}
	}
	return nil
}

// degrees returns a row's longitude or latitude, by the most that it can be, or NaN.
func (t *Table) degrees(what string, row int, most float64) float64 {
	cell := t.cell(what, row)
	if table.IsBlank(cell) {
		return math.NaN()
	}
	value, err := table.ParseDegrees(cell, most == 90)
	if err == nil && math.Abs(value) > most {
		err = outside(cell, -most, most)
	}
	if err != nil {
		t.blame(row, t.ColumnOf(what), err)
		return math.NaN()
	}
	return value
}

// markStrayIDs marks the rows of an id that is hardly used, where a much used one stands. Taken for a gateway, it would
// seem to have missed every other packet.
func (s *Signals) markStrayIDs() {
	const mostRows, times, sameM = 3, 8, 30
	var rare, common [][]int
	for _, rows := range s.byGateway() {
		if len(rows) <= mostRows {
			rare = append(rare, rows)
		} else {
			common = append(common, rows)
		}
	}
	for _, rows := range rare {
		for _, others := range common {
			apartM := planar.Distance(s.Rows[rows[0]].Gateway.At, s.Rows[others[0]].Gateway.At)
			for _, i := range rows {
				if apartM <= sameM && len(others) >= times*len(rows) {
					s.Fates[i] = StrayID
				}
			}
		}
	}
}
