package meters

import (
	"slices"

	"alcance/engine/radio"
)

// A horizon tells how far a problem's links can reach. It is made by one pass over the ends, and then answers at once.
type horizon struct {
	// curves are the model's for the extreme heights, in each environment that a link can have.
	curves []radio.Curve
	// offsetDB is the least of the gateways' offsets, or 0, and marginDB the most that a link needs above its median loss.
	offsetDB, marginDB float64
}

func (p *Problem) horizon() horizon {
	const widestMarginDB = 30
	var h horizon
	if p.Path.Fit != nil {
		h.marginDB = widestMarginDB
	}
	for i := range p.Gateways {
		h.offsetDB = min(h.offsetDB, p.Gateways[i].OffsetDB)
	}
	var environments []radio.Environment
	ofGateways := environmentsOf(p.Gateways)
	for _, ofMeter := range environmentsOf(p.Meters) {
		for _, ofGateway := range ofGateways {
			environments = append(environments, max(ofMeter, ofGateway))
		}
	}
	gatewaysM := extremeHeightsM(p.Gateways)
	for _, meterM := range extremeHeightsM(p.Meters) {
		for _, gatewayM := range gatewaysM {
			for _, environment := range environments {
				h.curves = append(h.curves, p.Path.Curve(meterM, gatewayM, environment))
			}
		}
	}
	return h
}

// farthestM returns a distance beyond which no link of a meter and a gateway needs less than lossDB.
func (h horizon) farthestM(lossDB float64) float64 {
	reachM := 0.0
	for _, curve := range h.curves {
		reachM = max(reachM, curve.ReachM(lossDB-h.offsetDB))
	}
	return reachM
}

// earshotM is farthestM for the median loss, which with a fit is less than a link needs by the link's own margin.
func (h horizon) earshotM(lossDB float64) float64 { return h.farthestM(lossDB + h.marginDB) }

// environmentsOf returns the distinct environments of ends.
func environmentsOf(ends []radio.End) []radio.Environment {
	var found []radio.Environment
	for i := range ends {
		if !slices.Contains(found, ends[i].Environment) {
			found = append(found, ends[i].Environment)
		}
	}
	return found
}

func extremeHeightsM(ends []radio.End) [2]float64 {
	lowestM, highestM := ends[0].HeightM, ends[0].HeightM
	for i := range ends {
		lowestM, highestM = min(lowestM, ends[i].HeightM), max(highestM, ends[i].HeightM)
	}
	return [2]float64{lowestM, highestM}
}
