package cli_test

import (
	"archive/zip"
	"bufio"
	"cmp"
	"encoding/json"
	"fmt"
	"math"
	"net/http"
	"net/http/httptest"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"alcance/internal/harness"
	"alcance/internal/reference"
	"alcance/internal/sample"
)

type info struct {
	LengthKM float64 `json:"length_km"`
	Points   int     `json:"points"`
}

func infoOf(tb testing.TB, in string, args ...string) (i info) {
	tb.Helper()
	outcome := harness.CLI(tb, in, append([]string{"info", "--json"}, args...)...)
	if err := json.Unmarshal([]byte(outcome.Stdout), &i); err != nil {
		tb.Fatal(args, outcome.Stderr)
	}
	return i
}

// tool runs another program in a folder, which must succeed, and returns what it prints.
func tool(tb testing.TB, in string, args ...string) string {
	tb.Helper()
	harness.Need(tb, args[0])
	cmd := exec.CommandContext(tb.Context(), args[0], args[1:]...)
	cmd.Dir = in
	outcome := harness.Run(tb, cmd)
	if outcome.Status != 0 {
		tb.Fatal(args, outcome.Stderr)
	}
	return outcome.Stdout
}

func TestTrailsAsDevicesSaveThem(t *testing.T) {
	t.Parallel()
	for name, want := range map[string]float64{
		"blue_hills": 51.90, "korita": 14.90, "no_elevation": 4.58, "route_only": 6.68, "garmin_connect": 3.10, "mapsource": 1.74, "strava": 5.74, "gxmultitrack": 85.04,
	} {
		if got := infoOf(t, t.TempDir(), reference.Path(t, "trails/formats/*"+name+"*")).LengthKM; math.Abs(got/want-1) > 0.01 {
			t.Errorf("%s is %v km, not %v", name, got, want)
		}
	}
}

func TestOddTrails(t *testing.T) {
	t.Parallel()
	in := t.TempDir()
	line := func(coordinates string) string {
		return "<LineString><coordinates>" + coordinates + "</coordinates></LineString>"
	}
	for name, contents := range map[string]string{
		"twice.geojson":   `{"type":"MultiLineString","coordinates":[[[10,0],[10.01,0]],[[10.01,0],[10,0]]]}`,
		"zones.geojson":   `{"type":"LineString","coordinates":[[-48.005,0],[-47.995,0]]}`,
		"date.geojson":    `{"type":"LineString","coordinates":[[179.995,0],[-179.995,0]]}`,
		"latin.kml":       "<?xml version='1.0' encoding='windows-1252'?><kml><Placemark><name>S\xe3o</name>" + line("10,0 10.01,0") + "</Placemark></kml>",
		"wide.gpx":        "\xff\xfe" + strings.Join(strings.Split(`<?xml version="1.0" encoding="UTF-16"?><gpx version="1.1"><rte><rtept lat="0" lon="10"/><rtept lat="0" lon="10.01"/></rte></gpx>`, ""), "\x00") + "\x00",
		"pastas aqui.kml": "<kml><Document><Folder><Folder><Placemark><MultiGeometry>" + line("10,0 10.005,0") + line("10.005,0 10.01,0") + "</MultiGeometry></Placemark></Folder></Folder></Document></kml>",
	} {
		path := harness.Write(t, in, name, contents)
		if r := harness.Plan(t, in, "totems", "--flat", "--effort", "0.05", "--trail", path); math.Abs(r.Summary.LengthKM-1.113) > 0.002 || r.Summary.CoveredShare < 1 || r.Summary.Totems > 10 {
			t.Errorf("%s: got %+v", name, r.Summary)
		}
	}
	tool(t, in, words("ogr2ogr -t_srs EPSG:31983 trail.shp.zip zones.geojson")...)
	tool(t, in, words("ogr2ogr -t_srs EPSG:31983 bare.shp zones.geojson")...)
	if err := os.Remove(filepath.Join(in, "bare.prj")); err != nil {
		t.Fatal(err)
	}
	expect(t, in, 1, map[string]string{"info bare.shp": "--crs"})
	expect(t, in, 0, map[string]string{"info bare.shp --crs EPSG:31983": "1.1", "info trail.shp.zip": "1.1", "info twice.geojson": "stored twice"})
}

func TestArchivesAsSystemsMakeThem(t *testing.T) {
	t.Parallel()
	in := t.TempDir()
	for system, header := range map[string]zip.FileHeader{
		"explorer":   {Name: "S\xc6o Jo\xc6o/medi\x87\xc6o", NonUTF8: true},
		"powershell": {Name: `São João\medição`},
		"macos":      {Name: "São João/medição", NonUTF8: true},
	} {
		for _, file := range []struct{ ending, contents, flags, want string }{
			{".geojson", `{"type":"LineString","coordinates":[[10,0],[10.01,0]]}`, "", "1.1"},
			{".csv", "id,lon,lat\r\na,10,1\r\nb,10,2\r\n", "", "2 rows read"},
			{".asc", "ncols 2\r\nnrows 2\r\nxllcorner 10\r\nyllcorner 1\r\ncellsize 0.001\r\n7 8\r\n9 7\r\n", " --crs EPSG:4326", "2 × 2"},
		} {
			var data strings.Builder
			archive, named := zip.NewWriter(&data), header
			named.Name += file.ending
			entry, err := archive.CreateHeader(&named)
			sample.Must(t, err)
			fmt.Fprint(entry, file.contents)
			sample.Must(t, archive.Close())
			name := system + file.ending + ".zip"
			harness.Write(t, in, name, data.String())
			expect(t, in, 0, map[string]string{"info " + name + file.flags: file.want})
		}
	}
}

