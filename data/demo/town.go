package demo

import (
	"fmt"
	"math"
	"math/rand/v2"

	"github.com/paulmach/orb"

	"alcance/data/vector"
)

// Town returns the meters and the poles of a generated town of so many meters: districts with a grid of streets, denser
// toward their middles, and farms between them.
func Town(meters int, seed uint64) (meterLayer, poleLayer *vector.Layer) {
	const perDistrict, blockM, poleM, farmShare = 5000, 110, 37, 0.01
	rng := rand.New(rand.NewPCG(seed, 5))
	districts := (meters + perDistrict - 1) / perDistrict
	centres := make([]orb.Point, districts)
	for k := range centres { // a sunflower's spiral spreads them evenly
		sin, cos := math.Sincos(2.4 * float64(k))
		radiusM := 1500 * math.Sqrt(float64(k))
		centres[k] = orb.Point{radiusM * cos, radiusM * sin}
	}
	meterLayer = &vector.Layer{Name: "Demo town meters (generated)", Shape: vector.Points}
	poleLayer = &vector.Layer{Name: "Demo town poles (generated)", Shape: vector.Points}
	meterIDs, poleIDs := meterLayer.AddColumn("id", vector.Text), poleLayer.AddColumn("id", vector.Text)
	built := map[orb.Point]bool{}
	for i := range meters {
		centre, spreadM := centres[rng.IntN(districts)], 480.0
		if rng.Float64() < farmShare {
			spreadM *= 2.5
		}
		pole := orb.Point{centre[0] + spreadM*rng.NormFloat64(), centre[1] + spreadM*rng.NormFloat64()}
		street := rng.IntN(2)
		pole[street], pole[1-street] = blockM*math.Round(pole[street]/blockM), poleM*math.Round(pole[1-street]/poleM)
		if !built[pole] {
			row := poleLayer.Add(pointAt(pole))
			built[pole], poleIDs.Texts[row] = true, fmt.Sprint("P", row+1)
		}
		meterLayer.Add(pointAt(orb.Point{pole[0] + 30*(rng.Float64()-0.5), pole[1] + 30*(rng.Float64()-0.5)}))
		meterIDs.Texts[i] = fmt.Sprint("M", i+1)
	}
	return meterLayer, poleLayer
}

func pointAt(p orb.Point) vector.Geometry { return vector.Geometry{{vector.At(frame.ToLonLat(p))}} }
