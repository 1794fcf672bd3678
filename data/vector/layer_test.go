package vector

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/encoding/wkb"
	"github.com/paulmach/orb/encoding/wkt"

	"alcance/geo"
	"alcance/internal/sample"
)

func pointsAt(positions ...orb.Point) *Layer {
	l := &Layer{Name: "sites", Shape: Points}
	for _, p := range positions {
		l.Add(Geometry{{At(p)}})
	}
	return l
}

func withTexts(name string, values ...string) *Layer {
	l := pointsAt(make([]orb.Point, len(values))...)
	l.AddColumn(name, Text).Texts = values
	return l
}

// same compares values by how they print, under which NaN equals itself.
func same[T any](t *testing.T, got T, want string) {
	t.Helper()
	if fmt.Sprint(got) != want {
		t.Errorf("got %v, want %s", got, want)
	}
}

func TestAppendMatchesColumnsByName(t *testing.T) {
	first, second := pointsAt(orb.Point{}), withTexts("CÓDIGO", "b")
	first.AddColumn("codigo", Integer).Numbers[0] = 7
	second.AddColumn("on", Boolean).SetBool(0, true)
	merged := first.Clone()
	merged.Append(second)
	same(t, merged.ColumnNames(), "[codigo on]")
	same(t, merged.IDs(""), "[7 b]")
	on := merged.Column("on")
	same(t, []string{on.Text(0), on.Text(1)}, "[ true]")
	same(t, []bool{on.Bool(0), on.Bool(1), merged.Column("off").Bool(0), withTexts("a", "Sim").Columns[0].Bool(0)},
		"[false true false true]")
	same(t, *first.Columns[0], "{codigo integer [] [7]}")
}

func TestIDsAreMadeDistinct(t *testing.T) {
	ids := withTexts("Nome", "a", "", "a", "a-2", "a").IDs("P")
	same(t, Distinct(ids), "2")
	same(t, ids, "[a P2 a-3 a-2 a-4]")
}

func TestOrderIsAsPeopleSort(t *testing.T) {
	texts := withTexts("id", "T10", "", "t2", "G1", "").Columns[0]
	same(t, texts.Order(5, false), "[3 2 0 1 4]")
	same(t, texts.Order(5, true), "[0 2 3 1 4]")
	same(t, (&Column{Type: Real, Numbers: []float64{2, math.NaN(), -1, 2}}).Order(4, true), "[0 3 2 1]")
	same(t, (*Column)(nil).Order(2, true), "[0 1]")
}

func TestNumbersInTextColumns(t *testing.T) {
	numbers, err := withTexts("Altura", "1,5", "", "12").Numbers(HeightColumns()...)
	sample.Must(t, err)
	same(t, numbers, "[1.5 NaN 12]")
	if numbers, err := withTexts("a", "1").Numbers("b"); numbers != nil || err != nil {
		t.Errorf("a column that is not there gives %v, %v", numbers, err)
	}
	_, err = withTexts("h", "1,500").Numbers("h")
	sample.Refused(t, err, "sites: feature 1, column h")
	l := withTexts("h", "1", "2", "tall")
	l.Lines = []int32{2, 3, 9}
	_, err = l.Select([]int{2}).Numbers("h")
	sample.Refused(t, err, "sites: line 9, column h")
}

func TestFramesAndExtents(t *testing.T) {
	across := pointsAt(orb.Point{179.5, 0}, orb.Point{-179.5, 0})
	bound, _ := Bound(across)
	same(t, bound, "{[179.5 0] [180.5 0]}")
	frame, err := FrameFor(across)
	sample.Must(t, err)
	const degreeM = 2 * math.Pi * 6378137 / 360
	line := &Layer{Shape: Lines, Features: []Geometry{{{across.Features[0][0][0], across.Features[1][0][0]}}}}
	if at := across.LocalPoints(frame); math.Abs(at[1][0]-at[0][0]-degreeM) > 2 || math.Abs(line.LengthM()-degreeM) > 1 {
		t.Errorf("a degree of the equator is from %v, and %g m long", at, line.LengthM())
	}
	_, err = FrameFor(pointsAt(orb.Point{}, orb.Point{10, 0}))
	sample.Refused(t, err, "a point in the wrong place")

	origin := orb.Point{-45, 0}
	plane := &Layer{Shape: Areas, Origin: &origin, Features: []Geometry{{nil}}}
	for _, p := range []geo.Point3{{X: 800, Y: 1}, {X: 1600, Y: 1}, {X: 800, Y: 0.25}} {
		plane.Features[0][0] = append(plane.Features[0][0], PositionOf(geo.NewFrame(origin), p))
	}
	frame, err = FrameFor(plane)
	sample.Must(t, err)
	same(t, plane.LocalAreas(frame), "[[[[800 1] [1600 1] [800 0.25]]]]")
	columns := pointsAt(orb.Point{-45.126, 1.004}).PositionColumns(2)
	same(t, slices.Concat(columns[0].Numbers, columns[1].Numbers), "[-45.13 1]")
}

func TestWKBAgreesWithOrb(t *testing.T) {
	collection, err := wkt.Unmarshal("GEOMETRYCOLLECTION(MULTIPOINT((1 2),(3 4)),LINESTRING(0 0,1 1),MULTILINESTRING((5 5),(2 2,3 3))," +
		"MULTIPOLYGON(((0 0,9 0,0 9,0 0),(1 1,2 1,1 2,1 1))))")
	sample.Must(t, err)
	var got []string
	sample.Must(t, DecodeWKB(wkb.MustMarshal(collection), func(shape Shape, g Geometry) {
		data, err := EncodeWKB(shape, g, false)
		sample.Must(t, err)
		back, err := wkb.Unmarshal(data)
		sample.Must(t, err)
		got = append(got, wkt.MarshalString(back))
	}))
	same(t, got, "[POINT(1 2) POINT(3 4) POLYGON((0 0,9 0,0 9,0 0),(1 1,2 1,1 2,1 1)) MULTILINESTRING((0 0,1 1),(2 2,3 3))]")
}

func TestYesIsReadHoweverItIsWritten(t *testing.T) {
	for want, cells := range map[bool][]string{
		true:  {"1", "1.0", "1,00", "2", "t", "TRUE", " yes", "Sí", "VERDADERO"},
		false: {"", "0", "0.0", "f", "FALSO", "não", "-"},
	} {
		column := &Column{Type: Text, Texts: cells}
		for row, cell := range cells {
			if column.Bool(row) != want {
				t.Errorf("%q is not read as %v", cell, want)
			}
		}
	}
}
