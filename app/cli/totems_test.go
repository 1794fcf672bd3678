package cli_test

import (
	"bufio"
	"fmt"
	"image"
	"image/color"
	"image/png"
	"math"
	"math/rand/v2"
	"net/http"
	"net/http/httptest"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/paulmach/orb"

	"alcance/geo"
	"alcance/internal/harness"
	"alcance/internal/reference"
)

func TestMain(m *testing.M) { harness.Main(m) }

// demoFolder returns a folder with a demo's files.
func demoFolder(tb testing.TB, name string) string {
	tb.Helper()
	in := tb.TempDir()
	if outcome := harness.CLI(tb, in, "demo", name, "-o", "."); outcome.Status != 0 {
		tb.Fatal(outcome.Stderr)
	}
	return in
}

func words(line string) []string { return strings.Fields(line) }

const park = "totems --trail demo-park-trail.geojson --dem demo-park-dem.tif --effort 0.05 "

func warns(r harness.Report, about string) bool {
	return slices.ContainsFunc(r.Summary.Warnings, func(w string) bool { return strings.Contains(w, about) })
}

func TestTotemReport(t *testing.T) {
	t.Parallel()
	in := demoFolder(t, "park")
	r := harness.Plan(t, in, words(park)...)
	s, totems := r.Summary, r.Of("totem")
	if s.Planner != "totems" || s.Totems != len(totems) || len(r.Of("link")) != s.Totems-1 || s.CoveredShare != 1 || s.Islands != 1 ||
		s.Bound < 1 || s.Bound > float64(s.Totems) || s.Cubes.Trail > s.Cubes.Ground || s.Cubes.Ground > s.Cubes.Total {
		t.Errorf("summary %+v for %d totems", s, len(totems))
	}
	for _, totem := range totems {
		if isGateway := string(totem.Properties.Gateway) == "true"; isGateway != (totem.Properties.Parent == nil) || len(totem.Position()) != 3 {
			t.Errorf("totem %+v", totem)
		}
	}
	sweep := harness.Plan(t, in, words(park+"--sweep 10:30:10 --interest 0-1,5=3")...)
	if points := sweep.Summary.Sweep; len(points) != 3 || points[0].InterestShare >= points[2].InterestShare || len(sweep.Of("gap")) == 0 {
		t.Errorf("sweep %+v", points)
	}
	harness.Need(t, "ogrinfo")
	if out, err := exec.CommandContext(t.Context(), "ogrinfo", "-so", "-al", filepath.Join(in, "report.geojson")).Output(); err != nil || !strings.Contains(string(out), fmt.Sprint("Count: ", len(sweep.Features))) {
		t.Errorf("ogrinfo: %v: %s", err, out)
	}
}

// expect runs each command line and checks its exit status and what it says.
func expect(t *testing.T, in string, status int, cases map[string]string) {
	t.Helper()
	for line, want := range cases {
		if got := harness.CLI(t, in, words(line)...); got.Status != status || !strings.Contains(got.Stdout+got.Stderr, want) {
			t.Errorf("%s: got status %d and %q; want %d and %q", line, got.Status, got.Stdout+got.Stderr, status, want)
		}
	}
}

func TestExitStatuses(t *testing.T) {
	t.Parallel()
	in := demoFolder(t, "park")
	harness.Write(t, in, "bare.geojson", `{"type":"LineString","coordinates":[[-43.5,-22.5],[-43.5,-22.505]]}`)
	harness.Write(t, in, "point.geojson", `{"type":"Point","coordinates":[-43.5,-22.5]}`)
	harness.Write(t, in, "cut.gpx", `<?xml version="1.0"?><gpx version="1.1"><trk><trkseg><trkpt lat="1" lon="2"/><trkpt lat=`)
	harness.Write(t, in, "area.geojson", `{"type":"Polygon","coordinates":[[[-35.02,-25.02],[-35.01,-25.02],[-35.01,-25],[-35.02,-25],[-35.02,-25.02]]]}`)
	expect(t, in, 0, map[string]string{
		"totems --trail demo-park-trail.geojson --effort 0.05": "the trail's own heights",
		"totems --trail bare.geojson --flat":                   "5 totems",
		"info demo-park-trail.geojson --json":                  `"length_km": 7.499`,
		"--version":                                            "Alcance ",
	})
	expect(t, in, 1, map[string]string{
		"totems --trail absent.gpx":                           "absent.gpx: there is no such file",
		"totems --trail cut.gpx":                              "cut.gpx: ",
		"totems --trail bare.geojson":                         "no heights",
		"totems --trail bare.geojson --dem demo-park-dem.tif": "S23W044",
		"totems --trail point.geojson":                        "no track",
		park + "-o demo-park-trail.geojson":                   "never overwritten",
		park + "--gateway -25,-35":                            "swapped",
		park + "--cube 0.5":                                   "too many",
		"totems --trail bare.geojson --dem auto":              "ALCANCE_OFFLINE",
	})
	expect(t, in, 2, map[string]string{
		"totems":                          "--trail",
		"plant":                           "unknown command",
		park + "--range -4":               "not between",
		park + "--radio wifi":             "lora, zigbee",
		park + "--cube 100":               "two thirds",
		park + "--budget 4 --sweep 1:9:2": "not both",
		park + "-o plan.doc":              "must end in",
	})
	expect(t, in, 3, map[string]string{park + "--no-go area.geojson": "km 0.00 to 0."})
}

