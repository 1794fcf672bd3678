package vector

import (
	"context"
	"errors"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/paulmach/orb"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"

	"alcance/data/gdal"
	"alcance/data/source"
	"alcance/internal/harness"
	"alcance/internal/sample"
)

const (
	gpx = `<gpx version="1.1" creator="test"><wpt lat="-22" lon="-45"><ele>0</ele><name>Portão</name></wpt>
<trk><name>São João</name><trkseg><trkpt lat="-22" lon="-45"><ele>900</ele></trkpt>
<trkpt lat="-22.01" lon="-45.02"><ele>950</ele></trkpt></trkseg></trk></gpx>`
	kml = `<kml xmlns="http://www.opengis.net/kml/2.2"><Document><Placemark><name>São João</name>
<LineString><coordinates>-45,-22,900 -45.02,-22.01,950</coordinates></LineString></Placemark></Document></kml>`
	trailRows = "WKT,name,cliente\n\"LINESTRING Z (-45 -22 900,-45.02 -22.01 950)\",São João,Ana\n"
)

// collection returns GeoJSON with a point at each of coordinates, whose property n counts from 0. "" is no geometry.
func collection(coordinates ...string) string {
	var features []string
	for i, at := range coordinates {
		geometry := `{"type":"Point","coordinates":[` + at + `]}`
		if at == "" {
			geometry = "null"
		}
		features = append(features, `{"type":"Feature","properties":{"n":`+string(rune('0'+i))+`},"geometry":`+geometry+`}`)
	}
	return `{"type":"FeatureCollection","features":[` + strings.Join(features, ",") + `]}`
}

func TestEveryFormatGivesTheSameTrail(t *testing.T) {
	t.Parallel()
	western, _ := charmap.Windows1252.NewEncoder().String(`<?xml version="1.0" encoding="windows-1252"?>` + gpx)
	wide, _ := unicode.UTF16(unicode.BigEndian, unicode.UseBOM).NewEncoder().String(kml)
	tables := map[string]string{"trail": trailRows}
	shapefile := sample.Convert(t, "a.shp", tables, "-s_srs", "EPSG:4326", "-t_srs", "EPSG:31983")
	for _, path := range []string{
		sample.File(t, "a.gpx", gpx), sample.File(t, "western.gpx", western),
		sample.File(t, "a.kml", kml), sample.File(t, "wide.kml", wide),
		sample.Zip(t, "a.kmz", sample.File(t, "doc.kml", kml)),
		sample.Convert(t, "a.geojson", tables),
		sample.Convert(t, "a.gpkg", tables, "-s_srs", "EPSG:4326", "-t_srs", "EPSG:3857"),
		shapefile, sample.Zip(t, "a.zip", filepath.Dir(shapefile)),
	} {
		file, err := Read(path, source.Options{}, Lines)
		if err != nil {
			t.Fatal(path, err)
		}
		l := file.Layer(Lines)
		same(t, l.ColumnNames()[0]+" "+l.IDs("")[0], l.Column("name").Name+" São João")
		end := l.Features[0][0][1]
		if math.Hypot(end.Lon+45.02, end.Lat+22.01) > 1e-8 || end.HeightM != 950 || len(file.Layers) != 1 ||
			len(l.Columns) != 1 {
			t.Errorf("%s ends at %v, with the columns %v", path, end, l.ColumnNames())
		}
	}
}

func TestOptionsSettleWhatAFileLeavesOpen(t *testing.T) {
	t.Parallel()
	for _, c := range []struct {
		contents string
		options  source.Options
		want     Position
		refusal  string
	}{
		{contents: collection("-22,-45"), refusal: "look swapped in 1 of 1 position (feature 1)"},
		{contents: collection("-22,-45,1"), options: source.Options{Swap: source.SwapAll}, want: Position{-45, -22, 1}},
		{contents: collection("-22,-45,1"), options: source.Options{Swap: source.SwapNone}, want: Position{-22, -45, 1}},
		{contents: collection("10,20,1", "-22,-45,1"), options: source.Options{Swap: source.SwapSome},
			want: Position{10, 20, 1}},
		{contents: collection("350,5,100"), options: source.Options{HeightUnitM: source.FootM},
			want: Position{-10, 5, 30.48}},
		{contents: collection("500000,10000000"), refusal: "give it with --crs"},
		{contents: collection("500000,10000000,1"), options: source.Options{CRS: "EPSG:32723"}, want: Position{-45, 0, 1}},
		{contents: collection("1,2"), options: source.Options{Where: source.Filter{{Field: "n",
			Values: []string{"5"}}}}, refusal: "no row is left"},
		{contents: collection("1,2"), options: source.Options{Where: source.Filter{{Field: "m"}}}, refusal: "no field m"},
		{contents: collection("1,2")[:70], refusal: "JSON that is cut short"},
	} {
		file, err := Read(sample.File(t, "a.geojson", c.contents), c.options, Lines, Points)
		if c.refusal != "" {
			sample.Refused(t, err, c.refusal)
			continue
		}
		sample.Must(t, err)
		got := file.Layer(Points).Features[0][0][0]
		if !(math.Abs(got.Lon-c.want.Lon)+math.Abs(got.Lat-c.want.Lat)+math.Abs(got.HeightM-c.want.HeightM) < 1e-9) {
			t.Errorf("%+v: got %v, want %v", c.options, got, c.want)
		}
	}
}

