// Package survey reads tables in which each row is a link between a device and a gateway: a radio survey, or pairs
// to be predicted, which have the same columns but no signal.
package survey

import (
	"cmp"
	"math"
	"slices"
	"strings"

	"alcance/app/planner"
	"alcance/app/scene"
	"alcance/app/setting"
	"alcance/data/vector"
	"alcance/engine/radio"
	"alcance/geo"
	"alcance/text"
)

// What is sent, where nothing says otherwise. Meshtastic starts with its preset LongFast, at the most power that is
// allowed, which in the bands of 868 and 915 MHz is more than its usual radio, the SX1262, has.
const (
	usualDBm                                   = 14
	meshtasticDBm, meshtasticSF, meshtasticKHz = 22, 11, 250
)

// Defaults stand in for what a row does not state.
type Defaults struct {
	// Mappings are as ParseMapping reads them.
	Mappings []string
	// PowerDBm, if it is not set, is the usual one of the survey's network.
	PowerDBm, GainDBi float64
	GatewayM, DeviceM float64
	// SF, if 0, is the slowest, or Meshtastic's usual one.
	SF int
	// BandwidthKHz, if 0, is the usual one of the survey's network.
	BandwidthKHz float64
}

// A Row is a link.
type Row struct {
	Device, Gateway radio.End
	// GatewayID is the gateway's position in degrees where the table names none.
	GatewayID                         string
	PowerDBm, GainDBi, SensitivityDBm float64
	SF                                int
	// FrequencyMHz is 0 where the row states none.
	FrequencyMHz float64
	BandwidthKHz float64
}

// BudgetDB returns the most loss with which the row's packet is heard.
func (r Row) BudgetDB() float64 { return r.PowerDBm + r.GainDBi - r.SensitivityDBm }

// Placed reports whether both ends are known, and not a quarter of the way round the Earth, where the frame ends.
func (r Row) Placed() bool { return finite(r.Device.At) && finite(r.Gateway.At) }

// A Table has a row for each feature of a layer, in its order.
type Table struct {
	planner.Points
	Rows []Row
	// Listed are the ids of the layer of gateways.
	Listed []string
	// Faults says, for a row with a cell that cannot be used, which and why.
	Faults []text.Message
	// Meshtastic tells that the survey is one of that network, and PowerDBm is the power of rows that state none.
	Meshtastic bool
	PowerDBm   float64
	columns    map[string]*vector.Column
}

// Read reads the links of a layer of points. A row's gateway is the one of its id in gateways, which may be nil, or else
// where the row says. A row whose gateway is in neither is kept, and is not Placed. One with a bad cell is
// kept too, with its fault.
func Read(l, gateways *vector.Layer, frame geo.Frame, d Defaults, notes *planner.Notes) (*Table, error) {
	t := &Table{
		Points: planner.NewPoints(l, scene.Survey, frame, &planner.Notes{}), Meshtastic: isMeshtastic(l),
		Rows: make([]Row, l.Len()), Faults: make([]text.Message, l.Len()), PowerDBm: setting.Or(d.PowerDBm, usualDBm),
	}
	if err := t.findColumns(setting.ParseAll(d.Mappings, ParseMapping)); err != nil {
		return nil, err
	}
	t.noteLikely(notes)
	sf, widthKHz := radio.MaxSF, float64(usualKHz)
	if t.Meshtastic {
		sf, widthKHz, t.PowerDBm = meshtasticSF, meshtasticKHz, setting.Or(d.PowerDBm, meshtasticDBm)
	}
	powers, gains := t.budget("power", -50, 90, t.PowerDBm, notes), t.budget("gain", -60, 100, d.GainDBi, notes)
	heights, frequencies := t.heights("device-height", d.DeviceM, notes), t.frequencies(notes)
	for i := range t.Rows {
		t.Rows[i] = Row{
			Device: radio.End{At: t.At[i], HeightM: heights[i]}, PowerDBm: powers[i], GainDBi: gains[i],
			FrequencyMHz: frequencies[i],
		}
	}
	t.modulate(cmp.Or(d.SF, sf), cmp.Or(d.BandwidthKHz, widthKHz), notes)
	for i, r := range t.Rows {
		t.Rows[i].SensitivityDBm = radio.SensitivityDBm(r.SF) + 10*math.Log10(r.BandwidthKHz/usualKHz)
	}
	return t, t.placeGateways(gateways, frame, d.GatewayM, notes)
}

// FrequencyMHz returns the median of the frequencies that the rows state, or fallbackMHz if they state none.
func (t *Table) FrequencyMHz(fallbackMHz float64) float64 {
	var stated []float64
	for _, r := range t.Rows {
		if r.FrequencyMHz > 0 {
			stated = append(stated, r.FrequencyMHz)
		}
	}
	if stated == nil {
		return fallbackMHz
	}
	slices.Sort(stated)
	return stated[len(stated)/2]
}

// cell returns the text of a thing in a row, which is empty if it has no column.
func (t *Table) cell(what string, row int) string {
	if column := t.ColumnOf(what); column != nil {
		return strings.TrimSpace(column.Text(row))
	}
	return ""
}
