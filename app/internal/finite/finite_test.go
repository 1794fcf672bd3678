package finite

import (
	"math"
	"testing"
)

func TestOnlyFiniteNumbersAreKept(t *testing.T) {
	if *OrNil(0) != 0 || OrNil(math.NaN()) != nil || OrNil(math.Inf(-1)) != nil {
		t.Error("0 should be kept, and NaN and infinity left out")
	}
}
