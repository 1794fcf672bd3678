package scene

import (
	"cmp"
	"context"
	"slices"
	"strings"

	"alcance/app/internal/uplinks"
	"alcance/data/aneel"
	"alcance/data/dem"
	"alcance/data/source"
	"alcance/data/table"
	"alcance/data/vector"
	"alcance/internal/await"
	"alcance/text"
)

// A File is the layers of a file of features, the main one first.
type File struct {
	Format, CRS string
	Layers      []Layer
}

// Extensions returns the endings of the files that ReadAny takes.
func Extensions() []string {
	return slices.Concat(
		vector.Extensions(), vector.OwnExtensions(), table.Extensions(), []string{aneel.Extension}, uplinks.Extensions())
}

// ReadAny reads all that a file of features holds, each layer with the role that its shape most often has.
func (r *Reading) ReadAny(ctx context.Context, path string) (File, error) {
	if dem.IsRaster(path) {
		return r.readClutter(ctx, path)
	}
	file, err := read(ctx, path, r.Options(), vector.Lines, vector.Points, vector.Areas)
	if err != nil && table.HoldsOnlyDevices(ctx, path, r.Options()) {
		return r.readDevices(ctx, path)
	}
	if err == nil && len(file.Layers) == 0 {
		err = source.Named(path, text.New("it holds no lines, points or areas"))
	}
	return file, err
}

// Load reads the features of a file for a role, and any that come with them, such as a base's poles. The filter applies
// only to the things that are planned for, not to gateways or areas.
func (r *Reading) Load(ctx context.Context, path string, role Role) ([]Layer, error) {
	options, shape := r.Options(), role.Info().Shape
	if !role.Info().filtered {
		options.Where = nil
	}
	if role == Devices {
		file, err := r.readDevices(ctx, path)
		return file.Layers, err
	}
	var file File
	var err error
	if role == Trail {
		file, err = readTrail(ctx, path, options)
	} else {
		file, err = read(ctx, path, options, shape)
	}
	if err != nil && role == Forest && dem.IsRaster(path) { // an archive may hold both, and its areas come first
		file, err = r.readClutter(ctx, path)
	}
	if err != nil {
		return nil, err
	}
	if len(file.Layers) == 0 || file.Layers[0].Shape != shape {
		return nil, source.Named(path, noShape(shape))
	}
	if role == Poles && file.Format == aneel.Format {
		return file.Layers[1:], nil
	}
	file.Layers[0] = file.Layers[0].As(role)
	return file.Layers, nil
}

func (r *Reading) readDevices(ctx context.Context, path string) (File, error) {
	file, err := table.ReadDevices(ctx, path, r.Options())
	if err != nil {
		return File{}, source.Named(path, err)
	}
	return File{Format: file.Format, Layers: []Layer{layerOf(path, Devices, file.Layers[0], file)}}, nil
}

func read(ctx context.Context, path string, options source.Options, shapes ...vector.Shape) (File, error) {
	file, err := readFeatures(ctx, path, options, shapes...)
	if err != nil {
		return File{}, err
	}
	return await.Call(ctx, func() (File, error) { return inUsualRoles(path, file, len(shapes) > 1), nil })
}

// readFeatures hands a file to the reader of its format.
func readFeatures(ctx context.Context, path string, options source.Options, shapes ...vector.Shape) (*vector.File, error) {
	file, isLog, err := uplinks.Read(ctx, path, options) // first, since a log may have a table's ending, or GeoJSON's
	switch {
	case isLog:
	case aneel.Recognises(path):
		file, err = aneel.Read(ctx, path, options)
	case table.Recognises(path):
		file, err = table.Read(ctx, path, options)
	default:
		file, err = vector.ReadContext(ctx, path, options, shapes...)
	}
	if err != nil {
		return nil, source.Named(path, cmp.Or(ctx.Err(), source.Foreign(source.Head(path)), err))
	}
	return file, nil
}

