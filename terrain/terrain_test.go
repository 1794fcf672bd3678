package terrain

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"

	"alcance/geo"
)

var area = orb.Bound{Max: orb.Point{600, 600}}

func rough(rng *rand.Rand) *Grid {
	return Sample(area, 30, func(_, _ float64) float64 { return 30 * rng.Float64() })
}

func above(g *Grid, x, y, heightM float64) Eye {
	return g.Eye(geo.Point3{X: x, Y: y, Z: g.Height(orb.Point{x, y}) + heightM})
}

func TestClearanceAgainstSampling(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	g := rough(rng)
	for i := range 300 {
		a, b := above(g, 600*rng.Float64(), 600*rng.Float64(), 20), above(g, 600*rng.Float64(), 600*rng.Float64(), 5)
		if i%10 == 0 { // along a grid line
			a, b = above(g, 90, a.Y, 20), above(g, 90, b.Y, 5)
		}
		want, lengthM := math.Inf(1), a.PlanDistance(b.Point3)
		for k := range 20001 {
			share := float64(k) / 20000
			p := a.Toward(b.Point3, share)
			want = min(want, p.Z-g.Height(p.XY())-share*(1-share)*lengthM*lengthM/(2*radioEarthRadiusM))
		}
		if got := g.Clearance(&a, &b, math.Inf(-1)); got > want+1e-9 || got < want-0.03 {
			t.Fatalf("from %v to %v: got %g, sampling gives %g", a, b, got, want)
		}
	}
}

func TestAPeakBetweenTwoClearRays(t *testing.T) {
	g := Sample(area, 30, func(x, y float64) float64 {
		if x == 300 && y == 300 {
			return 12
		}
		return 0
	})
	eye, a, b := above(g, 100, 300, 10), above(g, 500, 280, 10), above(g, 500, 320, 10)
	if g.Clearance(&eye, &a, 0) < 0 || g.Clearance(&eye, &b, 0) < 0 || g.PeaksClear(&eye, &a, &b, 0) || !g.PeaksClear(&eye, &a, &b, -2.1) {
		t.Error("both rays should be clear, and the peak 2 m above the plane between them")
	}
}

func TestAPeakCountsJustIfItIsUnderTheTriangle(t *testing.T) {
	peak := orb.Point{300, 300}
	g := Sample(area, 30, func(x, y float64) float64 {
		if (orb.Point{x, y}) == peak {
			return 50
		}
		return 0
	})
	rng := rand.New(rand.NewPCG(3, 4))
	for i := range 3000 {
		var corners [3]Eye
		for k := range corners {
			corners[k] = g.Eye(geo.Point3{X: 600 * rng.Float64(), Y: 600 * rng.Float64(), Z: 10})
			if i%3 == 0 && k != i/3%3 { // a side along a grid line
				corners[k] = g.Eye(geo.Point3{X: 90 + 390*float64(i%2), Y: corners[k].Y, Z: 10})
			}
		}
		under := planar.RingContains(orb.Ring{corners[0].XY(), corners[1].XY(), corners[2].XY(), corners[0].XY()}, peak)
		if g.PeaksClear(&corners[0], &corners[1], &corners[2], 0) == under {
			t.Fatalf("%v: the peak is under it: %t", corners, under)
		}
	}
}

func TestVoidsAndEdgesAreFilledAndMarked(t *testing.T) {
	g := Sample(area, 20, func(x, y float64) float64 {
		if x > 400 || math.Hypot(x-200, y-300) < 70 {
			return math.NaN()
		}
		return 1000 + x/2 + y/5
	})
	for _, c := range []struct {
		x, within float64
		source    Source
	}{{50, 0.001, Measured}, {205, 0.01, Void}, {430, 16, Edge}} {
		p := orb.Point{c.x, 300}
		if h := g.Height(p); g.Source(p) != c.source || !(math.Abs(h-(1060+c.x/2)) < c.within) {
			t.Errorf("x = %g: height %g from source %d", c.x, h, g.Source(p))
		}
	}
	far, near := g.Eye(geo.Point3{X: 560, Y: 300, Z: 5000}), above(g, 50, 300, 3000)
	if !math.IsNaN(g.Height(far.XY())) || g.Source(far.XY()) != Unknown || !math.IsInf(g.Clearance(&near, &far, 0), -1) {
		t.Error("ground far past the edge must be unknown, and block the view")
	}
}

func TestGroundCubesAgainstSampling(t *testing.T) {
	g := rough(rand.New(rand.NewPCG(3, 4)))
	box := Box{Origin: geo.Point3{X: 53, Y: 71, Z: 0}, SideM: 13, NX: 12, NY: 12, NZ: 3}
	sampled := map[Cube]bool{}
	for x := 53.0; x < 53+12*13; x += 0.125 {
		for y := 71.0; y < 71+12*13; y += 0.125 {
			sampled[box.CubeAt(geo.At(orb.Point{x, y}, g.Height(orb.Point{x, y})))] = true
		}
	}
	found := map[Cube]bool{}
	for x := range box.NX {
		for y := range box.NY {
			for _, p := range box.GroundPoints(nil, g, x, y) {
				cube := box.CubeAt(p)
				if found[cube] || cube.X != x || cube.Y != y || math.Abs(p.Z-g.Height(p.XY())) > 1e-9 {
					t.Fatalf("%v is not a point of the ground in a new cube of column %d, %d", p, x, y)
				}
				found[cube] = true
			}
		}
	}
	for cube := range sampled {
		if !found[cube] {
			t.Errorf("cube %v was eliminated, but the ground passes through it", cube)
		}
	}
	if count, exact := box.CountGround(g); !exact || count != int64(len(found)) {
		t.Errorf("counted %d ground cubes of %d", count, len(found))
	}
}

// One missing height leaves the ground in doubt as far as the next cells' centres.
func TestVoidMMeasuresTheWayOverAHole(t *testing.T) {
	g := Sample(area, 20, func(x, y float64) float64 {
		if x == 200 && y == 300 {
			return math.NaN()
		}
		return 100
	})
	for y, wantM := range map[float64]float64{300: 40, 315: 40, 325: 0} {
		if got := g.VoidM(orb.Point{100, y}, orb.Point{300, y}); math.Abs(got-wantM) > 5 { // one step
			t.Errorf("y = %g: %g m lie over the void, not %g", y, got, wantM)
		}
	}
}
