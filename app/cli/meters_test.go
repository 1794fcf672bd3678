package cli_test

import (
	"bufio"
	"bytes"
	"encoding/json"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"alcance/internal/harness"
	"alcance/internal/reference"
)

func mux(tb testing.TB, gateways, more string) []string {
	tb.Helper()
	args := []string{"meters", "--nodes", reference.Path(tb, "aneel/Mux*.zip")}
	if gateways != "" {
		args = append(args, "--gateways", reference.Path(tb, "aneel/mux-"+gateways+"-gateways.csv"))
	}
	return append(args, words(more)...)
}

func TestMuxIsImportedAtTheReferencePositions(t *testing.T) {
	t.Parallel()
	r := harness.Plan(t, t.TempDir(), mux(t, "2", "--method adr --runs 0 --demodulators 0")...)
	rows := slices.DeleteFunc(reference.Rows(t, "aneel/mux-meter-positions.csv"), func(row reference.Row) bool { return row["SIT_ATIV"] != "AT" })
	meters := r.Of("meter")
	if len(meters) != 12940 || len(rows) != len(meters) || math.Abs(r.Summary.ShareAtTarget-0.49) > 0.005 || math.Abs(r.Summary.EnergyMJ-19.2) > 0.05 {
		t.Fatalf("%d meters, summary %+v", len(meters), r.Summary)
	}
	for i, row := range rows {
		if at := meters[i].Position(); math.Hypot(at[0]-row.Number("lon"), at[1]-row.Number("lat")) > 1e-7 {
			t.Fatalf("meter %d is at %v, not at %v", i, at, row)
		}
	}
	expect(t, t.TempDir(), 0, map[string]string{
		"info " + reference.Path(t, "aneel/EFLUL*.zip"):                          "7480 rows read",
		"info --entity transformers " + reference.Path(t, "aneel/EFLUL*.zip"):    "points",
		"info --entity poles " + reference.Path(t, "aneel/Mux*.zip"):             "points     3849",
		"info --where MUN=4320909 --json " + reference.Path(t, "aneel/Mux*.zip"): fmt.Sprintf(`"points": %d`, len(slices.DeleteFunc(rows, func(row reference.Row) bool { return row["MUN"] != "4320909" }))),
	})
}

func TestMuxPlans(t *testing.T) {
	t.Parallel()
	if s := harness.Plan(t, t.TempDir(), mux(t, "2", "--effort 0.3 --runs 2 --time-limit 0")...).Summary; s.ShareAtTarget < 0.75 || s.EnergyMJ > 24.2 || s.Delivery < 0.85 {
		t.Errorf("two gateways: %+v", s)
	}
	if s := harness.Plan(t, t.TempDir(), mux(t, "", "--place auto --range 1010 --runs 0 --effort 5")...).Summary; s.Gateways != 8 || s.Status != "optimal" || s.Bound != 8 {
		t.Errorf("placed: %+v", s)
	}
}

func TestMeterReportKeepsCustomersOut(t *testing.T) {
	t.Parallel()
	in := t.TempDir()
	harness.Write(t, in, "m.csv", "id;Nome;DESCR;ENE_01;Latitude;Longitude\n007;Maria Segredo;Segredo;987654;-22,5;-43,1\n008;Zé Segredo;Segredo;987654;-22,501;-43,1\nfar;Segredo;;;-22,9;-43,1\n")
	harness.Write(t, in, "g.csv", "id,lon,lat\nG,-43.1,-22.502\n")
	r := harness.Plan(t, in, words("meters --nodes m.csv --gateways g.csv --method all --runs 2 --duration 100")...)
	first, far := r.Of("meter")[0].Properties, r.Of("meter")[2].Properties
	if first.ID != "007" || *first.SF != 7 || first.DataRate != 5 || first.TxDBm != 2 || first.PowerIndex != 14 || far.SF != nil || r.Summary.Unreachable != 1 || len(r.Summary.Comparison) != 5 {
		t.Errorf("got %+v and %+v, summary %+v", first, far, r.Summary)
	}
	written, _ := os.ReadFile(filepath.Join(in, "report.geojson"))
	if all := string(written) + r.Stdout + r.Stderr; strings.Contains(all, "Segredo") || strings.Contains(all, "987654") {
		t.Error("a customer's name or consumption came out")
	}
	expect(t, in, 2, map[string]string{
		"meters --nodes m.csv": "no gateways",
		"meters --nodes m.csv --place auto --region EU868 --period 3": "duty cycle",
		"meters --nodes m.csv --place 2 --where DESCR=x":              "never read",
	})
}

