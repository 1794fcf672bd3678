package meters

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"

	"alcance/engine"
	"alcance/engine/radio"
	"alcance/geo"
)

// A link is a gateway that a meter's packets could matter at.
type link struct {
	gateway int32
	lossDB  float32
}

// A hearing is how the gateways hear one meter.
type hearing struct {
	// links are by rising loss. There is always the first, however weak; its loss is also in lossDB, unrounded.
	links  []link
	lossDB float64
	// nearest is the gateway at the least distance, which the published methods go by.
	nearest  int32
	nearestM float64
}

// maxLinks is the most gateways kept for a meter. The search and the simulator leave weaker ones out; the verifier does not.
const maxLinks = 32

func positions(ends []radio.End) []orb.Point {
	points := make([]orb.Point, len(ends))
	for i, e := range ends {
		points[i] = e.At
	}
	return points
}

// farthestM returns a distance beyond which no meter loses less than lossDB to any gateway.
func (p *Problem) farthestM(lossDB float64) float64 {
	heights := func(ends []radio.End) [2]float64 {
		byHeight := func(a, b radio.End) int { return cmp.Compare(a.HeightM, b.HeightM) }
		return [2]float64{slices.MinFunc(ends, byHeight).HeightM, slices.MaxFunc(ends, byHeight).HeightM}
	}
	reachM := 0.0
	lossDB -= min(0, slices.MinFunc(p.Gateways, func(a, b radio.End) int { return cmp.Compare(a.OffsetDB, b.OffsetDB) }).OffsetDB)
	for _, meterM := range heights(p.Meters) {
		for _, gatewayM := range heights(p.Gateways) {
			reachM = max(reachM, p.Path.Curve(meterM, gatewayM, 0).ReachM(lossDB))
		}
	}
	return reachM
}

// matterDB returns the most loss over which a packet can be received or harm another, with spareDB for shadowing.
func (s Settings) matterDB(spareDB float64) float64 {
	return max(s.maxPowerDBm(), publishedPowerDBm[0]) + s.gainDB() - radio.SensitivityDBm(radio.MaxSF) + radio.LeadDB()[0][0] + spareDB
}

// listen finds, for each meter, the gateways that it loses at most limitDB to.
func (p *Problem) listen(ctx context.Context, limitDB float64) ([]hearing, error) {
	hearings, radiusM := make([]hearing, len(p.Meters)), p.farthestM(limitDB)
	index := geo.NewIndex(positions(p.Gateways), radiusM/2)
	err := engine.Parallel(ctx, len(p.Meters), func() func(int) {
		gauge := p.Path.Gauge()
		var near []int32
		var links []link
		return func(i int) {
			meter, h := p.Meters[i], &hearings[i]
			nearest, _ := index.Nearest(meter.At)
			h.nearest, h.nearestM, h.lossDB = int32(nearest), planar.Distance(meter.At, p.Gateways[nearest].At), math.Inf(1)
			if near = index.Within(near[:0], meter.At, radiusM); len(near) == 0 {
				near = append(near, h.nearest)
			}
			slices.Sort(near)
			links = append(links[:0], link{})
			for _, g := range near {
				lossDB := gauge.LossDB(meter, p.Gateways[g])
				if links = append(links, link{g, float32(lossDB)}); lossDB < h.lossDB {
					h.lossDB, links[0], links[len(links)-1] = lossDB, links[len(links)-1], links[0]
				}
			}
			others := slices.DeleteFunc(links[1:], func(l link) bool { return l == link{} || float64(l.lossDB) > limitDB })
			slices.SortFunc(others, func(a, b link) int { return cmp.Compare(a.lossDB, b.lossDB) })
			h.links = slices.Clone(links[:min(1+len(others), maxLinks)])
		}
	})
	return hearings, err
}
