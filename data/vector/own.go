package vector

import (
	"bufio"
	"bytes"
	"context"
	"encoding/xml"
	"io"
	"regexp"
	"slices"
	"unicode/utf8"

	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"

	"alcance/data/gdal"
	"alcance/data/internal/track"
	"alcance/data/source"
	"alcance/text"
)

// OwnExtensions returns the endings of the files that Read takes besides Extensions, which are GDAL's to read. In an
// archive they count only if it holds none of those.
func OwnExtensions() []string { return []string{".tcx", ".fit", ".osm", ".dxf", ".gz"} }

// A drawing is what one of our own parsers found in a file, in the file's coordinates.
type drawing struct {
	format   string
	crs      gdal.CRS
	origin   track.Origin
	layers   map[Shape]*Layer
	timesS   [][]float64
	warnings map[Shape][]text.Message // those under "" are about the whole file
}

type attribute struct{ name, value string }

func newDrawing(format string, crs gdal.CRS, origin track.Origin) *drawing {
	return &drawing{format: format, crs: crs, origin: origin, layers: map[Shape]*Layer{}, warnings: map[Shape][]text.Message{}}
}

func (d *drawing) add(shape Shape, g Geometry, attributes ...attribute) {
	if d.layers[shape] == nil {
		d.layers[shape] = &Layer{Shape: shape}
	}
	l := d.layers[shape]
	row := l.Add(g)
	for _, a := range attributes {
		k := slices.IndexFunc(l.Columns, func(c *Column) bool { return c.Name == a.name })
		if k < 0 {
			k = len(l.Columns)
			l.AddColumn(a.name, Text)
		}
		l.Columns[k].Texts[row] = a.value
	}
}

func (d *drawing) warn(m text.Message) { d.warnAbout("", m) }

func (d *drawing) warnAbout(shape Shape, m text.Message) {
	d.warnings[shape] = append(d.warnings[shape], m)
}

type parser func(data []byte, options source.Options) (*drawing, error)

var (
	overpassStart = regexp.MustCompile(`(?s)^\s*\{.*"(elements"\s*:\s*\[|osm3s")`)
	dxfStart      = regexp.MustCompile(`^\s*(999\s+[^\r\n]*\s+)*0\s+SECTION`)
)

// parserFor tells by its first bytes a format that we parse ourselves. It returns nil for any other.
func parserFor(head []byte) parser {
	if track.IsFIT(head) {
		return func(data []byte, _ source.Options) (*drawing, error) { return drawingOf("FIT", track.ReadFIT(data)) }
	}
	head = decoded(head)
	switch root := source.XMLRoot(head); {
	case root == "TrainingCenterDatabase":
		return func(data []byte, _ source.Options) (*drawing, error) {
			return drawingOf("TCX", track.ReadTCX(xmlDecoder(data)))
		}
	case root == "osm":
		return readOSM
	case overpassStart.Match(head) && !bytes.Contains(head, []byte(`"Feature`)):
		return readOverpass
	case dxfStart.Match(head):
		return readDXF
	}
	return nil
}

// decoded returns text in UTF-8, whether it is in that, in UTF-16 with its mark or in Windows-1252.
func decoded(data []byte) []byte {
	data = bytes.TrimPrefix(data, []byte("\uFEFF"))
	if utf8.Valid(data) {
		return data
	}
	out, _, _ := transform.Bytes(unicode.BOMOverride(charmap.Windows1252.NewDecoder()), data) // any byte decodes
	return out
}

func xmlDecoder(data []byte) *xml.Decoder {
	d := xml.NewDecoder(bytes.NewReader(decoded(data)))
	d.Strict = false // a bare & in a name is common
	d.CharsetReader = func(_ string, r io.Reader) (io.Reader, error) { return r, nil }
	return d
}

// readOwn reads a dataset if it is in a format that we parse ourselves, and reports whether it is.
func (r *reader) readOwn(ctx context.Context, from dataset) (bool, error) {
	file, err := from.open()
	if err != nil {
		return false, nil // it is left to GDAL, whose failure is explained
	}
	defer file.Close()
	buffered := bufio.NewReaderSize(file, source.HeadBytes)
	head, _ := buffered.Peek(source.HeadBytes) // a shorter file is all there is
	parse := parserFor(head)
	if parse == nil {
		return false, nil
	}
	var data bytes.Buffer
	if err := copyWhole(ctx, &data, buffered); err != nil {
		return true, err
	}
	d, err := parse(data.Bytes(), r.options)
	if err != nil {
		return true, err
	}
	r.Format, r.Warnings = d.format, append(r.Warnings, d.warnings[""]...)
	for _, shape := range r.shapes {
		part := d.layers[shape]
		if part == nil {
			continue
		}
		if part.Len() > source.FeatureLimit {
			return true, tooManyFeatures()
		}
		part.Name, r.Warnings = r.name, append(r.Warnings, d.warnings[shape]...)
		if err := part.ToLonLat(d.crs, r.options, r.File); err != nil {
			return true, err
		}
		part.dropZeroHeights(d.crs != "")
		if d.crs == "" {
			r.scaleHeights(part)
		}
		r.add(part, d.timesS, d.origin)
	}
	return true, ctx.Err()
}
