package vector

import (
	"cmp"
	"context"
	"errors"
	"math"
	"os"
	"slices"
	"strings"

	"alcance/data/gdal"
	"alcance/data/internal/track"
	"alcance/data/safefile"
	"alcance/data/source"
	"alcance/internal/await"
	"alcance/text"
)

// A File is what was read from one: at most one layer of each shape.
type File struct {
	Format   string
	CRS      string
	Layers   []*Layer
	Warnings []text.Message
	// Tally counts the rows of the first layer's table, if it came from one.
	Tally source.Tally
	// Rows holds, if the options ask, the text and the line of each row of that table that is not filtered out, whether
	// or not it has a position.
	Rows *Layer
}

// Layer returns the file's layer of a shape, or nil.
func (f *File) Layer(shape Shape) *Layer {
	if i := slices.IndexFunc(f.Layers, func(l *Layer) bool { return l.Shape == shape }); i >= 0 {
		return f.Layers[i]
	}
	return nil
}

// maxParsedBytes limits the formats that GDAL parses whole into memory.
const maxParsedBytes = 1 << 30

// Extensions returns the endings of the files that Read takes through GDAL.
func Extensions() []string {
	return []string{".gpx", ".kml", ".kmz", ".geojson", ".json", ".shp", ".gpkg", ".zip"}
}

// Read reads the features of the given shapes from a GPX, KML, KMZ, GeoJSON, Shapefile, GeoPackage, TCX, FIT,
// OpenStreetMap or DXF file, or an archive of them, and converts them to WGS 84. Lines lose the fixes that a receiver
// made up, with a warning. Errors and warnings do not name the file.
func Read(path string, options source.Options, shapes ...Shape) (*File, error) {
	return ReadContext(context.Background(), path, options, shapes...)
}

// ReadContext is Read that returns ctx's error as soon as ctx ends.
func ReadContext(ctx context.Context, path string, options source.Options, shapes ...Shape) (*File, error) {
	datasets, err := datasetsIn(path)
	if err != nil {
		return nil, err
	}
	var copies []string
	defer func() {
		for _, name := range copies {
			_ = os.Remove(name) // it is a temporary file
		}
	}()
	for _, prepare := range []func(context.Context, string) (string, error){gunzipped, inUTF8, rooted} {
		prepared, err := prepare(ctx, datasets[0].path)
		if prepared != "" {
			copies, datasets = append(copies, prepared), []dataset{{path: prepared}}
		}
		if err != nil {
			return nil, safefile.Cause(err)
		}
	}
	r := &reader{File: &File{}, options: options, shapes: shapes, name: source.Stem(path), found: map[Shape][]string{}}
	// GDAL parses some formats whole as it opens them, and cannot be interrupted in that.
	return await.Call(ctx, func() (*File, error) { return r.readAll(ctx, datasets) })
}

func (r *reader) readAll(ctx context.Context, datasets []dataset) (*File, error) {
	for _, from := range datasets {
		if err := r.readDataset(ctx, from); err != nil {
			return nil, err
		}
	}
	r.Warnings = append(r.Warnings, r.cleaning.warnings()...)
	for _, shape := range r.shapes {
		if len(r.found[shape]) > 1 {
			return nil, SeveralLayers(r.found[shape])
		}
	}
	for _, l := range r.Layers {
		l.Columns = slices.DeleteFunc(l.Columns, func(c *Column) bool {
			return source.IsPrivate(c.Name) || !slices.ContainsFunc(c.Texts, func(s string) bool { return s != "" }) &&
				!slices.ContainsFunc(c.Numbers, func(x float64) bool { return !math.IsNaN(x) })
		})
	}
	if err := r.filter(); err != nil {
		return nil, err
	}
	if r.bare > 0 {
		r.Warnings = append(r.Warnings, text.New("features with no geometry were left out: %d", r.bare))
	}
	return r.File, nil
}

// filter applies the options' filter to the layer of the first shape that the file has.
func (r *reader) filter() error {
	for _, shape := range r.shapes {
		l := r.Layer(shape)
		if l == nil {
			continue
		}
		accepts, err := r.options.Where.Bind(l.ColumnNames())
		if err != nil {
			return err
		}
		all := l.Len()
		if r.options.Where != nil {
			*l = *l.Where(func(row int) bool {
				return accepts(func(column int) string {
					return l.Columns[column].Text(row)
				})
			})
		}
		r.Tally = (source.Tally{Read: all + r.bare, Filtered: all - l.Len(), Unplaced: r.bare})
		if l.Len() == 0 {
			return text.New("no row is left: %s", r.Tally.Message())
		}
		break
	}
	return nil
}

// AmbiguousLayers is the error for a file with several layers or sheets that could be meant.
type AmbiguousLayers struct{ Names []string }

// SeveralLayers returns the error that asks which of names is meant.
func SeveralLayers(names []string) error { return AmbiguousLayers{names} }

func (e AmbiguousLayers) Error() string { return e.Message().String() }

// Message returns the error in a form that can be translated.
func (e AmbiguousLayers) Message() text.Message {
	return text.New("it has several layers or sheets that could be meant (%s): choose with --layer",
		strings.Join(e.Names, ", "))
}

type reader struct {
	*File
	options  source.Options
	shapes   []Shape
	name     string
	found    map[Shape][]string // the layers that hold a shape, where layers are separate things
	vertices int
	bare     int
	cleaning cleaning
	timesS   [][]float64 // of the tracks of the GPX file being read
	kmlTimes map[lineKey][]float64
}

