package cli_test

import (
	"archive/zip"
	"image/png"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/xuri/excelize/v2"

	"alcance/internal/harness"
)

const everyFormat = " -o p.gpkg -o p.kmz -o p.gpx -o p.csv -o p.xlsx -o p.png -o p.pdf"

func TestEveryPlannerInEveryFormat(t *testing.T) {
	t.Parallel()
	for demo, c := range map[string]struct{ line, kind string }{
		"park":    {park + "--price 100", "totem"},
		"town":    {"meters --nodes demo-town-meters.csv --poles demo-town-poles.csv --place 3 --runs 0 --effort 0.05", "gateway"},
		"network": {"relays --nodes demo-network-nodes.csv --effort 0.02", "node"},
		"field":   {"sensors --sites demo-field-sites.csv --targets demo-field-interest.csv --crs local --effort 0.02", "sensor"},
	} {
		t.Run(demo, func(t *testing.T) {
			t.Parallel()
			in := demoFolder(t, demo)
			r := harness.Plan(t, in, words(c.line+everyFormat+" --language pt")...)
			sites, listed := len(r.Of(c.kind)), len(r.Of(c.kind))+len(r.Of("meter"))
			for args, want := range map[string]int{"p.gpkg --layer " + c.kind: sites, "p.gpx": sites, "p.csv": listed, "p.kmz": listed + len(r.Of("target"))} {
				if got := infoOf(t, in, words(args)...).Points; got != want {
					t.Errorf("%s has %d points, not %d", args, got, want)
				}
			}
			file, err := os.Open(filepath.Join(in, "p.png"))
			if err != nil {
				t.Fatal(err)
			}
			if size, err := png.DecodeConfig(file); err != nil || file.Close() != nil || size.Width < 1000 {
				t.Errorf("the map is %+v, %v", size, err)
			}
			pages := tool(t, in, "pdftotext", "p.pdf", "-")
			for _, want := range []string{"Lista de materiais", "Dados e créditos", "Latitude", "demo-" + demo} {
				if !strings.Contains(pages, want) {
					t.Errorf("the report lacks %q", want)
				}
			}
		})
	}
}

func TestUsersTextStaysText(t *testing.T) {
	t.Parallel()
	in := t.TempDir()
	const formula, markup = "=1+1", "<b>R&D</b>]]> 🌳"
	harness.Write(t, in, "n.csv", "id,lon,lat\n"+formula+",10,1\n"+markup+",10.001,1\n")
	harness.Plan(t, in, words("relays --nodes n.csv --effort 0.01"+everyFormat)...)
	book, err := excelize.OpenFile(filepath.Join(in, "p.xlsx"))
	if err != nil {
		t.Fatal(err)
	}
	value, _ := book.GetCellValue("Nodes", "B2")
	if live, _ := book.GetCellFormula("Nodes", "B2"); value != formula || live != "" || book.Close() != nil {
		t.Errorf("the cell is %q with the formula %q", value, live)
	}
	if list, _ := os.ReadFile(filepath.Join(in, "p.csv")); strings.Contains(string(list), ","+formula) || !strings.Contains(string(list), ",'"+formula) {
		t.Errorf("the list is %s", list)
	}
	archive, err := zip.OpenReader(filepath.Join(in, "p.kmz"))
	if err != nil {
		t.Fatal(err)
	}
	if kml, _ := fs.ReadFile(archive, "doc.kml"); archive.Close() != nil || strings.Contains(string(kml), "<description>&lt;b&gt;") || strings.Contains(string(kml), "<b>") {
		t.Errorf("the KML is %s", kml)
	}
	for _, name := range []string{"p.kmz", "p.gpx", "p.gpkg"} {
		if !strings.Contains(tool(t, in, "ogrinfo", "-al", name), "= "+markup) {
			t.Errorf("%s does not give the name back", name)
		}
	}
}

func TestAnExportedPlanIsBuiltOn(t *testing.T) {
	t.Parallel()
	in := demoFolder(t, "park")
	first := harness.Plan(t, in, words(park+"--budget 10 -o first.geojson")...)
	whole := harness.Plan(t, in, words(park+"--installed first.geojson")...)
	for _, old := range first.Of("totem") {
		kept := false
		for _, totem := range whole.Of("totem") {
			kept = kept || totem.Properties.ID == old.Properties.ID && totem.Position()[0] == old.Position()[0]
		}
		if !kept || whole.Summary.CoveredShare < 1 || whole.Summary.Gateways != 1 {
			t.Fatalf("%s was not kept in %+v", old.Properties.ID, whole.Summary)
		}
	}
	town := demoFolder(t, "town")
	const quick = " --runs 0 --method adr --effort 0.05"
	harness.Plan(t, town, words("meters --nodes demo-town-meters.csv --place 2 -o first.geojson"+quick)...)
	if again := harness.Plan(t, town, words("meters --nodes first.geojson --gateways first.geojson"+quick)...).Summary; again.Gateways != 2 || again.Meters != 14000 {
		t.Errorf("got %+v", again)
	}
	expect(t, town, 1, map[string]string{"meters --nodes demo-town-meters.csv --place 2 -o ./demo-town-meters.csv": "never overwritten"})
}

func TestAFailedExportLeavesTheOldFile(t *testing.T) {
	t.Parallel()
	in := t.TempDir()
	harness.Write(t, in, "p.csv", "d_km,h_m\n0,0\n1,0\n")
	old := harness.Write(t, in, "old.gpx", "mine")
	expect(t, in, 1, map[string]string{"link --profile p.csv -o old.gpx": "can be written only as"})
	if kept, _ := os.ReadFile(old); string(kept) != "mine" {
		t.Errorf("it now holds %q", kept)
	}
}