func TestEveryRowIsAccountedFor(t *testing.T) {
	t.Parallel()
	options := source.Options{Where: source.Filter{{Field: "N", Values: []string{"2"}}}}
	file, err := Read(sample.File(t, "a.json", collection("1,2,0", "", "3,4,0")), options, Points)
	sample.Must(t, err)
	same(t, file.Tally, "{3 1 1}")
	same(t, file.Layers[0].Features, "[[[{3 4 NaN}]]]")
	same(t, file.Warnings, "[features with no geometry were left out: 1]")
}

func TestSeveralLayersAreAskedAbout(t *testing.T) {
	t.Parallel()
	path := sample.Convert(t, "a.gpkg", map[string]string{"north": "WKT,id\nPOINT (0 800),n\n",
		"south": "WKT,id\nPOINT (0 -800),s\n"})
	_, err := Read(path, source.Options{}, Points)
	sample.Refused(t, err, "does not say which coordinate system")
	options := source.Options{CRS: source.Local, Origin: orb.Point{-45, -22}}
	_, err = Read(path, options, Points)
	if several, ok := errors.AsType[AmbiguousLayers](err); !ok || len(several.Names) != 2 ||
		!strings.Contains(err.Error(), "--layer") {
		t.Errorf("got %v", err)
	}
	options.Layers = []string{"SOUTH"}
	file, err := Read(path, options, Points)
	sample.Must(t, err)
	frame, err := FrameFor(file.Layers...)
	sample.Must(t, err)
	if at := file.Layers[0].LocalPoints(frame); len(at) != 1 || at[0] != (orb.Point{0, -800}) || file.CRS != source.Local {
		t.Errorf("got %v in %s", at, file.CRS)
	}
	_, err = Read(sample.Zip(t, "a.zip", sample.File(t, "a.txt", "words")), options, Points)
	sample.Refused(t, err, "holds no Shapefile")
}

func TestAShapefileThatIsCutShortIsRefused(t *testing.T) {
	t.Parallel()
	path := sample.Convert(t, "a.shp", map[string]string{"trail": trailRows}, "-a_srs", "EPSG:4326")
	sample.Must(t, os.Truncate(path, 130))
	_, err := Read(path, source.Options{}, Lines)
	sample.Refused(t, err, "is damaged after 0 features")
}

func TestReadingStopsWhenTold(t *testing.T) {
	wide, _ := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(collection("1,2", "3,4", "5,6"))
	path, scratch := sample.File(t, "a.geojson", wide), harness.NewTemporary(t)
	stops := sample.StopsAnywhere(t, func(ctx context.Context) error {
		_, err := ReadContext(ctx, path, source.Options{}, Points)
		return err
	})
	if left, _ := os.ReadDir(scratch); stops < 5 || len(left) > 0 {
		t.Errorf("it can be stopped in %d places, and leaves %v", stops, left)
	}
}

func TestWriteTableAsOgrSeesIt(t *testing.T) {
	t.Parallel()
	l := withTexts("FID", "a", "")
	l.Features[0][0][0], l.Features[1][0][0] = Position{1, 2, 3}, Position{4, 5, 6}
	l.AddColumn("Height", Real).Numbers[0] = 1.5
	l.AddColumn("height", Integer).Numbers[1] = 7
	path := filepath.Join(t.TempDir(), "a.gpkg")
	d, err := gdal.CreateGeoPackage(path)
	sample.Must(t, err)
	sample.Must(t, errors.Join(l.WriteTable(d, "sites"), d.Close()))
	got := sample.Tool(t, "ogr2ogr", "-f", "CSV", "-lco", "GEOMETRY=AS_XYZ", "-lco", "STRING_QUOTING=IF_NEEDED",
		"/vsistdout/", path)
	same(t, got, "X,Y,Z,fid-2,Height,height-2\n1,2,3,a,1.5,\n4,5,6,,,7\n")
}
