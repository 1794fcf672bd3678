package survey

import (
	"strings"
	"testing"

	"alcance/app/planner"
	"alcance/app/scene"
	"alcance/data/vector"
	"alcance/internal/harness"
)

// read reads a survey and, if there is one, a table of gateways.
func read(t *testing.T, tables ...string) (*Table, error) {
	t.Helper()
	s := &scene.Scene{}
	for k, contents := range tables {
		path := harness.Write(t, t.TempDir(), "s.csv", contents)
		layers, err := new(scene.Reading).Load(t.Context(), path, []scene.Role{scene.Survey, scene.Gateways}[k])
		if err != nil {
			t.Fatal(err)
		}
		s.Layers = append(s.Layers, layers...)
	}
	frame, err := vector.FrameFor(s.Features(scene.Survey)...)
	if err != nil {
		t.Fatal(err)
	}
	d := Defaults{PowerDBm: 14, GatewayM: 30, DeviceM: 1.5}
	return Read(s.Merged(scene.Survey), s.Merged(scene.Gateways), frame, d, &planner.Notes{})
}

func TestEveryRowIsKeptWithItsBudget(t *testing.T) {
	table, err := read(t, "lon,lat,gwaddr,datarate,tx_dbm,freq\n1,1,a,SF7BW125,20,868100000\n1,1,b,,,\n1,1,a,SF9,,\n",
		"id,lon,lat,height_m\na,1.01,1,12\n")
	if err != nil {
		t.Fatal(err)
	}
	for i, want := range []float64{20 + 124, 14 + 137, 14 + 130} {
		if r := table.Rows[i]; r.BudgetDB() != want || r.Placed() != (i != 1) {
			t.Errorf("row %d: got %+v", i, r)
		}
	}
	if table.Rows[0].Gateway.HeightM != 12 || table.FrequencyMHz(915) != 868.1 {
		t.Errorf("got %+v", table.Rows[0])
	}
}

func TestATableWithNoGatewaysIsRefused(t *testing.T) {
	if _, err := read(t, "lon,lat\n1,1\n"); err == nil || !strings.Contains(err.Error(), "where the gateways are") {
		t.Errorf("got %v", err)
	}
}

func TestAFrequencyIsReadInAnyUnit(t *testing.T) {
	for _, written := range []string{"2400", "2400 MHz", "2.4 GHz", "2400000 kHz", "2400000000"} {
		table, err := read(t, "lon,lat,gw_lon,gw_lat,freq\n1,1,1.01,1,"+written+"\n")
		if err != nil {
			t.Fatal(err)
		}
		if got := table.FrequencyMHz(915); got != 2400 {
			t.Errorf("%s is read as %v MHz", written, got)
		}
	}
}
