// Package vector holds points, lines and areas with their attributes, and reads them from GIS files.
package vector

import (
	"iter"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/paulmach/orb"

	"alcance/geo"
	"alcance/text"
)

// Shape is the kind of geometry that a layer holds.
type Shape string

// The shapes.
const (
	Points Shape = "points"
	Lines  Shape = "lines"
	Areas  Shape = "areas"
	// Rows are those of a table with no positions. Each has an empty Geometry.
	Rows Shape = "rows"
)

// A Position is in WGS 84 degrees. Its height is NaN if it has none.
type Position struct{ Lon, Lat, HeightM float64 }

// At returns a position with no height.
func At(lonLat orb.Point) Position { return Position{lonLat[0], lonLat[1], math.NaN()} }

// LonLat drops the height.
func (p Position) LonLat() orb.Point { return orb.Point{p.Lon, p.Lat} }

// A Geometry is a point (one part of one position), the parts of a line, or an area's outer ring and then its holes.
type Geometry [][]Position

// A Layer is features of one shape. Attributes are stored by column, which keeps a million points small.
// Once shared, a layer is not changed: an edit makes a copy.
type Layer struct {
	Name     string
	Shape    Shape
	Features []Geometry
	Columns  []*Column
	// Origin is set if the layer was read as plane metres around that longitude and latitude.
	Origin *orb.Point
	// Lines holds, for a layer just read from a table, the line of each feature.
	Lines []int32
	// PositionFrom names, for such a layer, the columns that held its positions, east first.
	PositionFrom []string
}

// Type is the kind of value in a column.
type Type string

// The types of column.
const (
	Text    Type = "text"
	Real    Type = "real"
	Integer Type = "integer"
	Boolean Type = "boolean"
)

// A Column has a value for each feature: in Texts, where "" is none, or else in Numbers, where NaN is none.
type Column struct {
	Name    string
	Type    Type
	Texts   []string
	Numbers []float64
}

// Len returns the number of features.
func (l *Layer) Len() int { return len(l.Features) }

// Column returns the first of the named columns that the layer has, whatever its case, accents and spaces, or nil.
func (l *Layer) Column(names ...string) *Column {
	for _, name := range names {
		folded := text.Fold(name)
		named := func(c *Column) bool { return c.Name == name || text.Fold(c.Name) == folded }
		if i := slices.IndexFunc(l.Columns, named); i >= 0 {
			return l.Columns[i]
		}
	}
	return nil
}

// ColumnNames returns the names of the columns.
func (l *Layer) ColumnNames() []string {
	names := make([]string, len(l.Columns))
	for i, c := range l.Columns {
		names[i] = c.Name
	}
	return names
}

// AddColumn adds a column with no values in the features so far.
func (l *Layer) AddColumn(name string, kind Type) *Column {
	c := &Column{Name: name, Type: kind}
	c.pad(l.Len())
	l.Columns = append(l.Columns, c)
	return c
}

// Add adds a feature with no values and returns its row.
func (l *Layer) Add(g Geometry) int {
	l.Features = append(l.Features, g)
	for _, c := range l.Columns {
		c.pad(l.Len())
	}
	return l.Len() - 1
}

// Select returns a copy of the layer with the given rows.
func (l *Layer) Select(rows []int) *Layer {
	out := &Layer{Name: l.Name, Shape: l.Shape, Origin: l.Origin, Features: pick(l.Features, rows)}
	out.PositionFrom = l.PositionFrom
	if len(l.Lines) == l.Len() {
		out.Lines = pick(l.Lines, rows)
	}
	for _, c := range l.Columns {
		out.Columns = append(out.Columns, &Column{c.Name, c.Type, pick(c.Texts, rows), pick(c.Numbers, rows)})
	}
	return out
}

// Where returns a copy of the layer with the rows for which keep holds.
func (l *Layer) Where(keep func(row int) bool) *Layer {
	rows := make([]int, 0, l.Len())
	for row := range l.Features {
		if keep(row) {
			rows = append(rows, row)
		}
	}
	return l.Select(rows)
}

// Clone returns a copy whose features and values can be replaced.
func (l *Layer) Clone() *Layer { return l.Where(func(int) bool { return true }) }

