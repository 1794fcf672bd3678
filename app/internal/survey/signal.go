package survey

import (
	"math"
	"slices"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"

	"alcance/app/internal/linkfit"
	"alcance/app/planner"
	"alcance/data/source"
	"alcance/engine/radio"
	"alcance/text"
)

// A Fate is what became of a row.
type Fate int

// The fates. A row with any after Silent is left out.
const (
	Heard Fate = iota
	Silent
	Incomplete
	BadCell
	StrayID
	Saturated
	BadSignal
	WildFix
	Misplaced
	TooStrong
	UnknownGround
)

// Signals are a survey's rows with what was measured.
type Signals struct {
	*Table
	// LossesDB has a number for each row that is Heard.
	LossesDB []float64
	Fates    []Fate
	// Limited tells that the rows' budgets are those of the receivers, which a table of bare losses does not say.
	Limited bool
}

// Signals reads each row's loss at a frequency, and marks the rows that cannot be true.
func (t *Table) Signals(frequencyMHz float64, notes *planner.Notes) (*Signals, error) {
	s := &Signals{Table: t, Fates: make([]Fate, len(t.Rows))}
	if err := s.readLosses(notes); err != nil {
		return nil, err
	}
	s.noteUnreadTimes(notes)
	s.markSilences()
	s.Limited = t.ColumnOf("loss") == nil || t.ColumnOf("sf") != nil || slices.Contains(s.Fates, Silent)
	s.markStrayIDs()
	s.markWildFixes()
	s.markMovedGateways()
	s.markTooStrong(frequencyMHz)
	return s, nil
}

// readLosses takes each loss as the survey gives it, or from the power received. Under the noise the RSSI is mostly
// noise, so a negative SNR is added to it.
func (s *Signals) readLosses(notes *planner.Notes) error {
	const endless, mostLossDB, leastDBm, mostSNRDB = math.MaxFloat64, 400, -200, 60
	if s.ColumnOf("loss") != nil {
		s.LossesDB = s.measured("loss", -endless, endless)
		for i, lossDB := range s.LossesDB {
			if lossDB <= 0 || lossDB > mostLossDB {
				s.Fates[i] = BadSignal
			}
		}
		return nil
	}
	if s.ColumnOf("rssi") == nil && s.Meshtastic {
		s.lossesFromSNR(s.measured("snr", -mostSNRDB, mostSNRDB), notes)
		return nil
	}
	if s.ColumnOf("rssi") == nil {
		return text.New("%s: it has no column of RSSI or of loss, only %q: name one with --map rssi=COLUMN",
			s.Name, s.ColumnNames())
	}
	rssis, lacking := s.measured("rssi", -endless, endless), 0
	for i, snrDB := range s.measured("snr", -endless, endless) {
		if rssis[i] >= 0 || rssis[i] < leastDBm || math.Abs(snrDB) > mostSNRDB {
			s.Fates[i] = BadSignal
		}
		if math.IsNaN(snrDB) && rssis[i] < 0 && s.Faults[i].IsZero() {
			snrDB, lacking = 0, lacking+1
		}
		s.LossesDB = append(s.LossesDB, s.Rows[i].PowerDBm+s.Rows[i].GainDBi-(rssis[i]+min(snrDB, 0)))
	}
	if lacking > 0 {
		notes.Add(text.New("receptions with no SNR, which look stronger than they were if they lay under the noise: %d",
			lacking))
	}
	return nil
}

// lossesFromSNR takes the power received as the SNR above the thermal noise of the bandwidth. A LoRa receiver's SNR stops
// rising some decibels above 0, so the rows near the highest say only that the signal was strong.
func (s *Signals) lossesFromSNR(snrsDB []float64, notes *planner.Notes) {
	const thermalDBmPerHz, noiseFigureDB, linearUpToDB, nearCeilingDB = -174, 6, 3, 3
	highestDB := float64(linearUpToDB)
	if stated := slices.DeleteFunc(slices.Clone(snrsDB), math.IsNaN); len(stated) > 0 {
		highestDB = max(highestDB, quantile(stated, 0.95)-nearCeilingDB)
	}
	noiseDBm := 0.0
	for i, r := range s.Rows {
		noiseDBm = thermalDBmPerHz + 10*math.Log10(1000*r.BandwidthKHz) + noiseFigureDB
		s.LossesDB = append(s.LossesDB, r.PowerDBm+r.GainDBi-(noiseDBm+snrsDB[i]))
		if snrsDB[i] > highestDB {
			s.Fates[i] = Saturated
		}
	}
	notes.Add(text.New("the survey has no RSSI, so the power received is its SNR above an assumed noise of %.0f dBm: "+
		"where there is more noise, the losses come out too high by as much", noiseDBm))
}