func TestInterruptKeepsTheBestPlan(t *testing.T) {
	if runtime.GOOS == "windows" {
		t.Skip("Windows cannot send Ctrl-C to one program; packaging/windows sends it through Wine")
	}
	t.Parallel()
	in := demoFolder(t, "park")
	cmd := harness.Command(t, in, "alcance-cli", words(park+"--effort 1000 --time-limit 0 -o plan.geojson")...)
	progress, err := cmd.StderrPipe()
	if err != nil || cmd.Start() != nil {
		t.Fatal(err)
	}
	for lines, sent := bufio.NewScanner(progress), false; lines.Scan(); {
		if !sent && strings.Contains(lines.Text(), "so far") {
			sent = cmd.Process.Signal(os.Interrupt) == nil
		}
	}
	if err := cmd.Wait(); err != nil {
		t.Fatal(err)
	}
	if r := harness.ReadJSON[harness.Report](t, filepath.Join(in, "plan.geojson")); r.Summary.CoveredShare != 1 || !warns(r, "stopped early") {
		t.Errorf("got %+v", r.Summary)
	}
}

func TestElevationIsDownloadedOnceAndCached(t *testing.T) {
	t.Parallel()
	var requests atomic.Int32
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) {
		requests.Add(1)
		tile := image.NewPaletted(image.Rect(0, 0, 256, 256), color.Palette{color.RGBA{131, 200, 64, 255}}) // 968.25 m
		_ = png.Encode(w, tile)
	}))
	defer server.Close()
	in := t.TempDir()
	harness.Write(t, in, "bare.geojson", `{"type":"LineString","coordinates":[[179.998,-16.5],[-179.998,-16.5]]}`)
	args := words("totems --trail bare.geojson --dem auto --dem-url " + server.URL + "/{z}/{x}/{y}.png")
	online := harness.Command(t, in, "alcance-cli", args...)
	online.Env = append(online.Env, "ALCANCE_OFFLINE=0")
	if outcome := harness.Run(t, online); outcome.Status != 0 || requests.Load() == 0 {
		t.Fatal(outcome.Stderr)
	}
	before := requests.Load()
	r := harness.Plan(t, in, args...)
	if height := r.Of("totem")[0].Position()[2]; math.Abs(height-968.25) > 0.001 || r.Summary.Totems != 4 || requests.Load() != before {
		t.Errorf("%d totems at %g m, after %d more requests", r.Summary.Totems, height, requests.Load()-before)
	}
}

func trailArgs(tb testing.TB, trail, dem, more string) []string {
	tb.Helper()
	return append([]string{"totems", "--trail", reference.Path(tb, "trails/"+trail), "--dem", reference.Path(tb, "trails/"+dem)}, words(more)...)
}

func travessia(tb testing.TB, more string) []string {
	tb.Helper()
	return trailArgs(tb, "travessia/*.gpx", "travessia/*.zip", more)
}

func marbles(tb testing.TB, more string) []string {
	tb.Helper()
	return trailArgs(tb, "marbles/trails.shp", "marbles/elev.tif", more)
}

// exact is the problem in which each post stands just where it is planned, on any slope.
const exact = "--tolerance 0 --max-slope 90 "

func TestReferenceTrails(t *testing.T) {
	t.Parallel()
	r := harness.Plan(t, t.TempDir(), travessia(t, exact+"--reach sphere --effort 0.1 --time-limit 0")...)
	if s := r.Summary; s.Totems > 156 || s.Bound < 0.95*float64(s.Totems) || !warns(r, "voids") || !warns(r, "jumps") {
		t.Errorf("Travessia: %+v", s)
	}
	r = harness.Plan(t, t.TempDir(), marbles(t, exact+"--reach sphere --time-limit 0")...)
	if s := r.Summary; s.Totems > 174 || s.Gateways != 3 || !warns(r, "edge of the DEM") {
		t.Errorf("Marbles: %+v", s)
	}
}

