package geo

import (
	"math"
	"slices"
	"testing"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"
	"pgregory.net/rapid"
)

func TestFrameKeepsDistancesAndComesBack(t *testing.T) {
	for _, origin := range []orb.Point{{-43, -22.5}, {179.99, -16}, {20, 78}, {0, 0}} {
		f := NewFrame(origin)
		a, b := orb.Point{-9000, 4000}, orb.Point{12000, -7000}
		if back := f.ToLocal(f.ToLonLat(b)); planar.Distance(back, b) > 1e-3 {
			t.Errorf("at %v, %v comes back as %v", origin, b, back)
		}
		if got, want := DistanceM(f.ToLonLat(a), f.ToLonLat(b)), planar.Distance(a, b); math.Abs(got/want-1) > 2e-6 {
			t.Errorf("at %v, %g m on the plane is %g m on the Earth", origin, want, got)
		}
	}
	// The first degree of the meridian on WGS 84 is 110,574.39 m.
	if got := NewFrame(orb.Point{}).ToLocal(orb.Point{0, 1})[1]; math.Abs(got-110574.39) > 0.01 {
		t.Errorf("one degree north is %.3f m", got)
	}
}

func TestBoundCrossesTheAntimeridian(t *testing.T) {
	if b := LonLatBound([]orb.Point{{179.5, 1}, {-179.5, 2}}); b.Max[0]-b.Min[0] != 1 {
		t.Errorf("got %v", b)
	}
}

func TestIndexAgainstScanning(t *testing.T) {
	point := rapid.Custom(func(t *rapid.T) orb.Point {
		return orb.Point{float64(rapid.IntRange(-500, 500).Draw(t, "x")), float64(rapid.IntRange(-500, 500).Draw(t, "y"))}
	})
	rapid.Check(t, func(t *rapid.T) {
		points, p := rapid.SliceOfN(point, 2, 60).Draw(t, "points"), point.Draw(t, "p")
		var want []int32
		nearestM := math.Inf(1)
		for i, q := range points {
			nearestM = min(nearestM, planar.Distance(p, q))
			if planar.DistanceSquared(p, q) <= 200*200 {
				want = append(want, int32(i))
			}
		}
		index := NewIndex(points, 37)
		if got := slices.Sorted(slices.Values(index.Within(nil, p, 200))); !slices.Equal(got, want) {
			t.Fatalf("within: got %v, want %v", got, want)
		}
		if _, got := index.Nearest(p); math.Abs(got-nearestM) > 1e-9 {
			t.Fatalf("nearest: got %g, want %g", got, nearestM)
		}
		var line []Point3
		for _, q := range points {
			line = append(line, At(q, 0))
		}
		if _, got := NewTrailIndex(Trail{line}).Nearest(p); math.Abs(got-planar.DistanceFrom(orb.LineString(points), p)) > 1e-6 {
			t.Fatalf("the trail is not %g m away", got)
		}
	})
}

func TestAnIndexTakesAnySideOfCell(t *testing.T) {
	for _, cell := range []float64{0, -1, math.NaN(), math.Inf(1)} {
		for _, points := range [][]orb.Point{{{3, 4}}, {{3, 4}, {300, 400}}} {
			index := NewIndex(points, cell)
			nearest, distance := index.Nearest(orb.Point{})
			if within := index.Within(nil, orb.Point{}, 5); nearest != 0 || distance != 5 || len(within) != 1 {
				t.Errorf("cells of %g: the nearest is %d, %g away, and %v are as near", cell, nearest, distance, within)
			}
		}
	}
}