// markSilences tells the rows of unheard packets from those that are incomplete. A stray blank is not a record of
// silences: taking it for one would say that the survey lists every packet sent.
func (s *Signals) markSilences() {
	const fewest, leastShare = 3, 0.01
	heard, named, blanks := s.ColumnOf("heard"), s.ColumnOf("gateway"), 0
	for i, lossDB := range s.LossesDB {
		if math.IsNaN(lossDB) && s.Faults[i].IsZero() {
			blanks++
		}
	}
	recorded := heard == nil && blanks >= fewest && float64(blanks) >= leastShare*float64(len(s.Rows))
	for i, r := range s.Rows {
		blank := math.IsNaN(s.LossesDB[i])
		silent := blank && recorded || heard != nil && !heard.IsNull(i) && !heard.Bool(i)
		toAll := !r.Placed() && (named == nil || named.IsNull(i))
		switch {
		case !s.Faults[i].IsZero():
			s.Fates[i] = BadCell
		case silent && (r.Placed() || toAll && finite(r.Device.At)):
			s.Fates[i] = Silent
		case !r.Placed() || blank && s.Fates[i] == Heard:
			s.Fates[i] = Incomplete
		}
	}
}

func finite(at orb.Point) bool { return !math.IsNaN(at[0]+at[1]) && !math.IsInf(at[0]+at[1], 0) }

// cellOf returns a position's square of 100 m, by which a parked device counts once.
func cellOf(at orb.Point) orb.Point {
	return orb.Point{math.Round(at[0] / 100), math.Round(at[1] / 100)}
}

// quantile sorts values, of which there must be some, and returns the one with a share of them below it.
func quantile(values []float64, share float64) float64 {
	slices.Sort(values)
	return values[int(share*float64(len(values)-1))]
}

// Kept returns the rows that are heard or silent.
func (s *Signals) Kept() (rows []int) {
	for i, fate := range s.Fates {
		if fate <= Silent {
			rows = append(rows, i)
		}
	}
	return rows
}

// markWildFixes marks the positions that are far outside the survey, and far from their gateway too.
func (s *Signals) markWildFixes() {
	const leastM, times = 10000, 5
	var xs, ys, distancesM []float64
	kept, seen := s.Kept(), map[orb.Point]bool{}
	for _, i := range kept {
		if cell := cellOf(s.At[i]); !seen[cell] {
			xs, ys, seen[cell] = append(xs, s.At[i][0]), append(ys, s.At[i][1]), true
		}
	}
	if xs == nil {
		return
	}
	centre := orb.Point{quantile(slices.Clone(xs), 0.5), quantile(slices.Clone(ys), 0.5)}
	for k := range xs {
		distancesM = append(distancesM, planar.Distance(centre, orb.Point{xs[k], ys[k]}))
	}
	farM := max(leastM, times*quantile(distancesM, 0.9))
	for _, i := range kept {
		nearGateway := planar.Distance(s.At[i], s.Rows[i].Gateway.At) < farM/2
		if planar.Distance(centre, s.At[i]) > farM && !nearGateway {
			s.Fates[i] = WildFix
		}
	}
}

// byGateway returns the kept rows of each gateway.
func (s *Signals) byGateway() map[string][]int {
	rows := map[string][]int{}
	for _, i := range s.Kept() {
		if s.Rows[i].Placed() {
			rows[s.Rows[i].GatewayID] = append(rows[s.Rows[i].GatewayID], i)
		}
	}
	return rows
}

// markMovedGateways marks the rows that put a gateway elsewhere than most of its rows do.
func (s *Signals) markMovedGateways() {
	for _, rows := range s.byGateway() {
		counts, usual := map[orb.Point]int{}, s.Rows[rows[0]].Gateway.At
		for _, i := range rows {
			at := s.Rows[i].Gateway.At
			counts[at]++
			if counts[at] > counts[usual] {
				usual = at
			}
		}
		for _, i := range rows {
			if planar.Distance(s.Rows[i].Gateway.At, usual) > linkfit.MovedM {
				s.Fates[i] = Misplaced
			}
		}
	}
}

