package app

import (
	"bytes"
	"image"
	"image/color"
	"image/draw"
	"image/png"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/paulmach/orb"
	"github.com/xuri/excelize/v2"

	"alcance/app/scene"
	"alcance/data/report"
	"alcance/internal/harness"
	"alcance/text"
)

func TestPlannersAreFoundByName(t *testing.T) {
	for _, name := range strings.Fields("totems meters relays sensors coverage calibrate link") {
		p, err := FindPlanner(name)
		if err != nil || p.Name != name || PlannerNamed(name).Name != name {
			t.Fatalf("%s: got %s, %v", name, p.Name, err)
		}
		var labels []string
		for _, f := range p.Describe(nil, func(string) bool { return true }) {
			label := f.Label.String()
			if label == "" || strings.HasPrefix(label, "--") || f.Value.String() == "" || slices.Contains(labels, label) {
				t.Errorf("%s has a setting that is unnamed, blank or named twice: %s: %s", name, label, f.Value)
			}
			labels = append(labels, label)
		}
	}
	if _, err := FindPlanner("towers"); err == nil || !strings.Contains(err.Error(), `"towers"`) {
		t.Errorf("got %v", err)
	}
}

func TestDemosAreWrittenAndReadBack(t *testing.T) {
	folder := filepath.Join(t.TempDir(), "new", "folder")
	for _, d := range Demos() {
		d.Size = min(d.Size, 30)
		s := d.Scene()
		paths, err := d.WriteFiles(folder)
		if err != nil || (len(paths) > len(s.Layers)) != s.HasGround() {
			t.Fatalf("%s: wrote %q, %v", d.Name, paths, err)
		}
		var reading scene.Reading
		if d.Name == "field" {
			if err := reading.Fields().Load(map[string]string{"crs": "local"}); err != nil {
				t.Fatal(err)
			}
		}
		for i, l := range s.Layers {
			if back, err := reading.Load(t.Context(), paths[i], l.Role); err != nil || back[0].Len() != l.Len() {
				t.Errorf("%s does not hold its %d features: %v", paths[i], l.Len(), err)
			}
		}
		if _, err := PlannerNamed(d.Planner).Load(d.Settings); err != nil {
			t.Errorf("%s: %v", d.Name, err)
		}
		if _, err := d.WriteFiles(paths[0]); err == nil || !strings.Contains(err.Error(), "cannot be written") {
			t.Errorf("into a file: %v", err)
		}
	}
}

func TestExportsDescribeTheSettings(t *testing.T) {
	const model = `{"format":"alcance-model","version":1,"frequency_mhz":868,"reference_loss_db":120,"reference_distance_m":1000,"exponent":3}`
	s, folder := Demos()[0].Scene(), t.TempDir()
	r, err := PlannerNamed("link").Run(t.Context(), map[string]string{"from": "-35,-25", "to": "-35.005,-25", "calibration": model}, &s, nil)
	if err != nil {
		t.Fatal(err)
	}
	path := filepath.Join(folder, "link.xlsx")
	if err := Export(path, r, &s, text.English); err != nil {
		t.Fatal(err)
	}
	book, err := excelize.OpenFile(path)
	if err != nil {
		t.Fatal(err)
	}
	defer book.Close()
	var cells string
	for _, sheet := range book.GetSheetList() {
		rows, _ := book.GetRows(sheet)
		cells += strings.Join(slices.Concat(rows...), "|")
	}
	for _, want := range []string{"|-35.005,-25|", "Frequency (MHz)|868", "Calibrated model|yes"} {
		if !strings.Contains(cells, want) || strings.Contains(cells, "{") || strings.Contains(cells, "|--") {
			t.Errorf("want %s, and neither JSON nor flags, in %s", want, cells)
		}
	}

	if err := Export(filepath.Join(folder, "link.png"), r, &s, text.English); err != nil {
		t.Error(err)
	}
	before, _ := os.ReadFile(path)
	s.Layers[0].Path = path
	err = Export(path, r, &s, text.Portuguese)
	if after, _ := os.ReadFile(path); err == nil || !bytes.Equal(before, after) {
		t.Errorf("an input was overwritten: %v", err)
	}
	if err := Export(filepath.Join(folder, "a.pdf"), &report.Report{Planner: "towers"}, &s, text.English); err == nil {
		t.Error("a plan of an unknown planner was written")
	}
}

func TestElevationComesFromTheAddressGiven(t *testing.T) {
	const heightM = 2*256 + 100 // Terrarium's height is 256 (red - 128) + green
	tile := image.NewRGBA(image.Rect(0, 0, 256, 256))
	draw.Draw(tile, tile.Bounds(), image.NewUniform(color.RGBA{R: 130, G: 100, A: 255}), image.Point{}, draw.Src)
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) { _ = png.Encode(w, tile) }))
	defer server.Close()
	t.Setenv("ALCANCE_OFFLINE", "")
	harness.NewHome(t)
	address := server.URL + "/{z}/{x}/{y}.png"
	t.Setenv("ALCANCE_DEM_URL", address)
	if got := ElevationAddress(); got != address {
		t.Fatal(got)
	}
	empty := &scene.Scene{}
	r, err := GetElevation(t.Context(), address, empty.WithPoints(scene.Nodes, []orb.Point{{-35, -25}}), func(float64) {})
	if err != nil || r.Heights[len(r.Heights)/2] != heightM || !strings.HasPrefix(r.Name, server.Listener.Addr().String()) {
		t.Fatalf("got %v", err)
	}
	if _, err := GetElevation(t.Context(), address, empty, nil); err == nil || !strings.Contains(err.Error(), "so that the area is known") {
		t.Errorf("with no layers: %v", err)
	}
}
