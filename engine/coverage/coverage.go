// Package coverage maps the least loss from any of some sites to each of many cells.
package coverage

import (
	"context"
	"math"
	"slices"

	"github.com/paulmach/orb"

	"alcance/engine"
	"alcance/engine/radio"
	"alcance/geo"
	"alcance/terrain"
)

// A Problem is sites and the cells around them.
type Problem struct {
	Sites []radio.End
	Path  *radio.Path
	// Cells are the positions to map, about CellM apart, each with a receiver ReceiverM above the ground.
	Cells            []orb.Point
	CellM, ReceiverM float64
	RadiusM          float64
}

// Map returns each cell's least loss. It is +Inf outside the radius of every site, and NaN where the ground there or on
// the way is unknown.
//
// Each site casts rays that end one cell apart. A cell takes the profile of the nearest ray up to its own distance, with
// its own ground at the end, so the ground is read once for each ray instead of once for each cell.
func Map(ctx context.Context, p Problem, progress func(done float64)) ([]float32, error) {
	lossDB := slices.Repeat([]float32{float32(math.Inf(1))}, len(p.Cells))
	around := func(radio.End) []int32 { return every(len(p.Cells)) }
	if len(p.Sites) > 1 {
		index := geo.NewIndex(p.Cells, p.RadiusM/4)
		around = func(site radio.End) []int32 { return index.Within(nil, site.At, p.RadiusM) }
	}
	for k, site := range p.Sites {
		rays := p.cast(site, around(site))
		if err := engine.Parallel(ctx, len(rays), func() func(int) {
			gauge := p.Path.Gauge()
			return func(ray int) { p.follow(gauge, site, 2*math.Pi*float64(ray)/float64(len(rays)), rays[ray], lossDB) }
		}); err != nil {
			return nil, err
		}
		progress(float64(k+1) / float64(len(p.Sites)))
	}
	return lossDB, nil
}

func every(count int) []int32 {
	all := make([]int32, count)
	for i := range all {
		all[i] = int32(i)
	}
	return all
}

// cast sorts the cells within the radius of a site by their nearest ray.
func (p *Problem) cast(site radio.End, cells []int32) [][]int32 {
	rays := make([][]int32, int(2*math.Pi*p.RadiusM/p.CellM)+8)
	for _, cell := range cells {
		if dx, dy := p.Cells[cell][0]-site.At[0], p.Cells[cell][1]-site.At[1]; dx*dx+dy*dy <= p.RadiusM*p.RadiusM {
			ray := int((math.Atan2(dy, dx)/(2*math.Pi)+1)*float64(len(rays))+0.5) % len(rays)
			rays[ray] = append(rays[ray], cell)
		}
	}
	return rays
}

// follow works out the cells of the ray at an angle.
func (p *Problem) follow(gauge *radio.Gauge, site radio.End, angle float64, cells []int32, lossDB []float32) {
	const nearSteps = 8 // closer than this, a ray has too few points, and a cell gets its own profile
	sin, cos := math.Sincos(angle)
	profile, canopyM := p.Path.Gauge().Profile(site.At, orb.Point{site.At[0] + p.RadiusM*cos, site.At[1] + p.RadiusM*sin})
	ray, stepKM, ground := p.Path.FullWave().NewRay(profile), profile.DistanceKM[1], p.Path.Ground
	for _, cell := range cells {
		receiver := radio.End{At: p.Cells[cell], HeightM: p.ReceiverM}
		dx, dy := receiver.At[0]-site.At[0], receiver.At[1]-site.At[1]
		distanceKM := math.Sqrt(dx*dx+dy*dy) / 1000
		end, loss := min(int(distanceKM/stepKM+0.5), len(ray.HeightM)-1), float64(radio.NoLinkDB)
		unknown := ground != nil && ground.Source(receiver.At) >= terrain.Edge
		switch {
		case unknown:
		case end < nearSteps:
			loss = gauge.LossDB(site, receiver)
		default:
			keptKM, keptM := ray.DistanceKM[end], ray.HeightM[end]
			if ray.DistanceKM[end] = distanceKM; ground != nil {
				ray.HeightM[end] = ground.Height(receiver.At)
			}
			loss = gauge.Over(ray.To(end), canopyM[:min(end+1, len(canopyM))], site, receiver).TotalDB()
			ray.DistanceKM[end], ray.HeightM[end] = keptKM, keptM
			unknown = loss >= radio.NoLinkDB && slices.ContainsFunc(ray.HeightM[:end], math.IsNaN)
		}
		if old := float64(lossDB[cell]); unknown && math.IsInf(old, 1) {
			lossDB[cell] = float32(math.NaN())
		} else if !unknown && !(old <= loss) {
			lossDB[cell] = float32(loss)
		}
	}
}
