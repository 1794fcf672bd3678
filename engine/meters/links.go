package meters

import (
	"context"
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

// roundingDB is more than a link's loss is rounded by.
const roundingDB = 1e-4

// An uplink is one meter's links to the gateways.
type uplink struct {
	// The first of links is the one that needs the least budget, however weak, and the rest are by rising loss.
	links []link
	// lossDB is the first link's median loss, unrounded, which gives the power received. neededDB adds the link's own
	// margin, and decides which settings may be used.
	lossDB, neededDB float64
	// nearest is the gateway at the least distance, which the published methods go by.
	nearest  int32
	nearestM float64
}

// maxLinks is the most gateways kept for a meter. The search and the simulator leave weaker ones out; the verifier
// does not.
const maxLinks = 32

func positions(ends []radio.End) []orb.Point {
	points := make([]orb.Point, len(ends))
	for i, e := range ends {
		points[i] = e.At
	}
	return points
}

// A linkLoss is a link's median loss, and what it needs: more, where a fit gives each link its own margin.
type linkLoss struct{ medianDB, neededDB float64 }

func measure(gauge *radio.Gauge, meter, gateway *radio.End) linkLoss {
	if gauge.Fit == nil {
		lossDB := gauge.LossDB(*meter, *gateway)
		return linkLoss{lossDB, lossDB}
	}
	loss := gauge.Loss(*meter, *gateway)
	return linkLoss{loss.TotalDB(), loss.NeededDB()}
}

// isSlow reports whether a link takes microseconds, with a limit of reach too loose to rule many out.
func (p *Problem) isSlow() bool { return p.Path.Fit != nil || p.Path.Kind == radio.P1812 }

// distinct returns each of some ends once, and the place of every one among those. Many meters share a pole.
func distinct(all []radio.End) (ends []radio.End, placeOf []int) {
	placeOf, known := make([]int, len(all)), map[radio.End]int{}
	for i, end := range all {
		place, seen := known[end]
		if !seen {
			place, known[end], ends = len(ends), len(ends), append(ends, end)
		}
		placeOf[i] = place
	}
	return ends, placeOf
}

// interferenceLossDB returns the most loss over which a packet can be received or harm another, with spareDB for
// shadowing.
func (s Settings) interferenceLossDB(spareDB float64) float64 {
	strongestDBm := max(s.maxPowerDBm(), publishedPowerDBm[0])
	return strongestDBm + s.gainDB() - radio.SensitivityDBm(radio.MaxSF) + radio.LeadDB()[0][0] + spareDB
}

// measureUplinks finds, for each meter, the gateways that it loses at most limitDB to.
func (p *Problem) measureUplinks(ctx context.Context, limitDB float64) ([]uplink, error) {
	if !p.isSlow() {
		return p.measureEach(ctx, limitDB)
	}
	once := *p
	var placeOf []int
	once.Meters, placeOf = distinct(p.Meters)
	measured, err := once.measureEach(ctx, limitDB)
	uplinks := make([]uplink, len(p.Meters))
	for i, place := range placeOf {
		uplinks[i] = measured[place]
	}
	return uplinks, err
}

func (p *Problem) measureEach(ctx context.Context, limitDB float64) ([]uplink, error) {
	const blockLinks = 4096 // allocated together, which spares the collector millions of objects
	uplinks, radiusM := make([]uplink, len(p.Meters)), p.horizon().earshotM(limitDB)
	index := geo.NewIndex(positions(p.Gateways), radiusM/2)
	err := engine.Parallel(ctx, len(p.Meters), func() func(int) {
		gauge := p.Path.Gauge()
		var near []int32
		var block []link
		return func(i int) {
			meter, u := &p.Meters[i], &uplinks[i]
			near = index.Within(near[:0], meter.At, radiusM)
			if len(near) == 0 {
				nearest, _ := index.Nearest(meter.At)
				near = append(near, int32(nearest))
			}
			if cap(block) <= maxLinks {
				block = make([]link, 0, blockLinks)
			}
			links := block[:1]
			for k, g := range near {
				if distanceM := planar.Distance(meter.At, p.Gateways[g].At); k == 0 || distanceM < u.nearestM {
					u.nearest, u.nearestM = g, distanceM
				}
				loss := measure(gauge, meter, &p.Gateways[g])
				other := link{g, float32(loss.medianDB)}
				if k == 0 || loss.neededDB < u.neededDB || loss.neededDB == u.neededDB && g < links[0].gateway {
					u.lossDB, u.neededDB, links[0], other = loss.medianDB, loss.neededDB, other, links[0]
				}
				if k > 0 && float64(other.lossDB) <= limitDB {
					links = withLink(links, other)
				}
			}
			u.links, block = slices.Clip(links), links[len(links):]
		}
	})
	return uplinks, err
}

// withLink puts a link in its place after the first, and keeps at most maxLinks.
func withLink(links []link, l link) []link {
	at := len(links)
	links = append(links, l)
	for ; at > 1 && l.lossDB < links[at-1].lossDB; at-- {
		links[at] = links[at-1]
	}
	links[at] = l
	return links[:min(len(links), maxLinks)]
}
