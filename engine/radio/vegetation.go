package radio

import "math"

// MaxDepthM is the most depth of trees that Weissberger's model was fitted to. A deeper path is given the loss of this
// one, since the signal then travels over the treetops and not through them.
const MaxDepthM = 400

// VegetationDB returns the loss through so many metres of trees in leaf, by Weissberger's modified exponential decay.
func VegetationDB(frequencyMHz, depthM float64) float64 {
	const shallowM = 14
	if depthM == 0 {
		return 0
	}
	byFrequency := math.Pow(frequencyMHz/1000, 0.284)
	if depthM <= shallowM {
		return 0.45 * byFrequency * depthM
	}
	return 1.33 * byFrequency * math.Pow(min(depthM, MaxDepthM), 0.588)
}

// RayM returns the height, at a point of a profile, of the straight line between antennas so high above its ends.
func (w Wave) RayM(p Profile, i int, firstM, secondM float64) float64 {
	d, last := p.LengthKM(), len(p.HeightM)-1
	return p.HeightM[0] + firstM + (p.HeightM[last]+secondM-p.HeightM[0]-firstM)*p.DistanceKM[i]/d - w.BulgeM(p.DistanceKM[i], d)
}

// FresnelM returns the radius of the first Fresnel zone at a point of a profile.
func (w Wave) FresnelM(p Profile, i int) float64 {
	return math.Sqrt(1000 * w.WavelengthM() * p.DistanceKM[i] * (p.LengthKM() - p.DistanceKM[i]) / p.LengthKM())
}

// depthM returns the length of the straight line that runs under the treetops.
func (w Wave) depthM(p Profile, canopyM []float64, firstM, secondM float64) float64 {
	depthKM, before := 0.0, 0.0
	for i, treesM := range canopyM {
		under := p.HeightM[i] + treesM - w.RayM(p, i, firstM, secondM)
		if i > 0 && (under > 0 || before > 0) {
			share := 1.0
			if under <= 0 || before <= 0 { // it crosses the treetops in this step
				share = max(under, before) / math.Abs(under-before)
			}
			wooded := (math.Min(1, math.Ceil(treesM)) + math.Min(1, math.Ceil(canopyM[i-1]))) / 2
			depthKM += min(share, wooded) * (p.DistanceKM[i] - p.DistanceKM[i-1])
		}
		before = under
	}
	return 1000 * depthKM
}

// ClearingM returns how high the antennas must be for 60% of the first Fresnel zone to clear the ground and what stands on
// it: the first with the second as it is, the second with the first as it is, and both alike.
func (w Wave) ClearingM(p Profile, aboveM []float64, firstM, secondM float64) (first, second, both float64) {
	const clearShare = 0.6
	for i := 1; i < len(p.HeightM)-1; i++ {
		t := p.DistanceKM[i] / p.LengthKM()
		lackM := p.HeightM[i] + clearShare*w.FresnelM(p, i) - w.RayM(p, i, 0, 0)
		if len(aboveM) > 0 {
			lackM += aboveM[i]
		}
		first, second, both = max(first, (lackM-t*secondM)/(1-t)), max(second, (lackM-(1-t)*firstM)/t), max(both, lackM)
	}
	return first, second, both
}
