package project

import (
	"errors"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"reflect"
	"strings"
	"testing"

	"github.com/paulmach/orb"

	"alcance/data/dem"
	"alcance/data/gdal"
	"alcance/data/report"
	"alcance/data/safefile"
	"alcance/data/vector"
	"alcance/terrain"
	"alcance/text"
)

func points(name string, ids ...string) *vector.Layer {
	l := &vector.Layer{Name: name, Shape: vector.Points}
	l.AddColumn("id", vector.Text)
	for i, id := range ids {
		row := l.Add(vector.Geometry{{vector.At(orb.Point{-35 + float64(i)/8, -25})}})
		l.Column("id").Texts[row] = id
	}
	return l
}

func planOf(ids ...string) *report.Report {
	totems := &report.Layer{Layer: points("totem", ids...), Themes: report.Plain(report.Class{})}
	return &report.Report{Planner: "totems", Headline: text.New("%d totems", len(ids)), Layers: []*report.Layer{totems}}
}

// sample has a rotated DEM with a hole, and a plan whose variants share a table.
func sample() *Contents {
	plan := planOf("T1", "T2")
	plan.Variants = []*report.Report{planOf("A1"), planOf(), planOf("C1", "C2", "C3")}
	return &Contents{
		Inputs: []Input{{Layer: points("São João", "G1"), Role: "gateways", Hidden: true}},
		DEM: &dem.Raster{
			Notes: []text.Message{text.New("%s: its heights are taken as feet", "hills.tif")},
			Name:  "ground", Coarsened: true, Wanted: orb.Bound{Min: orb.Point{-35, -26}, Max: orb.Point{-34, -25}},
			Cells:   terrain.Cells{Cols: 3, Rows: 2, Heights: []float32{1.5, 2, 3, float32(math.NaN()), -5, 6}},
			Lattice: dem.Lattice{CRS: gdal.LonLat(), Affine: gdal.Affine{-35, 0.004, 0.003, -25, 0.003, -0.004}},
		},
		Planner: "totems", Settings: map[string]map[string]string{"totems": {"seed": "7"}}, Plans: []*report.Report{plan},
	}
}

func saved(t *testing.T, c *Contents) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), "p"+Extension)
	if err := Save(path, c); err != nil {
		t.Fatal(err)
	}
	return path
}

func TestContentsComeBackWhole(t *testing.T) {
	want := sample()
	got, err := Open(saved(t, want))
	if err != nil {
		t.Fatal(err)
	}
	if fmt.Sprint(*got.DEM) != fmt.Sprint(*want.DEM) || !reflect.DeepEqual(got.Settings, want.Settings) {
		t.Errorf("got %v and %v", *got.DEM, got.Settings)
	}
	input := got.Inputs[0]
	if input.Name != "São João" || input.Role != "gateways" || !input.Hidden || got.Origin != (Origin{}) {
		t.Errorf("got the input %+v, from %v", input, got.Origin)
	}
	var ids [][]string
	for _, l := range layersOf(got.Plans[0]) {
		ids = append(ids, l.Column("id").Texts)
	}
	last := got.Plans[0].Variants[2].Layers[0].Features[2][0][0].LonLat()
	if fmt.Sprint(ids) != "[[T1 T2] [A1] [] [C1 C2 C3]]" || last != (orb.Point{-34.75, -25}) {
		t.Errorf("got the totems %v, the last at %v", ids, last)
	}
}

func TestACopyKnowsItsOrigin(t *testing.T) {
	want := Origin{Path: "/parks/it's mine.alcance", Digest: "abc"}
	path := saved(t, &Contents{Origin: want, Current: 5})
	got, err := OriginOf(path)
	whole, openErr := Open(path)
	if err != nil || openErr != nil || got != want || whole.Origin != want || whole.Current != -1 {
		t.Errorf("got %v, %v and %+v, %v", got, err, whole, openErr)
	}
	for _, bad := range []string{path + ".absent", "project_test.go"} {
		if _, err := OriginOf(bad); err == nil {
			t.Errorf("%s has an origin", bad)
		}
	}
}

