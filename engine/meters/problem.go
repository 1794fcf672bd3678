// Package meters gives each meter of a LoRaWAN network a gateway, a spreading factor and a power.
//
// Traffic is pure ALOHA with capture: a packet is lost if another overlaps it on its channel, and it does not lead that
// one by enough at its strongest gateway. So a meter's delivery is a closed form of the others' airtimes and powers.
// A link is accepted by what it needs, which with a fit includes its own margin; powers received are medians.
// The search starts each meter at its cheapest setting that keeps the margin, and anneals, reading each change's effect
// from a histogram of received power at each gateway. ADR and three published methods are there to compare with.
// Every plan is then assessed afresh with exact powers, and checked against the rules and against a bound on how many
// meters fit in each SF. Deploy chooses the gateways for the delivery target, and Place for coverage.
package meters

import (
	"math"

	"alcance/engine/radio"
)

// A Problem is meters, gateways, and what is lost between them.
type Problem struct {
	Meters, Gateways []radio.End
	Path             *radio.Path
}

// Method is a way to choose settings.
type Method string

// The methods. The last three are the paper's.
const (
	Optimal  Method = "optimal"  // the most meters at the delivery target, then the least energy
	ADR      Method = "adr"      // the lowest SF that keeps the margin, then the lowest power
	LP       Method = "lp"       // the least total power, then the fewest interfering pairs
	Distance Method = "distance" // the lowest SF that reaches the nearest gateway
	Random   Method = "random"   // any SF, any power
)

// Methods returns the methods, ours first.
func Methods() []Method { return []Method{Optimal, ADR, LP, Distance, Random} }

// IsPublished reports whether a method is the paper's, which go by distance and keep no margin.
func (m Method) IsPublished() bool { return m != Optimal && m != ADR }

// Settings are the network's traffic and rules, and the method.
type Settings struct {
	Method Method
	Region radio.Region
	Dwell  bool
	// A packet has PayloadBytes of the application's and OverheadBytes of the protocol's, at a coding rate of
	// 4/(4+Coding).
	PayloadBytes, OverheadBytes, Coding int
	PeriodS                             float64
	Channels                            int
	// Demodulators is how many packets a gateway can follow at once; 0 is no limit.
	Demodulators int
	// PowersDBm are the powers to choose from, rising.
	PowersDBm                    []float64
	MeterGainDBi, GatewayGainDBi float64
	MarginDB                     float64
	// SensitivityGainDB is how much weaker a signal the gateways receive than radio.SensitivityDBm says, at every SF.
	SensitivityGainDB float64
	// Target is the delivery wanted for each meter; at 0 being heard is enough.
	Target float64
	// Phi is the least share of its best bit rate that LP leaves a meter.
	Phi float64
	// WorthMJ is the most energy for each period that Optimal spends, over all meters, to bring one more to the target.
	WorthMJ float64
	// The battery, and the current between packets.
	BatteryMAh, SleepUA float64
	// SelfDischarge is the share of its first charge that the battery loses in a year. It lasts no longer than
	// ShelfLifeYears, unless that is 0.
	SelfDischarge, ShelfLifeYears float64

	Seed   uint64
	Effort float64
}

// A Choice is a meter's setting. An SF of 0 is none: the meter is unreachable, and does not send.
type Choice struct {
	SF       int
	PowerDBm float64
}

// The paper's reach and power for each SF.
var (
	publishedReachM   = [radio.SFs]float64{181, 362, 543, 724, 905, 1010}
	publishedPowerDBm = [radio.SFs]float64{14, 11, 8, 5, 2, 2}
)

func (s Settings) modulation(sf int) radio.Modulation {
	const preamble, firstLowRateSF = 8, 11
	return radio.Modulation{SF: sf, BandwidthKHz: 125, Coding: s.Coding, Preamble: preamble, LowRate: sf >= firstLowRateSF}
}

// AirtimeS returns the length of a packet.
func (s Settings) AirtimeS(sf int) float64 {
	return s.modulation(sf).AirtimeS(s.PayloadBytes + s.OverheadBytes)
}

// EnergyMJ returns the energy of sending a packet.
func (s Settings) EnergyMJ(c Choice) float64 { return radio.TransmitMJ(c.PowerDBm, s.AirtimeS(c.SF)) }

// gainDB returns all that adds to a link's budget. A better sensitivity counts as a gain, which changes no ratio between
// two signals, so that every received power can be compared with radio.SensitivityDBm.
func (s *Settings) gainDB() float64 { return s.MeterGainDBi + s.GatewayGainDBi + s.SensitivityGainDB }

func (s *Settings) maxPowerDBm() float64 { return s.PowersDBm[len(s.PowersDBm)-1] }

// keepsMargin reports whether a choice keeps the margin on a link that needs so much.
func (s *Settings) keepsMargin(c Choice, neededDB float64) bool {
	return c.PowerDBm+s.gainDB()-neededDB >= radio.SensitivityDBm(c.SF)+s.MarginDB
}

// BudgetDB returns the most loss that some setting crosses with the margin. The settings must pass Check.
func (s Settings) BudgetDB() float64 {
	return s.maxPowerDBm() + s.gainDB() - radio.SensitivityDBm(s.SlowestSF()) - s.MarginDB
}

// capacityS returns the most that the overlap times of a meter's interferers may add up to if it is to meet the target.
func (s Settings) capacityS() float64 { return -math.Log(s.Target) * s.PeriodS * float64(s.Channels) }
