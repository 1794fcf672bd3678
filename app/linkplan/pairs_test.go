package linkplan

import (
	"context"
	"errors"
	"fmt"
	"math"
	"strings"
	"testing"

	"alcance/app/scene"
	"alcance/data/vector"
	"alcance/internal/harness"
	"alcance/internal/scenetest"
)

// sceneOf returns a scene with a table of pairs, in which A, B and G stand for positions.
func sceneOf(t *testing.T, table string) *scene.Scene {
	t.Helper()
	table = strings.NewReplacer(
		"<A>", scenetest.LonLat(1000, 0), "<B>", scenetest.LonLat(0, 700), "<G>", scenetest.LonLat(-1000, 0),
		"<off>", scenetest.LonLat(90000, 0),
	).Replace(table)
	reading := scene.Reading{KeepRows: true}
	layers, err := reading.Load(t.Context(), harness.Write(t, t.TempDir(), "pairs.csv", table), scene.Survey)
	if err != nil {
		t.Fatal(err)
	}
	return &scene.Scene{Layers: layers}
}

func predicted(t *testing.T, s *scene.Scene, given settings) (l *vector.Layer, warnings string) {
	t.Helper()
	r, err := Planner().Run(t.Context(), given, s, nil)
	if err != nil {
		t.Fatal(err)
	}
	return r.Layers[0].Layer, fmt.Sprint(r.Warnings)
}

func TestEveryRowKeepsItsPlaceAndItsColumns(t *testing.T) {
	s := sceneOf(t, `A title
msg,lon,lat,gw_lon,gw_lat,sf,f_mhz,loss_db
007,<A>,<G>,7,915,1
# a comment
no fix,,,<G>,7,915,2
no gateway,<A>,,,7,915,3
bad SF,<A>,<G>,99,915,4
wild,120,60,<G>,7,915,5
off the DEM,<off>,<G>,7,915,6
twice the frequency,<A>,<G>,12,1830,7
`)
	s.DEM = scenetest.DEM(func(_, _ float64) float64 { return 5 })
	l, warnings := predicted(t, s, settings{"heights": "40,40", "tx-power": "-26.3"})
	// Friis gives 97.70 dB, which leaves nothing at SF7; at SF12 and twice the frequency 6.98 dB are 0.872 spreads.
	for column, want := range map[string]string{
		"msg": "007|no fix|no gateway|bad SF|wild|off the DEM|twice the frequency", "input_loss_db": "1|2|3|4|5|6|7",
		"loss_db": "97.7||||||103.72", "spread_db": "8||||||8", "chance": "0.5||||||0.8085",
	} {
		var cells []string
		for row := range l.Len() {
			cells = append(cells, l.Column(column).Text(row))
		}
		if got := strings.Join(cells, "|"); got != want {
			t.Errorf("%s is %s, want %s", column, got, want)
		}
	}
	for _, want := range []string{
		"with blanks: 5", "line 5: it has no position", "line 6: its gateway", "line 7, column sf", "line 8: it is more than",
		"line 9: an end is outside", "assumed 8 dB", "free space",
	} {
		if !strings.Contains(warnings, want) {
			t.Errorf("no %q in %s", want, warnings)
		}
	}
}

func TestAPairIsWhatItsOwnLinkIs(t *testing.T) {
	s := sceneOf(t, "lon,lat,gw,gw_lon,gw_lat,environment\n<A>,g,<G>,open\n<B>,other,<G>,\n")
	s.DEM = scenetest.DEM(func(x, y float64) float64 { return 30 * math.Cos(x/300+y/500) })
	const model = `{"format":"alcance-model","version":1,"frequency_mhz":915,"reference_loss_db":118,` +
		`"reference_distance_m":1000,"exponent":3,"new_gateway_rmse_db":6,"gateway_offsets_db":{"g":5}}`
	for _, given := range []settings{{"model": "hata"}, {"model": "p1812", "canopy": "12"}, {"calibration": model}} {
		l, _ := predicted(t, s, given)
		for row, device := range []settings{
			{"from": scenetest.LonLat(1000, 0), "to-id": "g", "from-environment": "open"}, {"from": scenetest.LonLat(0, 700)},
		} {
			_, one := inspected(t, s, given, device, settings{"to": scenetest.LonLat(-1000, 0), "heights": "1.5,30", "sf": "12"})
			for column, want := range map[string]float64{"loss_db": one.LossDB, "spread_db": one.SpreadDB, "chance": *one.Chance} {
				if got := l.Column(column).Numbers[row]; !(math.Abs(got-want) < 0.006) {
					t.Errorf("%v, row %d: %s is %v, and %v for the link alone", given, row, column, got, want)
				}
			}
		}
	}
}

func TestAPairHasTheWorseSurroundingsOfItsEnds(t *testing.T) {
	s := sceneOf(t, "lon,lat,gw,environment\n<A>,town,open\n<A>,farm,open\n<A>,farm,\n")
	at := scenetest.LonLat(-1000, 0)
	path := harness.Write(t, t.TempDir(), "gateways.csv", "id,lon,lat,environment\ntown,"+at+",urban\nfarm,"+at+",open\n")
	gateways, err := new(scene.Reading).Load(t.Context(), path, scene.Gateways)
	if err != nil {
		t.Fatal(err)
	}
	s.Layers = append(s.Layers, gateways...)
	l, _ := predicted(t, s, settings{"model": "hata", "environment": "suburban", "frequency": "900"})
	// By Hata, at 900 MHz suburbs lose 9.94 dB less than a town, and open land 28.51 dB less.
	lossDB := l.Column("loss_db").Numbers
	if math.Abs(lossDB[0]-lossDB[1]-28.51) > 0.02 || math.Abs(lossDB[0]-lossDB[2]-9.94) > 0.02 {
		t.Errorf("the losses are %v", lossDB)
	}
}

func TestPairsThatCannotBeUsedAreRefused(t *testing.T) {
	const good = "lon,lat,gw_lon,gw_lat\n<A>,<G>\n"
	for want, c := range map[string]struct {
		table string
		given settings
	}{
		"does not say where the gateways are": {"lon,lat\n<A>\n", nil},
		"no row can be worked out: line 2":    {"lon,lat,gw_lon,gw_lat\n<A>,,\n", nil},
		"past the fixed range":                {good, settings{"model": "range", "link-range": "10"}},
		"no other rule":                       {good, settings{"rule": "papers"}},
		`no column "x"`:                       {good, settings{"map": "gateway=x"}},
	} {
		if _, err := Planner().Run(t.Context(), c.given, sceneOf(t, c.table), nil); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := Planner().Run(ctx, nil, sceneOf(t, good), nil); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}
