package meterplan

import "testing"

func TestACityIsSimulatedOnlyIfAsked(t *testing.T) {
	for _, c := range []struct {
		count   int
		ownRuns bool
		want    float64
	}{{cityMeters, false, 5}, {cityMeters + 1, true, 5}, {cityMeters + 1, false, 0}} {
		city := &town{job: newJob()}
		city.settle()
		city.scaleSimulation(c.count, c.ownRuns, false)
		if city.runs != c.want || (city.notes == nil) != (c.want > 0) {
			t.Errorf("%+v: %g runs, with the notes %v", c, city.runs, city.notes)
		}
		if c.want == 0 {
			wantSaid(t, city.notes, "not simulated")
		}
	}
}

func TestLessGarbageIsAllowedBesideALargerHeap(t *testing.T) {
	for liveMB, want := range map[uint64]int{0: 100, 800: 100, 1600: 50, 4000: 20, 16000: 20} {
		if got := garbagePercent(liveMB << 20); got != want {
			t.Errorf("%d%% beside %d MB, not %d%%", got, liveMB, want)
		}
	}
}