// markTooStrong marks the rows that beat free space by more than a reflection can add, or the rest of the survey by far.
// A gateway with many of those is not where it is said to be, and loses all its rows.
func (s *Signals) markTooStrong(frequencyMHz float64) {
	const reflectionDB, usualDecadeDB, leastOutlierDB, deviations, fewest = 6, 30, 35, 7, 3
	free := radio.Model{Kind: radio.FreeSpace, FrequencyMHz: frequencyMHz}.Curve(1, 1, 0)
	distanceM := func(i int) float64 { return max(planar.Distance(s.At[i], s.Rows[i].Gateway.At), 1) }
	levelDB := func(i int) float64 { return s.LossesDB[i] - usualDecadeDB*math.Log10(distanceM(i)) }
	var levelsDB []float64
	seen := map[[2]orb.Point]bool{}
	for i, fate := range s.Fates {
		if link := [2]orb.Point{cellOf(s.At[i]), s.Rows[i].Gateway.At}; fate == Heard && !seen[link] {
			levelsDB, seen[link] = append(levelsDB, levelDB(i)), true
		}
	}
	if levelsDB == nil {
		return
	}
	deviationDB := (quantile(levelsDB, 0.75) - quantile(levelsDB, 0.25)) / 2
	leastDB := quantile(levelsDB, 0.5) - max(leastOutlierDB, deviations*deviationDB)
	gateways := s.byGateway()
	for _, rows := range gateways {
		heard, strong := 0, 0
		for _, i := range rows {
			if s.Fates[i] != Heard {
				continue
			}
			heard++
			if s.LossesDB[i] < free.LossDB(distanceM(i))-reflectionDB || levelDB(i) < leastDB {
				s.Fates[i], strong = TooStrong, strong+1
			}
		}
		if len(gateways) > 1 && strong >= fewest && 3*strong > heard {
			for _, i := range rows {
				s.Fates[i] = Misplaced
			}
		}
	}
}

// LeftOut counts the rows that were left out, and lists them by cause.
func (s *Signals) LeftOut() (count int, causes []text.Message) {
	var listings [UnknownGround + 1]source.Listing
	var unmatched []text.Message
	seen := map[string]bool{}
	for i, fate := range s.Fates {
		if fate <= Silent {
			continue
		}
		count++
		r := s.Rows[i]
		listings[fate].Add(func() text.Message {
			if fate == BadCell {
				return s.Faults[i]
			}
			if fate == Misplaced || fate == StrayID {
				return text.New("%s at %s", r.GatewayID, s.Place(i))
			}
			return s.Place(i)
		})
		if len(s.Listed) > 0 && !finite(r.Gateway.At) && !seen[r.GatewayID] {
			unmatched, seen[r.GatewayID] = append(unmatched, text.New("%q", r.GatewayID)), true
		}
	}
	for fate, l := range listings {
		if l.Count > 0 {
			causes = append(causes, Fate(fate).leftOut(l.Count, l.Message()))
		}
	}
	if unmatched != nil {
		causes = append(causes, text.New("these gateways of the survey are not in the layer of gateways: %s",
			text.List(unmatched, 6)))
	}
	return count, causes
}

func (f Fate) leftOut(count int, rows text.Message) text.Message {
	switch f {
	case BadCell:
		return text.New("rows with a value that cannot be used were left out: %d (%s)", count, rows)
	case StrayID:
		return text.New("rows whose gateway's id looks garbled, as it is rare and another gateway stands there, were "+
			"left out: %d (%s)", count, rows)
	case Saturated:
		return text.New("rows with an SNR too high to tell the signal's strength were left out: %d (%s)", count, rows)
	case BadSignal:
		return text.New("rows with an impossible signal, such as an RSSI of 0, were left out: %d (%s)", count, rows)
	case WildFix:
		return text.New("rows with a position far from the rest of the survey were left out: %d (%s)", count, rows)
	case Misplaced:
		return text.New("rows whose gateway cannot be where they say were left out: %d (%s)", count, rows)
	case TooStrong:
		return text.New("rows stronger than free space allows, or far stronger than the rest, were left out: %d (%s)",
			count, rows)
	case UnknownGround:
		return text.New("rows whose link crosses ground that the DEM lacks were left out: %d (%s)", count, rows)
	case Heard, Silent, Incomplete:
	}
	return text.New("rows with no signal or no known gateway were left out: %d (%s)", count, rows)
}