func (r *reader) readDataset(ctx context.Context, from dataset) error {
	own, err := r.readOwn(ctx, from)
	if own {
		return err
	}
	d, err := gdal.OpenVector(from.gdalName())
	if err != nil {
		return from.unreadable()
	}
	defer d.Close()
	r.Format = strings.TrimPrefix(d.Driver(), "LIB")
	layers := d.Layers()
	switch {
	case !slices.Contains(r.shapes, Lines):
	case r.Format == "GPX":
		r.timesS = gpxTimes(ctx, layers)
	case r.Format == "KML":
		r.kmlTimes = kmlTimes(ctx, from)
	}
	if r.Format == "GPX" { // the other two layers repeat the vertices of these
		layers = slices.DeleteFunc(layers, func(l gdal.Layer) bool { return strings.HasSuffix(l.Name(), "_points") })
	}
	chosen := func(l gdal.Layer) bool { return r.chosen(l.Name()) }
	if slices.ContainsFunc(layers, chosen) {
		layers = slices.DeleteFunc(layers, func(l gdal.Layer) bool { return !chosen(l) })
	}
	for _, layer := range layers {
		if layer.HasGeometry() {
			if err := r.readLayer(ctx, from, layer); err != nil {
				return err
			}
		}
	}
	return nil
}

func (r *reader) chosen(name string) bool {
	return slices.ContainsFunc(r.options.Layers, func(want string) bool { return strings.EqualFold(want, name) })
}

// kmlPlumbing are the fields that GDAL gives every KML feature, and that say nothing about it.
var kmlPlumbing = []string{"tessellate", "extrude", "visibility", "altitudeMode", "drawOrder", "icon"}

func (r *reader) readLayer(ctx context.Context, from dataset, layer gdal.Layer) error {
	fields := layer.Fields()
	parts := map[Shape]*Layer{}
	count := 0
	err := layer.Each(func(f gdal.Feature) error {
		if err := ctx.Err(); err != nil {
			return err
		}
		count++
		data := f.WKB()
		if data == nil {
			r.bare++
			return nil
		}
		const leastVertexBytes = 16
		r.vertices += len(data) / leastVertexBytes
		if r.vertices > source.MaxVertices || count > source.FeatureLimit {
			return tooManyFeatures()
		}
		return DecodeWKB(data, func(shape Shape, g Geometry) {
			if !slices.Contains(r.shapes, shape) {
				return
			}
			if parts[shape] == nil {
				parts[shape] = NewLayerFor(r.name, shape, fields)
			}
			parts[shape].AddFeature(g, f)
		})
	})
	if err != nil {
		var message text.Message
		if errors.As(err, &message) || errors.Is(err, ctx.Err()) {
			return err
		}
		if r.Format == "GPX" || r.Format == "GeoJSON" {
			return from.unreadable()
		}
		return text.New("layer %q is damaged after %d features: download or export it again", layer.Name(), count)
	}
	for _, shape := range r.shapes {
		if part := parts[shape]; part != nil {
			if err := r.keep(part, layer); err != nil {
				return err
			}
		}
	}
	return nil
}

// keep converts what was read from layer and adds it to the file's layer of the same shape.
func (r *reader) keep(part *Layer, layer gdal.Layer) error {
	stated := layer.CRS()
	if r.Format == "GeoJSON" && r.options.CRS != "" && !part.InDegrees() {
		if p, err := stated.Projection(); err == nil {
			if p.Degrees { // GeoJSON is taken for degrees when it says nothing
				stated = ""
			}
			p.Close()
		}
	}
	if err := part.ToLonLat(stated, r.options, r.File); err != nil {
		return err
	}
	folders := r.Format == "GPX" || r.Format == "KML"
	if folders {
		part.Columns = slices.DeleteFunc(part.Columns, func(c *Column) bool { return slices.Contains(kmlPlumbing, c.Name) })
	} else if !r.chosen(layer.Name()) {
		r.found[part.Shape] = append(r.found[part.Shape], layer.Name())
	}
	part.dropZeroHeights(folders)
	if !folders { // GPX and KML are in metres by definition
		r.scaleHeights(part)
	}
	switch {
	case r.Format == "GPX" && layer.Name() == "tracks":
		r.add(part, r.timesS, track.Recorded)
	case part.Shape == Lines:
		r.add(part, timesOf(part, r.kmlTimes), track.Unknown)
	default:
		r.add(part, nil, track.Unknown)
	}
	return nil
}

func (r *reader) scaleHeights(part *Layer) {
	for p := range part.Positions() {
		p.HeightM *= cmp.Or(r.options.HeightUnitM, 1)
	}
}

// add adds features in WGS 84 to the file's layer of their shape. Lines are cleaned first.
func (r *reader) add(part *Layer, timesS [][]float64, origin track.Origin) {
	if part.Shape == Lines {
		r.cleaning.layer(part, timesS, origin)
	}
	if whole := r.Layer(part.Shape); whole != nil {
		whole.Append(part)
	} else if part.Len() > 0 {
		r.Layers = append(r.Layers, part)
	}
}

func tooManyFeatures() error {
	return text.New("it has more than the limit of %d features or %d vertices: cut it to the area of the plan",
		source.FeatureLimit, source.MaxVertices)
}
