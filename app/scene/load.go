package scene

import (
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
func ReadAny(path string, options source.Options) (File, error) {
	file, err := vector.Read(path, options, vector.Lines, vector.Points, vector.Areas)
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
