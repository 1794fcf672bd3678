package app

import (
	"os"
	"path/filepath"
	"strings"

	"alcance/app/scene"
	"alcance/data/demo"
	"alcance/data/export"
	"alcance/data/safefile"
	"alcance/data/vector"
	"alcance/text"
)

// A Demo is a generated scene to try a planner on.
type Demo struct {
	Name    string
	Title   text.Message
	Planner string
	// Settings are those that differ from the planner's defaults.
	Settings map[string]string
	// Size is the usual number of points, or 0 for a demo that has only one size and takes no seed.
	Size  int
	scene func(size int, seed uint64) scene.Scene
}

// Demos returns every demo.
func Demos() []Demo {
	return []Demo{
		{"park", text.New("Demo park"), "totems", map[string]string{"interest-field": "interest"}, 0, func(int, uint64) scene.Scene {
			trails, ground := demo.Park()
			return scene.Scene{Layers: []scene.Layer{{Layer: trails, Role: scene.Trail}}, DEM: ground}
		}},
		{"town", text.New("Demo town"), "meters", map[string]string{"place": "auto"}, 14000, func(size int, seed uint64) scene.Scene {
			meters, poles := demo.Town(size, seed)
			return scene.Scene{Layers: []scene.Layer{{Layer: meters, Role: scene.Meters}, {Layer: poles, Role: scene.Poles, Hidden: true}}}
		}},
	}
}

// Scene returns the demo as it usually is.
func (d Demo) Scene() scene.Scene { return d.scene(d.Size, 1) }

// WriteFiles saves the demo's inputs in a folder, which it makes if need be, and returns their paths. Points are
// written as CSV, and other features as GeoJSON.
func (d Demo) WriteFiles(folder string, seed uint64) ([]string, error) {
	if err := os.MkdirAll(folder, 0o777); err != nil {
		return nil, text.New("%s: cannot be written: %s", folder, safefile.Cause(err))
	}
	s := d.scene(d.Size, seed)
	var paths []string
	for _, l := range s.Layers {
		path, write := filepath.Join(folder, "demo-"+d.Name+"-"+string(l.Role)+".geojson"), export.WriteLayer
		if l.Shape == vector.Points {
			path, write = strings.TrimSuffix(path, "geojson")+"csv", export.WritePoints
		}
		if err := write(path, l.Layer); err != nil {
			return nil, err
		}
		paths = append(paths, path)
	}
	if s.DEM == nil {
		return paths, nil
	}
	paths = append(paths, filepath.Join(folder, "demo-"+d.Name+"-dem.tif"))
	return paths, s.DEM.WriteGeoTIFF(paths[len(paths)-1], "m")
}
