package report

import (
	"encoding/json"
	"fmt"
	"image/color"
	"math"
	"slices"
	"strings"
	"testing"

	"alcance/data/dem"
	"alcance/data/gdal"
	"alcance/data/vector"
	"alcance/internal/sample"
	"alcance/terrain"
	"alcance/text"
)

func TestAFeatureTakesTheFirstClassThatItMatches(t *testing.T) {
	l := &vector.Layer{Features: make([]vector.Geometry, 4)}
	l.AddColumn("margin_db", vector.Real).Numbers = []float64{-1, 0, 10, math.NaN()}
	l.AddColumn("role", vector.Text).Texts = []string{"relay", "", "node", "relay"}
	for want, theme := range map[string]Theme{
		"[0 1 2 2]": {Column: "margin_db", Classes: []Class{{Below: new(0.0)}, {Below: new(10.0)}, {}}},
		"[1 2 0 1]": {Column: "role", Classes: []Class{{Is: "node", Below: new(1.0)}, {Is: "relay"}, {}}},
		"[1 1 1 1]": {Column: "absent", Classes: []Class{{Is: "node"}, {}}},
		"[0 0 0 0]": Plain(Class{})[0],
	} {
		if got := fmt.Sprintf("%d", theme.Classify(l)); got != want {
			t.Errorf("by %q: got %s, want %s", theme.Column, got, want)
		}
	}
}

func TestColours(t *testing.T) {
	for share, want := range map[float64]Colour{-1: Ramp()[0], 0.1: 0x422A8E, 0.4: Ramp()[2], 1: Ramp()[5], 7: Ramp()[5]} {
		if got := RampAt(share); got != want {
			t.Errorf("at %g: got %s, want %s", share, got.Hex(), want.Hex())
		}
	}
	for k := range len(Ramp()) - 1 {
		a, b := Ramp()[k].Opaque(), Ramp()[k+1].Opaque()
		apart := math.Hypot(math.Hypot(float64(a.R)-float64(b.R), float64(a.G)-float64(b.G)), float64(a.B)-float64(b.B))
		if least := 75.0; apart < least || k == 0 && apart < 1.5*least { // dark colours are the hardest to tell apart
			t.Errorf("steps %d and %d are %.0f apart", k, k+1, apart)
		}
	}
	if Blue.Hex() != "#0072b2" || Blue.Opaque() != (color.RGBA{0, 0x72, 0xB2, 0xFF}) || Distinct(7) != Distinct(0) ||
		Distinct(6) == Distinct(0) {
		t.Errorf("blue is %s, or %v", Blue.Hex(), Blue.Opaque())
	}
}

func TestDoubtLeavesThePlanAsItWas(t *testing.T) {
	totems := &Layer{Layer: &vector.Layer{Name: "totem"}}
	r := &Report{
		Status: "optimal", Warnings: []text.Message{text.New("old")}, Layers: []*Layer{totems},
		Materials: []Material{{Count: 3, UnitPrice: 2.5}, {Count: 9}},
	}
	doubted := r.Doubted(text.New("moved"))
	if got := fmt.Sprintln(doubted.Status, doubted.Warnings, r.Status,
		r.Warnings); got != "invalid [moved old] optimal [old]\n" {
		t.Errorf("got %s", got)
	}
	if doubted.Cost() != 7.5 || doubted.Layer("totem") != totems || doubted.Layer("meter") != nil {
		t.Errorf("it costs %g, with %v", doubted.Cost(), doubted.Layers)
	}
}

func TestAChartOpensVariantsIfAnySeriesDoes(t *testing.T) {
	var s Series
	s.Add(1, 2)
	if !slices.Equal(append(s.X, s.Y...), []float64{1, 2}) || (&Chart{Series: []Series{s}}).Opens() ||
		!(&Chart{Series: []Series{s, {Opens: []int{0}}}}).Opens() {
		t.Errorf("got %+v", s)
	}
}

func TestASurfaceIsSavedWhole(t *testing.T) {
	saved := &Surface{Unit: "dB", Theme: Plain(Class{Colour: Green})[0], Raster: &dem.Raster{
		Name:    "margin",
		Cells:   terrain.Cells{Cols: 3, Rows: 1, Heights: []float32{-1.5, float32(math.NaN()), float32(math.Inf(1))}},
		Lattice: dem.Lattice{CRS: gdal.LonLat(), Affine: gdal.Affine{-45, 1, 0, -22, 0, -1}},
	}}
	data, err := json.Marshal(saved)
	sample.Must(t, err)
	var opened Surface
	sample.Must(t, json.Unmarshal(data, &opened))
	if fmt.Sprint(*opened.Raster, opened.Unit, opened.Theme) != fmt.Sprint(*saved.Raster, saved.Unit, saved.Theme) {
		t.Errorf("got %+v", opened)
	}
	for _, c := range [][3]string{
		{`"cols":3`, `"cols":0`, "impossible size"},
		{`"rows":1`, `"rows":99999999`, "impossible size"},
		{`"rows":1`, `"rows":2`, "EOF"},
		{`"rows":1`, `"rows":"one"`, "cannot unmarshal"},
		{`"values":"`, `"values":"AAAA`, "zlib"},
	} {
		sample.Refused(t, json.Unmarshal([]byte(strings.Replace(string(data), c[0], c[1], 1)), &opened), c[2])
	}
}
