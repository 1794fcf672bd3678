package surveyplan

import (
	"context"
	"errors"
	"fmt"
	"math"
	"strings"
	"testing"

	"alcance/app/link"
	"alcance/app/scene"
	"alcance/data/report"
	"alcance/internal/harness"
	"alcance/internal/scenetest"
)

type settings = map[string]string

// table returns a header and, for 100 positions from 100 m to 2 km east, the cells made from the law 120 + 30 log km.
func table(header string, cells func(i int, lossDB float64) string) string {
	var rows strings.Builder
	fmt.Fprintf(&rows, "lon,lat,%s\n", header)
	for i := range 100 {
		x := 100 + 19*float64(i)
		fmt.Fprintf(&rows, "%s,%s\n", scenetest.LonLat(x, 0), cells(i, 120+30*math.Log10(x/1000)))
	}
	return rows.String()
}

// sceneOf reads a survey and, if there is one, a table of gateways.
func sceneOf(t *testing.T, tables ...string) *scene.Scene {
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
	return s
}

func fit(t *testing.T, s *scene.Scene, given settings) (r *report.Report, sum summary) {
	t.Helper()
	r, sum = run(t, s, given)
	if math.Abs(sum.ReferenceDB-120) > 0.05 || math.Abs(sum.Exponent-3) > 0.02 {
		t.Errorf("the law found is %+v", sum.Calibration)
	}
	return r, sum
}

func TestTheLawIsFoundFromPowersUnderTheNoise(t *testing.T) {
	receptions := table("sinal,snr,f_mhz", func(_ int, lossDB float64) string {
		const noiseDBm = -105
		return fmt.Sprintf("%f,%f,868", max(20-lossDB, noiseDBm), 20-lossDB-noiseDBm)
	})
	s := sceneOf(t, receptions, "id,lon,lat\ng,"+scenetest.LonLat(0, 0)+"\n")
	r, sum := fit(t, s, settings{"tx-power": "20", "map": "rssi=sinal"})
	model, err := link.ParseCalibration(string(r.Model))
	if err != nil || model.FrequencyMHz != 868 || model.SpreadDB > 0.01 || model.Terrain || sum.Positions != 100 {
		t.Errorf("got %+v, %v", sum, err)
	}
	if !strings.Contains(fmt.Sprint(r.Warnings), "no DEM") || r.Layers[0].Len() != 100 {
		t.Errorf("got %v", r.Warnings)
	}
}

func TestGatewaysGetTheirOffsetsAndUnusableRowsAreCounted(t *testing.T) {
	here := scenetest.LonLat(0, 0)
	receptions := table("gw,gw_lon,gw_lat,loss_db", func(i int, lossDB float64) string {
		return fmt.Sprintf("%c,%s,%f", 'a'+i%2, here, lossDB+float64(i%2*8-4))
	})
	receptions += here + ",a," + here + ",\n" + here + ",c,0,0,130\n"
	s := sceneOf(t, receptions)
	s.DEM = scenetest.DEM(func(_, _ float64) float64 { return 300 })
	r, sum := fit(t, s, nil)
	if math.Abs(sum.OffsetsDB["a"]+4)+math.Abs(sum.OffsetsDB["b"]-4) > 0.05 || !sum.Terrain || sum.Samples != 100 {
		t.Errorf("got %+v", sum)
	}
	if said := fmt.Sprint(r.Warnings); !strings.Contains(said, "left out: 2") || strings.Contains(said, "no DEM") {
		t.Errorf("got %s", said)
	}
}

func TestBadSurveysAreNamed(t *testing.T) {
	const good = "lon,lat,gw_lon,gw_lat,loss_db\n1,1,1.01,1,120\n"
	for _, c := range []struct {
		want, survey string
		given        settings
	}{
		{"no column of RSSI", "lon,lat,gw_lon,gw_lat\n1,1,1,1\n", nil},
		{"where the gateways are", "lon,lat,rssi\n1,1,-90\n", nil},
		{"impossible signal", "lon,lat,gw_lon,gw_lat,rssi\n1,1,1,1,90\n", nil},
		{"at least 5 positions", good, nil},
		{`no column "p"`, good, settings{"map": "rssi=p"}},
		{"WHAT=COLUMN", good, settings{"map": "colour=p"}},
		{"--model", good, settings{"model": "itm"}},
	} {
		_, err := Planner().Run(t.Context(), c.given, sceneOf(t, c.survey), nil)
		if err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("got %v, want %q", err, c.want)
		}
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := Planner().Run(ctx, nil, sceneOf(t, good), nil); !errors.Is(err, context.Canceled) {
		t.Errorf("once stopped: got %v", err)
	}
}

func TestTheModelsErrorCountsAGatewaysSurroundings(t *testing.T) {
	receptions := table("loss_db,f_mhz", func(_ int, lossDB float64) string { return fmt.Sprintf("%f,900", lossDB) })
	biasDB := func(ofGateway string) float64 {
		s := sceneOf(t, receptions, "id,lon,lat,environment\ng,"+scenetest.LonLat(0, 0)+","+ofGateway+"\n")
		_, sum := fit(t, s, settings{"model": "hata", "environment": "suburban"})
		return sum.BiasDB
	}
	// By Hata, at 900 MHz suburbs lose 9.94 dB less than a town. The worse end counts.
	if urban, suburban, open := biasDB("urban"), biasDB("suburban"), biasDB("open"); math.Abs(suburban-urban-9.94) > 0.02 || open != suburban {
		t.Errorf("the biases are %v, %v and %v dB", urban, suburban, open)
	}
}