// hills writes generated ground, 80 m from valley to crest in cells of one arc-second, around the Mux meters.
func hills(b *testing.B) string {
	b.Helper()
	first := reference.Rows(b, "aneel/mux-2-gateways.csv")[0]
	const cells, step = 1440, 1.0 / 3600
	var grid strings.Builder
	fmt.Fprintf(&grid, "ncols %d\nnrows %d\nxllcorner %f\nyllcorner %f\ncellsize %.12f\n", cells, cells, first.Number("lon")-cells*step/2, first.Number("lat")-cells*step/2, step)
	for i := range cells * cells {
		fmt.Fprintf(&grid, "%.1f ", 650+20*math.Sin(float64(i%cells)/11)+20*math.Cos(float64(i/cells)/17))
	}
	in := b.TempDir()
	path := filepath.Join(in, "hills.tif")
	tool(b, in, "gdal_translate", "-a_srs", "EPSG:4326", harness.Write(b, in, "hills.asc", grid.String()), path)
	return path
}

func BenchmarkMeters(b *testing.B) {
	measure := func(b *testing.B, r harness.Report) {
		b.Helper()
		b.ReportMetric(float64(r.Summary.Gateways), "gateways")
		if baseline := r.Summary.Baseline; baseline != nil {
			b.ReportMetric(100*baseline.ShareAtTarget, "k-medians-%met")
			b.ReportMetric(baseline.EnergyMJ, "k-medians-mJ")
		}
		if r.Summary.Comparison == nil {
			r.Summary.Comparison = []harness.Summary{r.Summary}
		}
		for _, s := range r.Summary.Comparison {
			b.ReportMetric(100*s.ShareAtTarget, s.Method+"-%met")
			b.ReportMetric(s.EnergyMJ, s.Method+"-mJ")
			b.ReportMetric(100*s.Delivery, s.Method+"-%delivered")
		}
	}
	harness.Bench(b, "Mux/2/optimal", func(b *testing.B) []string { b.Helper(); return mux(b, "2", "") },
		func(b *testing.B, r harness.Report) {
			b.Helper()
			measure(b, r)
			b.ReportMetric(100*r.Summary.Bound, "%bound")
		})
	for _, c := range [][3]string{
		{"Mux/2/adr", "2", "--method adr"}, {"Mux/range1010", "", "--place auto --range 1010"},
		{"Mux/auto", "", "--place auto"}, {"Mux/paper", "5", "--preset paper --method all"},
		{"Mux/place2", "", "--place 2 --runs 0"}, {"Mux/place3", "", "--place 3 --runs 0"},
		{"Mux/auto99", "", "--place auto --share 0.99 --runs 0"},
	} {
		harness.Bench(b, c[0], func(b *testing.B) []string { b.Helper(); return mux(b, c[1], c[2]) }, measure)
	}
	harness.Bench(b, "Mux/auto/hills", func(b *testing.B) []string {
		b.Helper()
		return append(mux(b, "", "--place auto --dem"), hills(b))
	}, measure)
	harness.Bench(b, "Mux/place3/hills", func(b *testing.B) []string {
		b.Helper()
		return append(mux(b, "", "--place 3 --runs 0 --dem"), hills(b))
	}, measure)
	harness.Bench(b, "EFLUL/auto99", func(b *testing.B) []string {
		b.Helper()
		return append(words("meters --place auto --share 0.99 --runs 0 --nodes"), reference.Path(b, "aneel/EFLUL*.zip"))
	}, measure)
	b.Run("Town/auto", func(b *testing.B) {
		var cpuS []float64
		for _, size := range []string{"13000", "130000"} {
			in := generatedTown(b, size)
			cpuS = append(cpuS, planTown(b, in, size+"-", "--poles demo-town-poles.csv --place auto --runs 0"))
		}
		b.ReportMetric(cpuS[1]/cpuS[0], "cpu-ratio")
	})
	for _, c := range [][3]string{{"Million", "1000000", "200 --runs 0"}, {"Capital", "5000000", "1000"}} {
		b.Run(c[0], func(b *testing.B) {
			in := generatedTown(b, c[1])
			planTown(b, in, "placed-", "--poles demo-town-poles.csv --place "+c[2])
			writeGateways(b, in)
			_, more, _ := strings.Cut(c[2], " ")
			planTown(b, in, "given-", "--gateways gateways.csv "+more)
		})
	}
	b.Run("Mux/import", func(b *testing.B) {
		harness.Program(b, "alcance-cli")
		for b.Loop() {
			harness.CLI(b, b.TempDir(), "info", reference.Path(b, "aneel/Mux*.zip"))
		}
	})
}

