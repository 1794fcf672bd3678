package windows_test

import (
	"bufio"
	"encoding/json"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"alcance/data/export"
	"alcance/internal/harness"
	"alcance/internal/reference"
	"alcance/internal/sample"
)

// demoInputs returns a folder, with accents and spaces in its name, that holds the demos' files.
func demoInputs(t *testing.T, demos ...string) string {
	t.Helper()
	installed(t, "alcance-cli.exe")
	in := filepath.Join(t.TempDir(), "Medições de São João")
	for _, demo := range demos {
		onLinux(t, filepath.Dir(in), "demo", demo, "-o", in)
	}
	return in
}

func stdoutOf(t *testing.T, args []string, outcome harness.Outcome) string {
	t.Helper()
	if outcome.Status != 0 {
		t.Fatalf("%q ended with %d: %s", args, outcome.Status, outcome.Stderr)
	}
	return outcome.Stdout
}

func onLinux(t *testing.T, in string, args ...string) string {
	t.Helper()
	return stdoutOf(t, args, harness.CLI(t, in, args...))
}

// onWindows runs the command line on a machine where another GIS has claimed PROJ's and GDAL's variables.
func onWindows(t *testing.T, in string, args ...string) string {
	t.Helper()
	cmd := wine(t, in, "alcance-cli.exe", args...)
	cmd.Env = append(cmd.Env, `PROJ_LIB=C:\windows`, `PROJ_DATA=C:\windows`, `GDAL_DATA=C:\windows`, "GDAL_FILENAME_IS_UTF8=NO")
	return stdoutOf(t, args, harness.Run(t, cmd))
}

// wantAlike compares the JSON of the two systems.
func wantAlike(t *testing.T, linux, windows string) {
	t.Helper()
	var want, got any
	sample.Must(t, json.Unmarshal([]byte(linux), &want))
	sample.Must(t, json.Unmarshal([]byte(windows), &got))
	if found := differences("", want, got); len(found) > 0 {
		t.Errorf("%d differences from Linux:\n%s", len(found), strings.Join(found[:min(len(found), 5)], "\n"))
	}
}

// differences leaves out times taken, and the last digits of numbers, in which C libraries differ.
func differences(place string, want, got any) (found []string) {
	switch want := want.(type) {
	case map[string]any:
		if got, ok := got.(map[string]any); ok && len(got) == len(want) {
			for name := range want {
				if !strings.HasSuffix(name, "seconds") {
					found = append(found, differences(place+"."+name, want[name], got[name])...)
				}
			}
			return found
		}
	case []any:
		if got, ok := got.([]any); ok && len(got) == len(want) {
			for i := range want {
				found = append(found, differences(fmt.Sprintf("%s[%d]", place, i), want[i], got[i])...)
			}
			return found
		}
	case float64:
		if got, ok := got.(float64); ok && math.Abs(got-want) <= 1e-9*max(1, math.Abs(want)) {
			return nil
		}
	default:
		if want == got {
			return nil
		}
	}
	return []string{fmt.Sprintf("%s is %.200v, not %.200v", place, fmt.Sprint(got), fmt.Sprint(want))}
}

func contentsOf(t *testing.T, in, name string) string {
	t.Helper()
	contents, err := os.ReadFile(filepath.Join(in, name))
	sample.Must(t, err)
	return string(contents)
}

// wantSamePlan makes a plan on both systems, and compares the whole reports.
func wantSamePlan(t *testing.T, in string, args ...string) harness.Report {
	t.Helper()
	out := t.TempDir()
	onLinux(t, in, append(slices.Clip(args), "-o", filepath.Join(out, "linux.geojson"))...)
	onWindows(t, in, append(slices.Clip(args), "-o", windowsPath(filepath.Join(out, "windows.geojson")))...)
	wantAlike(t, contentsOf(t, out, "linux.geojson"), contentsOf(t, out, "windows.geojson"))
	return harness.ReadJSON[harness.Report](t, filepath.Join(out, "windows.geojson"))
}

// The start of a quick command line for some planners.
const (
	parkTotems   = "totems --trail demo-park-trail.geojson --dem demo-park-dem.tif --range 250 --time-limit 0 "
	townMeters   = "meters --nodes demo-town-meters.csv --poles demo-town-poles.csv --effort 0.01 --time-limit 0 "
	parkCoverage = "coverage --site -35.003,-25.002 --radius 0.3 --dem demo-park-dem.tif "
)

func surveyIn(t *testing.T, in string) {
	t.Helper()
	rows := "lon,lat,gw,gw_lon,gw_lat,rssi\r\n"
	for i := 1; i < 10; i++ {
		rows += fmt.Sprintf("-35.00%d,-25,g,-35,-25,%d\r\n-35,-25.00%[1]d,g,-35,-25,%[3]d\r\n", i, -84-4*i, -87-4*i)
	}
	harness.Write(t, in, "survey.csv", rows)
}

