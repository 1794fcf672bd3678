package export

import (
	"bytes"
	"encoding/json"
	"fmt"
	"io"
	"math"
	"strconv"
	"unicode/utf8"

	"alcance/data/report"
	"alcance/data/safefile"
	"alcance/data/vector"
	"alcance/geo"
)

// commonSummary is the part of the summary that every planner has.
type commonSummary struct {
	Planner     string          `json:"planner"`
	Status      string          `json:"status"`
	Seconds     float64         `json:"seconds"`
	Settings    json.RawMessage `json:"settings"`
	Warnings    []string        `json:"warnings"`
	ClockShaped bool            `json:"clock_shaped"`
	Sources     []string        `json:"sources,omitempty"`
}

// Summary returns the report's summary as one JSON object.
func Summary(r *report.Report) ([]byte, error) {
	common := commonSummary{r.Planner, r.Status, math.Round(r.Seconds*1000) / 1000, r.Settings, []string{}, r.ClockShaped, r.Sources}
	for _, w := range r.Warnings {
		common.Warnings = append(common.Warnings, w.String())
	}
	head, err := json.Marshal(common)
	if err != nil || len(r.Summary) == 0 {
		return head, err
	}
	var own bytes.Buffer
	if err := json.Compact(&own, r.Summary); err != nil {
		return nil, err
	}
	// A summary that is empty, or null as a saved report has it for none, adds no member.
	if members, isObject := bytes.CutPrefix(own.Bytes(), []byte("{")); isObject && len(members) > len("}") {
		head = append(append(head[:len(head)-1], ','), members...)
	}
	return head, nil
}

// writeGeoJSON writes the report by RFC 7946, a feature to a line. It appends bytes itself, because a million
// features through encoding/json's maps would take longer than planning them.
func writeGeoJSON(w io.Writer, p Plan) error {
	summary, err := Summary(p.Report)
	if err != nil {
		return err
	}
	return writeCollection(w, append([]byte(`"summary":`), summary...), p)
}

// WriteLayer saves features as plain GeoJSON.
func WriteLayer(path string, l *vector.Layer) error {
	return safefile.Write(path, func(w io.Writer) error {
		alone := Plan{Report: &report.Report{Layers: []*report.Layer{{Layer: l}}}}
		return writeCollection(w, appendString([]byte(`"name":`), l.Name), alone)
	})
}

// writeCollection writes a collection with one more member. Features of a layer with a theme get a kind and a style.
func writeCollection(w io.Writer, member []byte, p Plan) error {
	b := append(append([]byte(`{"type":"FeatureCollection",`+"\n"), member...), ",\n"+`"features":[`...)
	if _, err := w.Write(b); err != nil {
		return err
	}
	separator := "\n"
	for _, l := range p.Layers {
		if err := newFeatureWriter(l).write(w, separator); err != nil {
			return err
		}
		if l.Len() > 0 {
			separator = ",\n"
		}
	}
	if p.Surface != nil {
		if err := coverageOf(p.Surface).writeFeatures(w, separator, p.Language); err != nil {
			return err
		}
	}
	_, err := io.WriteString(w, "\n]}\n")
	return err
}

// appendComma appends a comma before any item of a list but the first.
func appendComma(b []byte, item int) []byte {
	if item > 0 {
		return append(b, ',')
	}
	return b
}

// appendString appends s as a JSON string. Bytes that are not UTF-8 become U+FFFD.
func appendString(b []byte, s string) []byte {
	b = append(b, '"')
	for _, r := range s {
		switch {
		case r == '"', r == '\\':
			b = append(b, '\\', byte(r))
		case r < ' ':
			b = fmt.Appendf(b, `\u%04x`, r)
		default:
			b = utf8.AppendRune(b, r)
		}
	}
	return append(b, '"')
}

func appendValue(b []byte, c *vector.Column, row int) []byte {
	switch {
	case !hasValue(c, row):
		return append(b, "null"...)
	case c.Type == vector.Text:
		return appendString(b, c.Texts[row])
	case c.Type != vector.Boolean:
		return strconv.AppendFloat(b, c.Numbers[row], 'f', -1, 64)
	}
	return append(b, c.Text(row)...)
}

// appendStyle adds the properties of the simplestyle specification.
func appendStyle(b []byte, shape vector.Shape, class report.Class) []byte {
	if shape == vector.Points {
		const largeSymbol = 12
		size := "small"
		if class.Size >= largeSymbol {
			size = "large"
		}
		return append(b, `,"marker-color":"`+class.Colour.Hex()+`","marker-size":"`+size+`"`...)
	}
	b = strconv.AppendFloat(append(b, `,"stroke":"`+class.Colour.Hex()+`","stroke-width":`...), class.Size, 'f', -1, 64)
	if shape == vector.Areas {
		b = append(b, `,"fill":"`+class.Colour.Hex()+`","fill-opacity":0.1`...)
	}
	return b
}

func appendGeometry(b []byte, shape vector.Shape, g vector.Geometry) []byte {
	if shape == vector.Points {
		return append(appendPosition(append(b, `{"type":"Point","coordinates":`...), g[0][0]), '}')
	}
	kind := "Polygon"
	if shape == vector.Lines {
		g = cutAtAntimeridian(g)
		if len(g) == 1 {
			return append(appendPart(append(b, `{"type":"LineString","coordinates":`...), g[0]), '}')
		}
		kind = "MultiLineString"
	}
	b = append(b, `{"type":"`+kind+`","coordinates":[`...)
	for i, part := range g {
		b = appendPart(appendComma(b, i), part)
	}
	return append(b, "]}"...)
}

func appendPart(b []byte, part []vector.Position) []byte {
	b = append(b, '[')
	for i, p := range part {
		b = appendPosition(appendComma(b, i), p)
	}
	return append(b, ']')
}

// Positions are written to about a tenth of a millimetre, so that a link checked from the file is the link planned.
const degreeDecimals, heightDecimals = 9, 3

func appendPosition(b []byte, p vector.Position) []byte {
	b = strconv.AppendFloat(append(b, '['), p.Lon, 'f', degreeDecimals, 64)
	b = strconv.AppendFloat(append(b, ','), p.Lat, 'f', degreeDecimals, 64)
	if !math.IsNaN(p.HeightM) {
		b = strconv.AppendFloat(append(b, ','), p.HeightM, 'f', heightDecimals, 64)
	}
	return append(b, ']')
}

// cutAtAntimeridian splits lines where they cross it, as RFC 7946 asks.
func cutAtAntimeridian(g vector.Geometry) vector.Geometry {
	var parts vector.Geometry
	for _, line := range g {
		part := []vector.Position{line[0]}
		for i, p := range line[1:] {
			if before := line[i]; math.Abs(p.Lon-before.Lon) > 180 {
				edge := math.Copysign(180, before.Lon)
				t := (edge - before.Lon) / (geo.LonNear(p.Lon, before.Lon) - before.Lon + math.SmallestNonzeroFloat64)
				lat, heightM := before.Lat+t*(p.Lat-before.Lat), before.HeightM+t*(p.HeightM-before.HeightM)
				parts = append(parts, append(part, vector.Position{Lon: edge, Lat: lat, HeightM: heightM}))
				part = []vector.Position{{Lon: -edge, Lat: lat, HeightM: heightM}}
			}
			part = append(part, p)
		}
		parts = append(parts, part)
	}
	return parts
}
