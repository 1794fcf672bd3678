package vector

import (
	"math"
	"strings"

	"alcance/data/gdal"
)

// NewLayerFor returns an empty layer with a column for each field.
func NewLayerFor(name string, shape Shape, fields []gdal.Field) *Layer {
	l := &Layer{Name: name, Shape: shape}
	for _, field := range fields {
		l.AddColumn(field.Name, map[gdal.FieldType]Type{
			gdal.Text: Text, gdal.Binary: Text, gdal.Real: Real, gdal.Integer: Integer, gdal.Boolean: Boolean,
		}[field.Type])
	}
	return l
}

// AddFeature adds g, with the values of f, to a layer that NewLayerFor made.
func (l *Layer) AddFeature(g Geometry, f gdal.Feature) {
	row := l.Add(g)
	for i, c := range l.Columns {
		switch {
		case f.IsNull(i):
		case c.Type == Text:
			c.Texts[row] = strings.ToValidUTF8(f.Text(i), "\uFFFD")
		default:
			c.Numbers[row] = f.Number(i)
		}
	}
}

// Append adds the features of other, matching columns by name. A column whose types differ becomes text.
func (l *Layer) Append(other *Layer) {
	first := l.Len()
	for _, g := range other.Features {
		l.Add(g)
	}
	for _, from := range other.Columns {
		to := l.Column(from.Name)
		if to == nil {
			to = l.AddColumn(from.Name, from.Type)
		}
		if to.Type != from.Type && to.Type != Text {
			texts := make([]string, l.Len())
			for row := range texts {
				texts[row] = to.Text(row)
			}
			*to = Column{Name: to.Name, Type: Text, Texts: texts}
		}
		for row := range other.Features {
			if to.Type == Text {
				to.Texts[first+row] = from.Text(row)
			} else {
				to.Numbers[first+row] = from.Numbers[row]
			}
		}
	}
}

// dropZeroHeights takes a height of exactly 0 for none, which is how devices and GDAL write a missing one: always if
// each is set, else only if all the layer's heights are 0.
func (l *Layer) dropZeroHeights(each bool) {
	for p := range l.Positions() {
		if !each && p.HeightM != 0 && !math.IsNaN(p.HeightM) {
			return
		}
	}
	for p := range l.Positions() {
		if p.HeightM == 0 {
			p.HeightM = math.NaN()
		}
	}
}
