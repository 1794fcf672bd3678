// Package scene holds the inputs of a plan: layers, each with a role, and the ground.
package scene

import (
	"context"
	"os"
	"slices"

	"github.com/paulmach/orb"

	"alcance/data/dem"
	"alcance/data/source"
	"alcance/data/vector"
	"alcance/geo"
	"alcance/internal/await"
	"alcance/terrain"
	"alcance/text"
)

// A Scene is a value: its layers and raster are never changed, so a copy with its own slices is a snapshot.
type Scene struct {
	Layers []Layer
	// DEM is a window of heights at hand. DEMFiles, read with DEMOptions, serve where it does not reach.
	DEM        *dem.Raster
	DEMFiles   []string
	DEMOptions source.Options

	ctx context.Context // see WithContext; nil never ends
}

// WithContext returns a copy of the scene for one run: its Window and Ground, which take seconds on a large DEM, return
// ctx's error as soon as ctx ends. So do those of the scenes made from it.
func (s *Scene) WithContext(ctx context.Context) *Scene {
	out := *s
	out.ctx = ctx
	return &out
}

func (s *Scene) context() context.Context {
	if s.ctx == nil {
		return context.Background()
	}
	return s.ctx
}

// A Layer is features with a role.
type Layer struct {
	*vector.Layer
	Role   Role
	Hidden bool
	// Path is the file that it was read from, if any.
	Path string
	// Warnings are from reading it, and are repeated in every plan that uses it.
	Warnings []text.Message
	// Tally says what became of the rows of its file.
	Tally source.Tally
	// Rows are those of its table as they are written, if the reading kept them.
	Rows *vector.Layer
}

// Merged returns the features of all layers with a role as one layer, or nil if there are none.
func (s *Scene) Merged(role Role) *vector.Layer {
	var merged *vector.Layer
	for _, l := range s.With(role) {
		if merged == nil {
			merged = l.Layer
		} else {
			merged = merged.Clone()
			merged.Append(l.Layer)
		}
	}
	return merged
}

// With returns the layers that have one of roles and are not empty.
func (s *Scene) With(roles ...Role) []Layer {
	return slices.DeleteFunc(slices.Clone(s.Layers), func(l Layer) bool {
		return !slices.Contains(roles, l.Role) || l.Len() == 0
	})
}

// Has reports whether any feature has a role.
func (s *Scene) Has(role Role) bool { return len(s.With(role)) > 0 }

// Extent returns the extent of the layers in use with a margin, which is the ground worth having at hand.
func (s *Scene) Extent() (orb.Bound, bool) {
	const marginM = 2500
	var used []*vector.Layer
	for _, l := range s.Layers {
		if l.Role != Unused && !l.IsRaster() {
			used = append(used, l.Layer)
		}
	}
	extent, ok := vector.Bound(used...)
	frame := geo.NewFrame(extent.Center())
	return frame.BoundToLonLat(frame.BoundToLocal(extent).Pad(marginM)), ok
}

// Features returns the features of the layers that have one of roles.
func (s *Scene) Features(roles ...Role) []*vector.Layer {
	var layers []*vector.Layer
	for _, l := range s.With(roles...) {
		layers = append(layers, l.Layer)
	}
	return layers
}

// WithPoints returns the scene with a layer of positions added, if there are any.
func (s *Scene) WithPoints(role Role, positions []orb.Point) *Scene {
	l := &vector.Layer{Name: string(role), Shape: vector.Points}
	for _, p := range positions {
		l.Add(vector.Geometry{{vector.At(p)}})
	}
	out := *s
	out.Layers = append(slices.Clone(s.Layers), Layer{Layer: l, Role: role})
	return &out
}

// Paths returns the files that the scene was read from.
func (s *Scene) Paths() []string {
	paths := slices.Clone(s.DEMFiles)
	for _, l := range s.Layers {
		if l.Path != "" {
			paths = append(paths, l.Path)
		}
	}
	return paths
}

// HasGround reports whether the scene has a DEM.
func (s *Scene) HasGround() bool { return s.DEM != nil || len(s.DEMFiles) > 0 }

// Window returns heights for an extent: the window at hand if it holds that or the files are gone, else a new one.
// Downloaded ground is widened by downloading more.
func (s *Scene) Window(want orb.Bound) (*dem.Raster, []text.Message, error) {
	gone := len(s.DEMFiles) == 0 || slices.ContainsFunc(s.DEMFiles, func(path string) bool {
		_, err := os.Stat(path)
		return err != nil
	})
	if gone && s.DEM != nil && s.DEM.Download != nil {
		return s.DEM.Download.Window(s.context(), want)
	}
	if s.DEM != nil && (gone || s.DEM.Holds(want)) {
		return s.DEM, slices.Clone(s.DEM.Notes), nil
	}
	return dem.ReadContext(s.context(), s.DEMFiles, want, s.DEMOptions)
}

// Ground is the ground of a frame, with the window that it was made from.
type Ground struct {
	*terrain.Grid
	Raster   *dem.Raster
	Warnings []text.Message
}

// Ground returns the ground within bound. The scene must have a DEM.
func (s *Scene) Ground(frame geo.Frame, bound orb.Bound) (Ground, error) {
	bound = bound.Pad(terrain.FillReachM)
	raster, warnings, err := s.Window(frame.BoundToLonLat(bound))
	if err != nil {
		return Ground{}, err
	}
	grid, err := await.Call(s.context(), func() (*terrain.Grid, error) { return raster.Ground(frame, bound) })
	return Ground{grid, raster, warnings}, err
}
