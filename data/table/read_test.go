package table

import (
	"context"
	"fmt"
	"math"
	"os"
	"strings"
	"testing"

	"github.com/paulmach/orb"

	"alcance/data/source"
	"alcance/data/vector"
	"alcance/internal/harness"
	"alcance/internal/sample"
)

func TestPositionsByWhatATableStates(t *testing.T) {
	t.Parallel()
	onEquator := orb.Point{-45, 0}
	for _, c := range []struct {
		contents string
		options  source.Options
		want     orb.Point
	}{
		{"Pontos em UTM 23 Sul\nx,y\n500000,10000000\n", source.Options{}, onEquator},
		{"x (EPSG:32623),y\n500000,0\n", source.Options{}, onEquator},
		{"x,y,fuso\n500000,0,23N\n500000,0,24 norte\n", source.Options{}, onEquator},
		{"x,y,fuso\n500000,10000000,23\n", source.Options{CRS: "EPSG:31983"}, onEquator},
		{"x;y\n500.000;10.000.000\n", source.Options{CRS: "EPSG:32723", Decimal: ','}, onEquator},
		{"x,y\n0,0\n", source.Options{CRS: source.Local, Origin: onEquator}, onEquator},
		{"a,b\n0,-45\n", source.Options{CRS: "EPSG:4326", Columns: []string{"b", "a"}}, onEquator},
		{"id,geom\na,SRID=32623;POINT (500000 0)\n", source.Options{}, onEquator},
		{"wkt,zona\nPOINT (500000 0),23N\n", source.Options{}, onEquator},
		{"wkt,zona\nPOINT (-45 0),23N\n", source.Options{}, onEquator},
		{"wkt,zona\nPOINT (-45 0),rural\n", source.Options{}, onEquator},
		{"lon,lat\n# a comment\nlon,lat\n\"=\"\"-45\"\"\",0\n", source.Options{}, onEquator},
		{"COD_ID_ENCR;POINT_X;POINT_Y\na;-22,5;-45\n", source.Options{}, orb.Point{-45, -22.5}},
	} {
		file, err := Read(t.Context(), sample.File(t, "a.csv", c.contents), c.options)
		if err != nil {
			t.Errorf("%q: %v", c.contents, err)
		} else if at := file.Layers[0].Features[0][0][0]; !(math.Hypot(at.Lon-c.want[0], at.Lat-c.want[1]) < 1e-8) {
			t.Errorf("%q is at %v, want %v", c.contents, at, c.want)
		}
	}
}

func TestFaultsAreNamedWithTheirPlace(t *testing.T) {
	t.Parallel()
	for contents, want := range map[string]string{
		"SAD-69\nx,y\n500000,7500000\n":                "the datum SAD-69",
		"x,y,zone\n500000,7500000,23\n":                "line 2, column zone",
		"x;y\n500.000;750.000\n":                       "--decimal",
		"lon,lat\n-45,5,-22,5\n":                       "line 2 has 4 values",
		"lon,lat\n45 S,22 W\n":                         "wrong column",
		"lon,lat\n-45 E,22\n":                          "two things",
		"lon,lat\n45°61'W,22\n":                        "not an angle",
		"wkt\nPOINT (1\n":                              "line 2, column wkt",
		"wkt\nPOINT (1 2)\n\"LINESTRING (1 2,3 4)\"\n": "line 3 has another kind",
		"lon,lat\n0,0\n":                               "no row is left",
		"PK\x03\x04\x00":                               "it is not text",
	} {
		_, err := readBytes(t, "a.csv", contents)
		sample.Refused(t, err, want)
	}
	for name, want := range map[string]string{"a.xls": "save it as XLSX", "a.xlsx": "not a whole zip"} {
		_, err := readBytes(t, name, "words")
		sample.Refused(t, err, want)
	}
}

