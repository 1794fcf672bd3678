package scene

import (
	"slices"

	"alcance/data/vector"
	"alcance/geo"
	"alcance/text"
)

const (
	// A step between fixes is a jump if it is longer than jumpM and jumpRatio times the line's median step.
	jumpM     = 200
	jumpRatio = 20
)

// trailWarnings points out where a recording jumps, since the real path there is not known.
func trailWarnings(l *vector.Layer) []text.Message {
	var jumps []text.Message
	alongM := 0.0
	for _, g := range l.Features {
		for _, line := range g {
			steps := make([]float64, len(line)-1)
			for i := range steps {
				steps[i] = geo.DistanceM(line[i].LonLat(), line[i+1].LonLat())
			}
			limitM := max(jumpM, jumpRatio*slices.Sorted(slices.Values(steps))[len(steps)/2])
			for _, stepM := range steps {
				if stepM > limitM {
					jumps = append(jumps, text.New("%s at km %.1f", text.Length(stepM), alongM/1000))
				}
				alongM += stepM
			}
		}
	}
	if jumps == nil {
		return nil
	}
	return []text.Message{text.New("the track jumps between fixes (%s); it is planned as a straight line there, so check where the path really runs", text.List(jumps, 3))}
}
