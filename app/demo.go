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
	Recipe
	scene func(Recipe) scene.Scene
}

// A Recipe varies a demo. The park has only one.
type Recipe struct {
	// Size is the number of meters, nodes or sites, and DensityPercent the share of a field's points that are sites.
	Size           int
	DensityPercent float64
	Seed           uint64
}

// Demos returns every demo.
func Demos() []Demo {
	return []Demo{
		{"park", text.New("Demo park"), "totems", map[string]string{"interest-field": "interest"}, Recipe{}, func(Recipe) scene.Scene {
			trails, ground := demo.Park()
			return scene.Scene{Layers: []scene.Layer{{Layer: trails, Role: scene.Trail}}, DEM: ground}
		}},
		{"town", text.New("Demo town"), "meters", map[string]string{"place": "auto"}, Recipe{Size: 14000, Seed: 1}, func(r Recipe) scene.Scene {
			meters, poles := demo.Town(r.Size, r.Seed)
			return scene.Scene{Layers: []scene.Layer{{Layer: meters, Role: scene.Meters}, {Layer: poles, Role: scene.Poles, Hidden: true}}}
		}},
		{"network", text.New("Demo network"), "relays", map[string]string{"margin": "20"}, Recipe{Size: 100, Seed: 1}, func(r Recipe) scene.Scene {
			return scene.Scene{Layers: []scene.Layer{{Layer: demo.Network(r.Size, r.Seed), Role: scene.Nodes}}}
		}},
		{"field", text.New("Demo field"), "sensors", nil, Recipe{45, 20, 1}, func(r Recipe) scene.Scene {
			sites, targets := demo.Field(r.Size, r.DensityPercent, r.Seed)
			return scene.Scene{Layers: []scene.Layer{{Layer: sites, Role: scene.Sites}, {Layer: targets, Role: scene.Interest}}}
		}},
	}
}

// Scene generates the demo.
func (d Demo) Scene() scene.Scene { return d.scene(d.Recipe) }

// WriteFiles saves the demo's inputs in a folder, which it makes if need be, and returns their paths. Points are
// written as CSV, and other features as GeoJSON.
func (d Demo) WriteFiles(folder string) ([]string, error) {
	if err := os.MkdirAll(folder, 0o777); err != nil {
		return nil, text.New("%s: cannot be written: %s", folder, safefile.Cause(err))
	}
	s := d.Scene()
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