// asBuilt writes a plan's totems as a table, each new one moved to a random place within 5 m.
func asBuilt(tb testing.TB, in string, r harness.Report, rng *rand.Rand) string {
	tb.Helper()
	var table strings.Builder
	table.WriteString("id,lon,lat,gateway\n")
	for _, totem := range r.Of("totem") {
		sin, cos := math.Sincos(2 * math.Pi * rng.Float64())
		offM := 5 * math.Sqrt(rng.Float64())
		at := geo.NewFrame(orb.Point(totem.Position()[:2])).ToLonLat(orb.Point{offM * cos, offM * sin})
		fmt.Fprintf(&table, "%s,%.9f,%.9f,%s\n", totem.Properties.ID, at[0], at[1], totem.Properties.Gateway)
	}
	return harness.Write(tb, in, "built.csv", table.String())
}

func TestABuiltPlanIsCheckedAndMended(t *testing.T) {
	t.Parallel()
	in, rng := demoFolder(t, "park"), rand.New(rand.NewPCG(1, 1))
	built := asBuilt(t, in, harness.Plan(t, in, words(park+"--max-hops 12 -o crew.gpx")...), rng)
	for _, file := range []string{built, "crew.gpx"} {
		r := harness.Plan(t, in, words(park+"--check --max-hops 12 --installed "+file)...)
		if r.Summary.Status != "feasible" || r.Summary.Gateways < 2 || r.Summary.CoveredShare != 1 {
			t.Errorf("%s: %+v", file, r.Summary)
		}
	}
	built = asBuilt(t, in, harness.Plan(t, in, words(park+exact)...), rng)
	broken := harness.Plan(t, in, words(park+"--check --installed "+built)...)
	mended := harness.Plan(t, in, words(park+"--installed "+built)...)
	added := mended.Summary.Totems - broken.Summary.Totems
	if broken.Summary.Status != "invalid" || mended.Summary.CoveredShare != 1 || mended.Summary.Islands != 1 ||
		added > len(broken.Of("break"))+len(broken.Of("gap")) {
		t.Errorf("%+v was mended with %d more: %+v", broken.Summary, added, mended.Summary)
	}
}

func BenchmarkTotems(b *testing.B) {
	const published = "--reach box --network neighbours --cube 33.3 --time-limit 15"
	andorra := func(tb testing.TB, more string) []string {
		tb.Helper()
		return trailArgs(tb, "andorra/paths.geojson", "andorra/*.zip", more)
	}
	demo := func(tb testing.TB, more string) []string {
		tb.Helper()
		in := tb.TempDir()
		harness.CLI(tb, in, "demo", "park", "-o", ".")
		return append([]string{
			"totems", "--trail", filepath.Join(in, "demo-park-trail.geojson"), "--dem", filepath.Join(in, "demo-park-dem.tif"),
		}, words(more)...)
	}
	for _, c := range []struct {
		name  string
		trail func(testing.TB, string) []string
		more  string
		// builds is how many times the plan is built with errors, and checked.
		builds int
	}{
		{"Travessia/default", travessia, "", 100},
		{"Travessia/exact", travessia, exact, 100},
		{"Travessia/hops", travessia, "--max-hops 30", 0},
		{"Travessia/resilient", travessia, "--network resilient", 0},
		{"Travessia/ZigBee", travessia, "--radio zigbee", 0},
		{"Travessia/long", travessia, exact + "--range 3000 --max-offset 500 --antenna-height 6 --max-hops 7", 0},
		{"Travessia/Meshtastic", travessia, "--radio meshtastic", 0},
		{"Travessia/MeshtasticBudget", travessia, "--radio meshtastic --reach budget", 0},
		{"Published/LoRa", travessia, published, 0},
		{"Published/ZigBee", travessia, published + " --radio zigbee", 0},
		{"Published/300ZigBee", travessia, published + " --radio zigbee --budget 300", 0},
		{"Demo", demo, "", 0},
		{"Marbles", marbles, "", 100},
		{"Andorra", andorra, "", 0},
	} {
		harness.Bench(b, c.name, func(b *testing.B) []string { b.Helper(); return c.trail(b, c.more) }, func(b *testing.B, r harness.Report) {
			b.Helper()
			b.ReportMetric(float64(r.Summary.Totems), "totems")
			b.ReportMetric(r.Summary.Bound, "bound")
			b.ReportMetric(float64(r.Summary.Gateways), "gateways")
			b.ReportMetric(100*r.Summary.CoveredShare, "%covered")
			b.ReportMetric(float64(r.Summary.Islands), "islands")
			in, rng, whole := b.TempDir(), rand.New(rand.NewPCG(1, 1)), 0.0
			for range c.builds {
				check := append(c.trail(b, "--check --installed"), asBuilt(b, in, r, rng))
				if harness.Plan(b, in, check...).Summary.Status == "feasible" {
					whole++
				}
			}
			if c.builds > 0 {
				b.ReportMetric(100*whole/float64(c.builds), "%builds-whole")
			}
		})
	}
}
