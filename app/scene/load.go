package scene

import (
	"context"
	"slices"
	"strings"

	"alcance/data/source"
	"alcance/data/vector"
	"alcance/text"
)

// Load reads the features of a file for a role.
func Load(path string, role Role, options source.Options) (Layer, error) {
	shape := role.Info().Shape
	file, err := vector.Read(path, options, shape)
	if err != nil {
		return Layer{}, source.Named(path, err)
	}
	if len(file.Layers) == 0 {
		return Layer{}, source.Named(path, noShape(shape))
	}
	return layerOf(path, role, file.Layers[0], file.Warnings), nil
}

func layerOf(path string, role Role, features *vector.Layer, warnings []text.Message) Layer {
	l := Layer{Layer: features, Role: role, Path: path}
	if role == Trail {
		warnings = append(warnings, trailWarnings(features)...)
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

// A File is the layers of a file of features, the main one first, each with the role that it most likely has.
type File struct {
	Format, CRS string
	Layers      []Layer
}

// ReadAny reads all that a file of features holds.
func (r *Reading) ReadAny(_ context.Context, path string) (File, error) {
	file, err := vector.Read(path, r.Options(), vector.Lines, vector.Points, vector.Areas)
	if err != nil {
		return File{}, source.Named(path, err)
	}
	out := File{Format: file.Format, CRS: file.CRS}
	for _, role := range []Role{Trail, Interest, NoGo} {
		if l := file.Layer(role.Info().Shape); l != nil {
			out.Layers = append(out.Layers, layerOf(path, role, l, file.Warnings))
		}
	}
	if len(out.Layers) == 0 {
		return out, source.Named(path, text.New("it holds no lines, points or areas"))
	}
	return out, nil
}

// Suggest gives the file's main layer the role that it most likely has: wanted, one that its name hints at, or the
// first of usual, as far as these suit its shape. The other layers are only shown, since a trail's waypoints need not
// be places to cover.
func (f *File) Suggest(wanted Role, usual []Role) {
	if k := slices.IndexFunc(f.Layers, func(l Layer) bool { return l.Shape == wanted.Info().Shape }); k > 0 {
		f.Layers[0], f.Layers[k] = f.Layers[k], f.Layers[0]
	}
	main, candidates := &f.Layers[0], []Role{wanted}
	for _, info := range slices.Backward(Roles()) {
		if slices.ContainsFunc(info.hints, func(hint string) bool { return strings.Contains(strings.ToLower(main.Name), hint) }) {
			candidates = append(candidates, info.Role)
		}
	}
	for _, role := range slices.Backward(append(candidates, usual...)) {
		if role.Info().Shape == main.Shape {
			main.Role = role
		}
	}
	for i := 1; i < len(f.Layers); i++ {
		f.Layers[i].Role = Unused
	}
}

// Extensions returns the endings of the files that ReadAny takes.
func Extensions() []string { return vector.Extensions() }

// WithoutSidecars returns paths without the files that only go with another, such as a Shapefile's .dbf, unless that
// would leave none.
func WithoutSidecars(paths []string) []string {
	main := slices.DeleteFunc(slices.Clone(paths), func(path string) bool {
		return slices.Contains([]string{".dbf", ".shx", ".prj", ".cpg", ".qix", ".sbn", ".sbx", ".qmd", ".xml", ".tfw", ".ovr"}, source.Ext(path))
	})
	if len(main) == 0 {
		return paths
	}
	return main
}
