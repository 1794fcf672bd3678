package meters

import "alcance/engine/radio"

// Received power is counted in bins, from floorDBm up; stronger meters share the last.
const (
	binsPerDB = 4
	floorDBm  = -140
	bins      = 90 * binsPerDB
	// binPad lets a lookup run past either end by the largest lead.
	binPad = 26 * binsPerDB
)

func binOf(powerDBm float64) int { return min(int((powerDBm-floorDBm)*binsPerDB), bins-1) }

// A ledger keeps, for one gateway, how many of its meters meet the target. A meter's interferers only grow as its power
// falls, so in each SF those that do are the ones above a level, which moves a bin or two when one meter changes.
type ledger struct {
	// heard counts all meters by SF and bin, offset by binPad; own counts those whose strongest gateway this is.
	heard [radio.SFs][bins + 2*binPad]int32
	own   [radio.SFs][bins + 1]int32
	// level is the lowest bin of each SF that meets the target, load what a meter at its lower edge suffers, and above
	// the own meters from there up.
	level, above [radio.SFs]int
	load         [radio.SFs]float64
}

// A tariff is what all ledgers share.
type tariff struct {
	// overlapS is the time in which two packets meet, by the victim's SF and then the other's; leadBins is the lead needed.
	overlapS [radio.SFs][radio.SFs]float64
	leadBins [radio.SFs][radio.SFs]int
	// capacityS is the most load for each SF, and lowest the bin under which no meter is, since it would lack the margin.
	capacityS [radio.SFs]float64
	lowest    [radio.SFs]int
	sfs       int
}

func newTariff(s Settings) *tariff {
	t := &tariff{sfs: s.SlowestSF() - radio.MinSF + 1}
	for own := range t.sfs {
		for other := range t.sfs {
			t.overlapS[own][other] = s.AirtimeS(radio.MinSF+own) + s.AirtimeS(radio.MinSF+other)
			t.leadBins[own][other] = int(radio.LeadDB()[own][other] * binsPerDB)
		}
		const rounding = 1 - 1e-9
		t.capacityS[own] = rounding*s.capacityS() + t.overlapS[own][own] // a meter is counted among its own interferers
		t.lowest[own] = max(0, binOf(radio.SensitivityDBm(radio.MinSF+own)+s.MarginDB)-1)
	}
	return t
}

// harmless returns the bin under which a meter of an SF harms no meter that has the margin.
func (t *tariff) harmless(sf int) int { return t.lowest[sf] - t.leadBins[sf][sf] }

// enter adds count meters, or takes them away, without moving the levels.
func (l *ledger) enter(t *tariff, sf, bin int, count int32, own bool) {
	l.heard[sf][bin+binPad] += count
	for victim := range t.sfs {
		if bin >= l.level[victim]-t.leadBins[victim][sf] {
			l.load[victim] += float64(count) * t.overlapS[victim][sf]
		}
	}
	if own {
		if l.own[sf][bin] += count; bin >= l.level[sf] {
			l.above[sf] += int(count)
		}
	}
}

// step returns the load that a victim gains by falling from the bin above to this one.
func (l *ledger) step(t *tariff, victim, bin int) float64 {
	load := 0.0
	for other := range t.sfs {
		load += t.overlapS[victim][other] * float64(l.heard[other][bin-t.leadBins[victim][other]+binPad])
	}
	return load
}

// settle moves the levels, and returns the meters that meet the target. Those in the bin under a level count in
// proportion to the room left, which gives the search a slope to follow.
func (l *ledger) settle(t *tariff) float64 {
	total := 0.0
	for sf := range t.sfs {
		for l.load[sf] > t.capacityS[sf] && l.level[sf] < bins {
			l.load[sf] -= l.step(t, sf, l.level[sf])
			l.above[sf] -= int(l.own[sf][l.level[sf]])
			l.level[sf]++
		}
		for l.level[sf] > t.lowest[sf] {
			next := l.level[sf] - 1
			step, room := l.step(t, sf, next), t.capacityS[sf]-l.load[sf]
			if step > room {
				total += float64(l.own[sf][next]) * max(room, 0) / (step + 1e-12)
				break
			}
			l.load[sf] += step
			l.above[sf] += int(l.own[sf][next])
			l.level[sf] = next
		}
		total += float64(l.above[sf])
	}
	return total
}
