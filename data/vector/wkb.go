package vector

import (
	"math"

	"github.com/twpayne/go-geom"
	"github.com/twpayne/go-geom/encoding/wkb"
)

// DecodeWKB calls add for each point, each set of lines and each area in well-known binary.
func DecodeWKB(data []byte, add func(Shape, Geometry)) error {
	g, err := wkb.Unmarshal(data)
	if err == nil {
		Split(g, add)
	}
	return err
}

// Split calls add for each point, each set of lines and each area in g.
func Split(g geom.T, add func(Shape, Geometry)) {
	var lines Geometry
	var walk func(g geom.T)
	walk = func(g geom.T) {
		switch g := g.(type) {
		case *geom.Point, *geom.MultiPoint:
			for _, p := range partsOf(g, []int{len(g.FlatCoords())})[0] {
				add(Points, Geometry{{p}})
			}
		case *geom.LineString:
			lines = append(lines, partsOf(g, []int{len(g.FlatCoords())})...)
		case *geom.MultiLineString:
			lines = append(lines, partsOf(g, g.Ends())...)
		case *geom.Polygon:
			if !g.Empty() {
				add(Areas, partsOf(g, g.Ends()))
			}
		case *geom.MultiPolygon:
			for i := range g.NumPolygons() {
				walk(g.Polygon(i))
			}
		case *geom.GeometryCollection:
			for _, member := range g.Geoms() {
				walk(member)
			}
		}
	}
	walk(g)
	var drawn Geometry
	for _, line := range lines {
		if len(line) > 1 {
			drawn = append(drawn, line)
		}
	}
	if len(drawn) > 0 {
		add(Lines, drawn)
	}
}

func partsOf(g geom.T, ends []int) Geometry {
	flat, stride, z := g.FlatCoords(), g.Stride(), g.Layout().ZIndex()
	parts, at := make(Geometry, len(ends)), 0
	for i, end := range ends {
		for ; at < end; at += stride {
			p := Position{flat[at], flat[at+1], math.NaN()}
			if z >= 0 {
				p.HeightM = flat[at+z]
			}
			parts[i] = append(parts[i], p)
		}
	}
	return parts
}

// HasHeights reports whether any position of the layer has a height.
func (l *Layer) HasHeights() bool {
	for p := range l.Positions() {
		if !math.IsNaN(p.HeightM) {
			return true
		}
	}
	return false
}

// EncodeWKB returns a feature as well-known binary: a point, a multi-line or a polygon.
func EncodeWKB(shape Shape, g Geometry, heights bool) ([]byte, error) {
	layout := geom.XY
	if heights {
		layout = geom.XYZ
	}
	var flat []float64
	var ends []int
	for _, part := range g {
		for _, p := range part {
			flat = append(flat, []float64{p.Lon, p.Lat, p.HeightM}[:layout.Stride()]...)
		}
		ends = append(ends, len(flat))
	}
	switch shape {
	case Points:
		return wkb.Marshal(geom.NewPointFlat(layout, flat), wkb.NDR)
	case Lines:
		return wkb.Marshal(geom.NewMultiLineStringFlat(layout, flat, ends), wkb.NDR)
	default:
		return wkb.Marshal(geom.NewPolygonFlat(layout, flat, ends), wkb.NDR)
	}
}
