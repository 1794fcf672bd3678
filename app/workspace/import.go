package workspace

import (
	"slices"

	"github.com/paulmach/orb"

	"alcance/app/scene"
	"alcance/data/dem"
	"alcance/data/project"
	"alcance/data/source"
	"alcance/data/vector"
	"alcance/geo"
	"alcance/text"
)

// Kind is what a file is, going by its name.
type Kind int

// The kinds of file.
const (
	Features Kind = iota
	Elevation
	Project
	BaseMap
)

const baseMapExtension = ".mbtiles"

// KindOf recognises a file.
func KindOf(path string) Kind {
	switch {
	case source.Ext(path) == project.Extension:
		return Project
	case source.Ext(path) == baseMapExtension:
		return BaseMap
	case dem.Recognises(path):
		return Elevation
	}
	return Features
}

// Extensions returns the endings of all files that can be opened.
func Extensions() []string {
	return slices.Concat([]string{project.Extension, baseMapExtension}, scene.Extensions(), dem.Extensions())
}

// ReadGround returns the window of a scene's DEM files to keep at hand: the ground around its layers or, while it has
// none, all of the first file. That is the window that it has, if that will do.
func ReadGround(s *scene.Scene) (*dem.Raster, []text.Message, error) {
	if len(s.DEMFiles) == 0 {
		return s.DEM, nil, nil
	}
	extent, ok := s.Extent()
	if !ok {
		info, err := dem.Describe(s.DEMFiles[0], s.DEMOptions)
		if err != nil {
			return nil, nil, err
		}
		extent = info.Extent
	}
	return s.Window(extent)
}

// Extent returns the extent of all that is shown, or of the ground if nothing else is.
func (s *State) Extent() (orb.Bound, bool) {
	if plan := s.Plan(); plan != nil && plan.Surface != nil {
		extent, err := plan.Surface.Raster.Extent()
		return extent, err == nil
	}
	var layers []*vector.Layer
	for _, l := range s.Scene.Layers {
		if !l.Hidden {
			layers = append(layers, l.Layer)
		}
	}
	if plan := s.Plan(); plan != nil {
		for _, l := range plan.Layers {
			if l.Shape != vector.Areas {
				layers = append(layers, l.Layer)
			}
		}
	}
	if extent, ok := vector.Bound(layers...); ok || s.Scene.DEM == nil {
		return extent, ok
	}
	extent, err := s.Scene.DEM.Extent()
	return geo.LonLatBound([]orb.Point{extent.Min, extent.Max}), err == nil
}