func TestDEMsAsProgramsSaveThem(t *testing.T) {
	t.Parallel()
	in := demoFolder(t, "park")
	heightOf := func(dem string) float64 {
		return harness.Plan(t, in, words("totems --trail demo-park-trail.geojson --budget 1 --effort 0.01 --dem "+dem)...).Of("totem")[0].Position()[2]
	}
	want := heightOf("demo-park-dem.tif")
	for dem, command := range map[string]string{
		"scaled.tif":                "gdal_translate -ot UInt16 -scale 100 1100 0 50000 -a_scale 0.02 -a_offset 100 -a_nodata 0",
		"zero.tif":                  "gdalwarp -dstnodata 0 -t_srs EPSG:32725 -r bilinear",
		"nan.tif":                   "gdalwarp -dstnodata nan -t_srs EPSG:3857 -r bilinear",
		"feet.tif --height-unit ft": "gdal_translate -ot Float32 -scale 0 0.3048 0 1 -co PROFILE=GeoTIFF --config GDAL_PAM_ENABLED NO",
	} {
		tool(t, in, words(command+" demo-park-dem.tif "+words(dem)[0])...)
		if got := heightOf(dem); math.Abs(got-want) > 1 {
			t.Errorf("%s: the gateway stands at %v m, not %v", dem, got, want)
		}
	}
	harness.Write(t, in, "up.geojson", `{"type":"LineString","coordinates":[[-35.0148,-25.0081,610],[-35.0140,-25.0076,630]]}`)
	expect(t, in, 0, map[string]string{"totems --trail up.geojson --dem feet.tif": "probably in feet"})
}

func TestAFileCannotLeadElsewhere(t *testing.T) {
	t.Parallel()
	server := httptest.NewServer(http.HandlerFunc(func(_ http.ResponseWriter, r *http.Request) { t.Errorf("%s was fetched", r.URL) }))
	defer server.Close()
	in := demoFolder(t, "park")
	for name, contents := range map[string]string{
		"remote.tif":    `<VRTDataset rasterXSize="9" rasterYSize="9"><VRTRasterBand><SimpleSource><SourceFilename>/vsicurl/` + server.URL + `/a.tif</SourceFilename></SimpleSource></VRTRasterBand></VRTDataset>`,
		"other.geojson": `<OGRVRTDataSource><OGRVRTLayer name="demo-park-trail"><SrcDataSource>demo-park-trail.geojson</SrcDataSource></OGRVRTLayer></OGRVRTDataSource>`,
		"link.kml":      `<kml><Document><NetworkLink><Link><href>` + server.URL + `/a.kml</href></Link></NetworkLink></Document></kml>`,
	} {
		harness.Write(t, in, name, contents)
		expect(t, in, 1, map[string]string{"info " + name: name})
	}
	harness.Write(t, in, "crs.geojson", `{"type":"LineString","crs":{"type":"link","properties":{"href":"`+server.URL+`/crs"}},"coordinates":[[1,1],[1.01,1]]}`)
	harness.CLI(t, in, "info", "crs.geojson")
	expect(t, in, 1, map[string]string{"info /vsicurl/" + server.URL + "/a.gpx": "a.gpx"})
}

// BenchmarkTables reads the usual 100,000 rows and ten times that, and keeps one town of a 1 GB table.
func BenchmarkTables(b *testing.B) {
	for _, c := range []struct {
		name, flags string
		rows        int
	}{{"100k", "", 100_000}, {"1M", "", 1_000_000}, {"1GB", "--where mun=7", 9_000_000}} {
		b.Run(c.name, func(b *testing.B) {
			in := b.TempDir()
			file, err := os.Create(filepath.Join(in, "t.csv"))
			if err != nil {
				b.Fatal(err)
			}
			w := bufio.NewWriter(file)
			fmt.Fprintln(w, "id;mun;lon;lat;feeder")
			for i := range c.rows {
				fmt.Fprintf(w, "%064d;%d;-45,%06d;-22,%06d;feeder of substation %03d\n", i, i%100, i%999983, i/9, i%977)
			}
			if err := cmp.Or(w.Flush(), file.Close()); err != nil {
				b.Fatal(err)
			}
			harness.Program(b, "alcance-cli")
			for b.Loop() {
				outcome := harness.CLI(b, in, words("info t.csv "+c.flags)...)
				if b.ReportMetric(outcome.PeakMB, "MB"); !strings.Contains(outcome.Stdout, "points") {
					b.Fatal(outcome.Stderr)
				}
			}
		})
	}
}