func TestColumnsLoseNothing(t *testing.T) {
	t.Parallel()
	path := sample.File(t, "a.csv", "id;lon;lat;gain;code;Cliente;mun\n1,5;1;2;2,5;007;Ana;a\n2;1;2;n/a;8;Bia;a\n3;1;2;1;9;Caio;b\n")
	file, err := Read(t.Context(), path, source.Options{Decimal: ',',
		Where: source.Filter{{Field: "MUN", Values: []string{"a"}}}})
	sample.Must(t, err)
	var got []vector.Column
	for _, c := range file.Layers[0].Columns {
		got = append(got, *c)
	}
	const want = "[{id text [1,5 2] []} {gain real [] [2.5 NaN]} {code text [007 8] []} {mun text [a a] []}] {3 1 0}"
	if fmt.Sprint(got, file.Tally) != want {
		t.Errorf("got %v, %v", got, file.Tally)
	}
}

func TestHeightsInFeet(t *testing.T) {
	t.Parallel()
	for name, wantM := range map[string]float64{"height": 3.048, "antenna_height": 3.048, "Altura da antena": 3.048,
		"height_m": 10} {
		file, err := Read(t.Context(), sample.File(t, "a.csv", "lon,lat,"+name+"\n1,2,10\n"),
			source.Options{HeightUnitM: source.FootM})
		sample.Must(t, err)
		if heights, _ := file.Layers[0].Numbers(vector.HeightColumns()...); math.Abs(heights[0]-wantM) > 1e-9 {
			t.Errorf("10 under %s became %v m", name, heights)
		}
	}
	file, err := readBytes(t, "a.csv", "lon,lat,height_ft\n1,2,10\n1,2,tall\n")
	sample.Must(t, err)
	if got := fmt.Sprint(file.Layers[0].Column("height_m").Texts); got != "[3.048 tall]" {
		t.Errorf("the heights are %s", got)
	}
}

func TestARowOfTotalsIsPointedOut(t *testing.T) {
	t.Parallel()
	file, err := readBytes(t, "a.csv", "id,lon,lat\na,1,2\nb,1,2\nTOTAL,1.1,2\n")
	sample.Must(t, err)
	if said := fmt.Sprint(file.Warnings); !strings.Contains(said, "line 4 looks like a row of totals") {
		t.Errorf("the warnings are %s", said)
	}
}

func TestTablesInArchives(t *testing.T) {
	t.Parallel()
	north, south := sample.File(t, "north.csv", "lon,lat\n1,2\n"), sample.File(t, "south.csv", "lon,lat\n1,-2\n")
	both := sample.Zip(t, "a.zip", north, south)
	if !Recognises(both) || !Recognises("a.XLSX") || Recognises("a.gpx") ||
		Recognises(sample.Zip(t, "a.zip", north, sample.File(t, "a.shp", "x"))) {
		t.Error("tables are not told from other files")
	}
	_, err := Read(t.Context(), both, source.Options{})
	sample.Refused(t, err, "north.csv, south.csv")
	for path, layers := range map[string][]string{both: {"south.csv"}, sample.Zip(t, "a.zip", south): nil} {
		file, err := Read(t.Context(), path, source.Options{Layers: layers})
		sample.Must(t, err)
		if at := file.Layers[0].Features[0][0][0]; at.Lat != -2 {
			t.Errorf("got %v", at)
		}
	}
}

func TestReadingStopsWhenTold(t *testing.T) {
	const blankRows = 20
	paths := map[string]int{
		sample.File(t, "a.csv", "lon,lat\n1,2\n"+strings.Repeat(",\n", blankRows)): blankRows,
		sample.File(t, "a.xlsx", workbook(t, "Pontos")):                            4,
	}
	scratch := harness.NewTemporary(t)
	for path, least := range paths {
		stops := sample.StopsAnywhere(t, func(ctx context.Context) error {
			_, err := Read(ctx, path, source.Options{})
			return err
		})
		if left, _ := os.ReadDir(scratch); stops < least || len(left) > 0 {
			t.Errorf("%s can be stopped in %d places, and leaves %v", path, stops, left)
		}
	}
}