func TestPlansAreThoseOfLinux(t *testing.T) {
	in := demoInputs(t, "park", "town", "network", "field")
	harness.Need(t, "cbc")
	surveyIn(t, in)
	harness.Write(t, in, "sites.csv", "x,y\n0,0\n20,5\n45,0\n60,25\n30,40\n5,30\n")
	for name, line := range map[string]string{
		"totems":    parkTotems + "--effort 0.02",
		"meters":    townMeters + "--place 2 --runs 2",
		"relays":    "relays --nodes demo-network-nodes.csv --effort 0.05 --time-limit 0",
		"sensors":   "sensors --sites sites.csv --targets sites.csv --crs local --time-limit 0",
		"CBC":       "sensors --sites sites.csv --targets sites.csv --crs local --time-limit 0 --method ilp",
		"link":      "link --from -35.012,-25.007 --to -34.992,-24.995 --dem demo-park-dem.tif",
		"coverage":  parkCoverage,
		"calibrate": "calibrate --survey survey.csv",
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			if r := wantSamePlan(t, in, strings.Fields(line)...); name == "CBC" && r.Summary.Status != "optimal" {
				t.Errorf("CBC proved nothing: %+v", r.Summary)
			}
		})
	}
	t.Run("Travessia", func(t *testing.T) {
		t.Parallel()
		in := t.TempDir()
		sample.Must(t, os.CopyFS(in, os.DirFS(reference.Path(t, "trails/travessia"))))
		const line = "totems --trail travessia-petro-tere.gpx --dem S23W044.hgt.zip --effort 0.05 --time-limit 0"
		t.Log(wantSamePlan(t, in, strings.Fields(line)...).Summary.Totems, "totems")
	})
}

func TestEveryExportIsThatOfLinux(t *testing.T) {
	in := demoInputs(t, "park", "town")
	surveyIn(t, in)
	devices := "id,dev_eui\n"
	for i, row := range strings.Fields(contentsOf(t, in, "demo-town-meters.csv"))[1:] {
		devices += fmt.Sprintf("%s,A1%014X\n", strings.Split(row, ",")[0], i)
	}
	harness.Write(t, in, "devices.csv", devices)
	endingsOf := map[string]string{
		parkTotems + "--effort 0.01 --language pt":                                                ".zip .geojson .gpkg .kmz .gpx .csv .xlsx .png .pdf",
		townMeters + "--place 2 --runs 0 --devices devices.csv --meter-gain 2.15 --lorawan 1.0.4": ".chirpstack.js .tts.json",
		parkCoverage:                    ".tif",
		"calibrate --survey survey.csv": ".json",
	}
	const stem = "plano nº 1"
	linux, windows := filepath.Join(in, "saída Linux"), filepath.Join(in, "saída Windows")
	for folder, run := range map[string]func(*testing.T, string, ...string) string{linux: onLinux, windows: onWindows} {
		sample.Must(t, os.Mkdir(folder, 0o700))
		for line, endings := range endingsOf {
			args := strings.Fields(line)
			for _, ending := range strings.Fields(endings) {
				harness.Write(t, folder, stem+ending, "an older file")
				args = append(args, "-o", filepath.Base(folder)+"/"+stem+ending)
			}
			run(t, in, args...)
		}
	}
	for _, ending := range export.Extensions() {
		t.Run(ending, func(t *testing.T) {
			name := stem + ending
			want, got := contentsOf(t, linux, name), contentsOf(t, windows, name)
			switch ending {
			case ".geojson", ".json", ".tts.json":
				wantAlike(t, want, got)
			case ".zip", ".kmz", ".xlsx", ".tif":
				wantAlike(t, onLinux(t, linux, "info", "--json", name), onLinux(t, windows, "info", "--json", name))
			case ".gpkg":
				want, got = toolIn(t, linux, "ogrinfo", name, "totem"), toolIn(t, windows, "ogrinfo", name, "totem")
				if got != want {
					t.Errorf("got %.900s, want %.900s", got, want)
				}
			case ".pdf":
				if toolIn(t, windows, "pdftotext", "-l", "1", name, "-") != toolIn(t, linux, "pdftotext", "-l", "1", name, "-") {
					t.Error("its first page differs")
				}
			default:
				if got != want {
					t.Errorf("got %.300q, want %.300q", got, want)
				}
			}
		})
	}
	if written, _ := os.ReadDir(windows); len(written) != len(export.Extensions()) {
		t.Errorf("the files are %v", written)
	}
}

// Wine turns the signal into Ctrl-C.
func TestCtrlCKeepsTheBestPlan(t *testing.T) {
	in := demoInputs(t, "park")
	cmd := wine(t, in, "alcance-cli.exe", strings.Fields(parkTotems+"--effort 1000 -o plan.geojson")...)
	progress, err := cmd.StderrPipe()
	sample.Must(t, err)
	sample.Must(t, cmd.Start())
	for lines, sent := bufio.NewScanner(progress), false; lines.Scan(); {
		if !sent && strings.Contains(lines.Text(), "so far") {
			sent = cmd.Process.Signal(os.Interrupt) == nil
		}
	}
	sample.Must(t, cmd.Wait())
	s := harness.ReadJSON[harness.Report](t, filepath.Join(in, "plan.geojson")).Summary
	if s.CoveredShare != 1 || !strings.Contains(fmt.Sprint(s.Warnings), "stopped early") {
		t.Errorf("got %+v", s)
	}
}