// generatedTown returns a folder with the files of a town of so many meters.
func generatedTown(b *testing.B, size string) string {
	b.Helper()
	in := b.TempDir()
	harness.CLI(b, in, words("demo town -o . --size "+size)...)
	return in
}

// planTown plans such a town once, reports its figures under a prefix, and returns the CPU seconds. It reads only the
// summary, since the plan may take gigabytes.
func planTown(b *testing.B, in, prefix, flags string) float64 {
	b.Helper()
	args := words("meters --nodes demo-town-meters.csv --json -o plan.geojson " + flags)
	cmd := harness.Command(b, in, "alcance-cli", args...)
	start := time.Now()
	outcome := harness.Run(b, cmd)
	wallS, cpuS := time.Since(start).Seconds(), (cmd.ProcessState.UserTime() + cmd.ProcessState.SystemTime()).Seconds()
	var s harness.Summary
	if err := json.Unmarshal([]byte(outcome.Stdout), &s); err != nil {
		b.Fatal(err, outcome.Stderr)
	}
	figures := map[string]float64{
		"s": wallS, "cpu-s": cpuS, "MB": outcome.PeakMB,
		"gateways": float64(s.Gateways), "%met": 100 * s.ShareAtTarget, "mJ": s.EnergyMJ,
	}
	if s.Baseline != nil {
		figures["k-medians-%met"], figures["k-medians-mJ"] = 100*s.Baseline.ShareAtTarget, s.Baseline.EnergyMJ
	}
	for unit, figure := range figures {
		b.ReportMetric(figure, prefix+unit)
	}
	b.ReportMetric(0, "ns/op") // which would count the making of the files
	return cpuS
}

// writeGateways lists the gateways of plan.geojson, which has a feature to a line, in gateways.csv.
func writeGateways(b *testing.B, in string) {
	b.Helper()
	plan, err := os.Open(filepath.Join(in, "plan.geojson"))
	if err != nil {
		b.Fatal(err)
	}
	defer plan.Close()
	table, lines := "id,lon,lat\n", bufio.NewScanner(plan)
	lines.Buffer(nil, math.MaxInt32)
	for lines.Scan() {
		if !bytes.Contains(lines.Bytes(), []byte(`"kind":"gateway"`)) {
			continue
		}
		var g harness.Feature
		if err := json.Unmarshal(bytes.TrimSuffix(lines.Bytes(), []byte(",")), &g); err != nil {
			b.Fatal(err)
		}
		table += fmt.Sprintf("%s,%.9f,%.9f\n", g.Properties.ID, g.Position()[0], g.Position()[1])
	}
	harness.Write(b, in, "gateways.csv", table)
}