// inUsualRoles gives each layer of a file the role that its shape most often has. anyShape tells that the file was read
// for no role in particular.
func inUsualRoles(path string, file *vector.File, anyShape bool) File {
	roles := map[vector.Shape]Role{vector.Lines: Trail, vector.Points: Interest, vector.Areas: NoGo}
	if file.Format == aneel.Format {
		roles[vector.Points] = Meters
	}
	if points := file.Layer(vector.Points); points != nil && anyShape && exportedRole(points) != "" {
		// A plan's links and circles are not a trail or areas.
		file.Layers, file.Tally = []*vector.Layer{points}, source.Tally{Read: points.Len()}
		roles[vector.Points] = exportedRole(points)
	}
	if anyShape {
		takeLoops(file, nil, false)
	}
	out := File{Format: file.Format, CRS: file.CRS}
	for _, shape := range []vector.Shape{vector.Lines, vector.Points, vector.Areas} {
		if features := file.Layer(shape); features != nil {
			out.Layers = append(out.Layers, layerOf(path, roles[shape], features, file))
		}
	}
	if file.Format == aneel.Format {
		out.Layers = append(out.Layers, Layer{Layer: file.Layers[1], Role: Poles, Path: path, Hidden: true})
	}
	return out
}

func layerOf(path string, role Role, features *vector.Layer, file *vector.File) Layer {
	l, warnings := Layer{Layer: features, Role: role, Path: path, Tally: file.Tally, Rows: file.Rows}, file.Warnings
	if role == Trail {
		warnings = slices.Concat(warnings, dropRepeats(features), trailWarnings(features))
	}
	for _, w := range warnings {
		l.Warnings = append(l.Warnings, source.Named(features.Name, w))
	}
	return l
}

func noShape(shape vector.Shape) error {
	switch shape {
	case vector.Lines:
		return text.New("it holds no track, route or line")
	case vector.Areas:
		return text.New("it holds no area (polygon)")
	default:
		return text.New("it holds no points")
	}
}

// Suggest gives the file's main layer the role that it most likely has: wanted, one that its name or columns hint at, or
// the first of usual, as far as these suit its shape. The other layers are only shown, since a trail's waypoints need
// not be places to cover.
func (f *File) Suggest(wanted Role, usual []Role) {
	if f.Layers[0].IsRaster() {
		return
	}
	if k := slices.IndexFunc(f.Layers, func(l Layer) bool { return l.Shape == wanted.Info().Shape }); k > 0 {
		f.Layers[0], f.Layers[k] = f.Layers[k], f.Layers[0]
	}
	if wanted == Trail {
		f.makeTrail()
	} else if wanted == "" && slices.Contains(usual, Trail) && f.Layers[0].looksRecorded() {
		f.Layers[0] = f.Layers[0].asTrail()
	}
	main, candidates := &f.Layers[0], []Role{wanted}
	if main.Role == Meters || exportedRole(main.Layer) != "" {
		candidates = append(candidates, main.Role)
	}
	clues := strings.ToLower(main.Name + " " + strings.Join(main.ColumnNames(), ","))
	for _, info := range slices.Backward(Roles()) {
		if slices.ContainsFunc(info.hints, func(hint string) bool { return strings.Contains(clues, hint) }) {
			candidates = append(candidates, info.Role)
		}
	}
	for _, role := range slices.Backward(append(candidates, usual...)) {
		if role.Info().Shape == main.Shape {
			main.Role = role
		}
	}
	for i := 1; i < len(f.Layers); i++ {
		if f.Layers[i].Role != Poles {
			f.Layers[i].Role = Unused
		}
	}
}

// WithoutSidecars returns paths without the files that only go with another, such as a Shapefile's .dbf, unless that
// would leave none.
func WithoutSidecars(paths []string) []string {
	sidecars := []string{
		".dbf", ".shx", ".prj", ".cpg", ".qix", ".sbn", ".sbx", ".qmd", ".xml",
		".tfw", ".ovr", ".hdr", ".blw", ".stx", ".rrd", ".aux", ".ige", ".rde",
	}
	main := slices.DeleteFunc(slices.Clone(paths), func(path string) bool {
		return slices.Contains(sidecars, source.Ext(path))
	})
	if len(main) == 0 {
		return paths
	}
	return main
}
