package totemplan

import (
	"math"
	"slices"

	"alcance/data/source"
	"alcance/geo"
	"alcance/terrain"
	"alcance/text"
)

// feetWarning points out a DEM that stands as much above the trail's own heights as feet would above metres.
func feetWarning(trail geo.Trail, ground *terrain.Grid) []text.Message {
	const leastM, tolerance = 30, 0.1 // near the sea a ratio says nothing
	var ratios []float64
	for _, line := range trail {
		for _, p := range line {
			if groundM := ground.Height(p.XY()); p.Z > leastM && groundM > leastM {
				ratios = append(ratios, p.Z/groundM)
			}
		}
	}
	slices.Sort(ratios)
	if len(ratios) == 0 || math.Abs(ratios[len(ratios)/2]/source.FootM-1) > tolerance {
		return nil
	}
	return []text.Message{text.New("the DEM is 3.3 times as high as the trail says, so its heights are probably in feet: say so (--height-unit ft)")}
}