func pick[T Geometry | string | float64 | int32](values []T, rows []int) []T {
	if values == nil {
		return nil
	}
	out := make([]T, len(rows))
	for i, row := range rows {
		out[i] = values[row]
	}
	return out
}

// Positions yields every vertex, which may be changed through the pointer.
func (l *Layer) Positions() iter.Seq[*Position] {
	return func(yield func(*Position) bool) {
		for _, g := range l.Features {
			for _, part := range g {
				for i := range part {
					if !yield(&part[i]) {
						return
					}
				}
			}
		}
	}
}

// Bound returns the extent of layers, as geo.LonLatBound gives it; ok is false if they are empty.
func Bound(layers ...*Layer) (b orb.Bound, ok bool) {
	first := 0.0
	for _, l := range layers {
		for p := range l.Positions() {
			if !ok {
				b, first, ok = p.LonLat().Bound(), p.Lon, true
			}
			b = b.Extend(orb.Point{geo.LonNear(p.Lon, first), p.Lat})
		}
	}
	return b, ok
}

// Median returns the median of each coordinate of the features' first positions, of which there must be some. Of two in
// the middle it takes the one nearer to 0, since a lost decimal mark or a sum makes a number larger.
func (l *Layer) Median() Position {
	const mostSampled = 10_000
	var lons, lats []float64
	for row := 0; row < l.Len(); row += 1 + l.Len()/mostSampled {
		lons, lats = append(lons, l.Features[row][0][0].Lon), append(lats, l.Features[row][0][0].Lat)
	}
	median := func(values []float64) float64 {
		slices.Sort(values)
		low, high := values[(len(values)-1)/2], values[len(values)/2]
		if math.Abs(low) < math.Abs(high) {
			return low
		}
		return high
	}
	return At(orb.Point{median(lons), median(lats)})
}

// LengthM returns the length of all lines or rings on the map.
func (l *Layer) LengthM() float64 {
	total := 0.0
	for _, g := range l.Features {
		for _, part := range g {
			for i := 1; i < len(part); i++ {
				total += geo.DistanceM(part[i-1].LonLat(), part[i].LonLat())
			}
		}
	}
	return total
}

func (c *Column) pad(count int) {
	if c.Type == Text {
		c.Texts = slices.Grow(c.Texts, max(0, count-len(c.Texts)))
	} else {
		c.Numbers = slices.Grow(c.Numbers, max(0, count-len(c.Numbers)))
	}
	for c.Type == Text && len(c.Texts) < count {
		c.Texts = append(c.Texts, "")
	}
	for c.Type != Text && len(c.Numbers) < count {
		c.Numbers = append(c.Numbers, math.NaN())
	}
}

// IsNull reports whether a row has no value.
func (c *Column) IsNull(row int) bool {
	if c.Type == Text {
		return c.Texts[row] == ""
	}
	return math.IsNaN(c.Numbers[row])
}

// RasterColumn names a column of text that holds a whole raster, packed: megabytes that are not for reading.
const RasterColumn = "alcance_raster"

// Text returns a row's value as text, empty if it has none. A packed raster is left out.
func (c *Column) Text(row int) string {
	switch {
	case c.Name == RasterColumn:
		return "…"
	case c.Type == Text:
		return c.Texts[row]
	case c.IsNull(row):
		return ""
	case c.Type == Boolean:
		return strconv.FormatBool(c.Numbers[row] != 0)
	}
	return strconv.FormatFloat(c.Numbers[row], 'f', -1, 64)
}

// SetBool gives a row of a Boolean column its value.
func (c *Column) SetBool(row int, value bool) {
	c.Numbers[row] = 0
	if value {
		c.Numbers[row] = 1
	}
}

// Bool reports whether a row holds a number other than 0, or a word for yes. A nil column holds none.
func (c *Column) Bool(row int) bool {
	if c == nil || c.IsNull(row) {
		return false
	}
	if c.Type != Text {
		return c.Numbers[row] != 0
	}
	if number, err := text.ParseDecimal(c.Texts[row]); err == nil { // such as 1.0, which stays text in a table
		return number != 0
	}
	return slices.Contains(yesWords, text.Fold(c.Texts[row]))
}

// yesWords are folded, and as databases and spreadsheets in English, Portuguese and Spanish write them.
var yesWords = strings.Fields("true t yes y sim s si verdadeiro verdadero v")
