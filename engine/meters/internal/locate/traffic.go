package locate

import (
	"math"

	"alcance/engine/meters/internal/erlang"
	"alcance/engine/radio"
)

// StepsPerDB is how finely Traffic lists the settings.
const StepsPerDB = 4

// Traffic is what the meters send, and what a gateway can take.
type Traffic struct {
	// Settings holds the setting for a link that needs BudgetDB, and then for each step less. The last is for all below.
	Settings []Setting
	// No meter is served over more than BudgetDB, or heard over more than EarshotDB.
	BudgetDB, EarshotDB float64
	// AirtimeS and LeastMJ are of a packet in each SF allowed.
	AirtimeS, LeastMJ []float64
	PeriodS, Target   float64
	// Demodulators is 0 for no limit.
	Channels, Demodulators int
}

// A Setting is how a meter sends. SF counts from 0, and HeardDB is the most loss over which it takes a demodulator.
type Setting struct {
	SF       int
	EnergyMJ float64
	HeardDB  float32
	// DrownsS, if the meter is so near as to be loud even at its least power, is by how much it adds to the load of the
	// farthest meters in each other SF.
	DrownsS *[radio.SFs]float64
}

// settingFor returns the setting for a link, or nil if there is none.
func (t *Traffic) settingFor(neededDB float32) *Setting {
	spareDB := t.BudgetDB - float64(neededDB)
	if spareDB < 0 {
		return nil
	}
	return &t.Settings[min(int(spareDB*StepsPerDB), len(t.Settings)-1)]
}

// A load is a gateway's own meters by SF, what the loudest add to each SF's load, their energy, and the airtime of all
// that it hears, in one period.
type load struct {
	own, drownedS    [radio.SFs]float64
	energyMJ, heardS float64
}

// serve estimates how many of a gateway's meters meet the target, and the energy of all.
func (t *Traffic) serve(l *load, aim Aim) (served, energyMJ float64) {
	addedS := 0.0
	for range 2 { // those that move up keep the demodulators busier
		free := 1 - erlang.B(t.Demodulators, max(0, l.heardS+addedS)/t.PeriodS)
		capacityS := aim.Fill * max(0, math.Log(free/t.Target)) * t.PeriodS * float64(t.Channels)
		waiting := 0.0
		served, energyMJ, addedS = 0, l.energyMJ, 0
		for sf, airtimeS := range t.AirtimeS {
			room := capacityS / (2 * airtimeS)
			if free > t.Target {
				room++ // a meter does not collide with itself
			}
			stay := min(l.own[sf], max(0, room-l.drownedS[sf]/(2*airtimeS)))
			moved := min(waiting, room-stay)
			served += stay + moved
			energyMJ += moved * (t.LeastMJ[sf] - t.LeastMJ[0])
			addedS += moved * (airtimeS - t.AirtimeS[0])
			if aim.MovesUp {
				waiting += l.own[sf] - stay - moved
			}
		}
		if addedS == 0 {
			break
		}
	}
	return served, energyMJ
}