func TestUpdateKeepsTheWorkOfOthers(t *testing.T) {
	path := filepath.Join(t.TempDir(), "p"+Extension)
	known, err := Update(path, "", &Contents{Planner: "first"})
	if err == nil {
		_, err = Update(path, known, &Contents{Planner: "second"})
	}
	if err != nil {
		t.Fatal(err)
	}
	_, err = Update(path, known, &Contents{Planner: "third"})
	_, refused := errors.AsType[safefile.ChangedError](err)
	if c, _ := Open(path); !refused || c.Planner != "second" {
		t.Errorf("got %v, and the file is the %s", err, c.Planner)
	}
}

func TestWhatCannotBeWrittenLeavesTheOldFile(t *testing.T) {
	path, c := saved(t, &Contents{Planner: "old"}), sample()
	c.Plans[0].Seconds = math.NaN()
	err := Save(path, c)
	if old, _ := Open(path); err == nil || old.Planner != "old" {
		t.Errorf("got %v and %+v", err, old)
	}
}

func TestSpoiledManifestsAreRefused(t *testing.T) {
	for want, spoil := range map[string]func(*manifest){
		"does not match its checksum": func(m *manifest) { m.DEM.Checksum++ },
		"has the wrong size":          func(m *manifest) { m.DEM.Cols++ },
		"table gone: it is missing":   func(m *manifest) { m.Inputs[0].Features.Table = "gone" },
		"lacks rows":                  func(m *manifest) { m.Plans[0].Features[3].Count++ },
		"a plan is incomplete":        func(m *manifest) { m.Plans[0].Features = nil },
		"plan is incomplete":          func(m *manifest) { m.Plans[0].Report = nil },
		"is incomplete":               func(m *manifest) { m.Plans[0].Report.Variants[0].Layers[0].Themes[0].Classes = nil },
		"incomplete": func(m *manifest) {
			m.Plans[0].Report.Charts = []*report.Chart{{Series: []report.Series{{X: []float64{1}}}}}
		},
	} {
		path, c, m := filepath.Join(t.TempDir(), "p"+Extension), sample(), &manifest{}
		d, err := start(path, c.DEM, m)
		if err != nil || writeLayers(d, c, m) != nil {
			t.Fatal(err)
		}
		spoil(m)
		if err := errors.Join(writeManifest(d, m), d.Close()); err != nil {
			t.Fatal(err)
		}
		if _, err := Open(path); err == nil || !strings.Contains(err.Error(), want) || !strings.HasPrefix(err.Error(), path) {
			t.Errorf("got %v, want %s", err, want)
		}
	}
}

func TestDamagedAndNewerFilesAreRefused(t *testing.T) {
	path := saved(t, &Contents{Origin: Origin{Path: "p"}})
	contents, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	whole := string(contents)
	for _, c := range []struct{ contents, want string }{
		{"", "the file is empty"},
		{"not a database", "damaged"},
		{whole[:len(whole)/2], "damaged"},
		{strings.Replace(whole, `{"inputs"`, `["inputs"`, 1), "damaged"},
		{strings.Replace(whole, `{"path"`, `["path"`, 1), "damaged"},
		{strings.Replace(whole, "format_version1", "format_versionx", 1), "no format version"},
		{strings.Replace(whole, "format_version1", "format_version7", 1), "newer Alcance (format 7"},
	} {
		if err := os.WriteFile(path, []byte(c.contents), 0o600); err != nil {
			t.Fatal(err)
		}
		if _, err := Open(path); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("got %v, want %s", err, c.want)
		}
	}
}

func TestVariantsKeepTheirOwnColumns(t *testing.T) {
	want := sample()
	first, last := want.Plans[0].Variants[0].Layers[0], want.Plans[0].Variants[2].Layers[0]
	first.AddColumn("shortfall", vector.Text).Texts[0] = "range"
	last.AddColumn("height_m", vector.Real).Numbers[0] = 3
	last.AddColumn("shortfall", vector.Text).Texts[0] = "load"
	got, err := Open(saved(t, want))
	if err != nil {
		t.Fatal(err)
	}
	cells := func(l *report.Layer) (all []string) {
		for _, c := range l.Columns {
			all = append(all, fmt.Sprint(c.Name, c.Type, c.Texts, c.Numbers))
		}
		return all
	}
	for k, l := range layersOf(got.Plans[0]) {
		if saved := cells(layersOf(want.Plans[0])[k]); !reflect.DeepEqual(cells(l), saved) {
			t.Errorf("layer %d has %q, not %q", k, cells(l), saved)
		}
	}
}
