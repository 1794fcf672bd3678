package erlang

import (
	"math"
	"testing"
)

func TestBAgainstItsTable(t *testing.T) {
	if got := B(8, 3.13); math.Abs(got-0.01) > 1e-4 || B(0, 50) != 0 {
		t.Errorf("8 servers block %g of 3.13 erlangs, not 1%%", got)
	}
}
