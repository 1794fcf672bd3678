package linkplan

import (
	"cmp"
	"context"
	"encoding/json"
	"math"
	"slices"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"

	"alcance/app/internal/inspect"
	"alcance/app/internal/surroundings"
	"alcance/app/internal/survey"
	"alcance/app/link"
	"alcance/app/planner"
	"alcance/app/scene"
	"alcance/app/setting"
	"alcance/data/report"
	"alcance/data/vector"
	"alcance/engine"
	"alcance/engine/radio"
	"alcance/geo"
	"alcance/internal/await"
	"alcance/terrain"
	"alcance/text"
)

// A pair is a link between a device and a gateway, with what is predicted of it.
type pair struct {
	survey.Row
	// fault, if set, says why it cannot be worked out.
	fault                    text.Message
	lossDB, spreadDB, chance float64
}

// A batch is a layer of pairs, one for each feature.
type batch struct {
	*job
	layer scene.Layer
	frame geo.Frame
	pairs []pair
	notes planner.Notes
	// taken says which columns were read.
	taken text.Message
}

// predictPairs works out each row of the scene's survey.
func (j *job) predictPairs(ctx context.Context, s *scene.Scene, model radio.Model, heightsM []float64) (*report.Report, error) {
	layers := s.With(scene.Survey)
	if len(layers) > 1 {
		return nil, setting.Error{Key: "pairs", Cause: text.New("give one file at a time")}
	}
	b := &batch{job: j, layer: layers[0], frame: middleFrame(layers[0].Layer)}
	ownFrequencies := j.link.FrequencyMHz(0) == 0
	frequencyMHz, err := await.Call(ctx, func() (float64, error) { return b.read(s.Merged(scene.Gateways), heightsM) })
	if err != nil {
		return nil, err
	}
	if ownFrequencies && frequencyMHz > 0 {
		if err := j.link.Fields().Load(map[string]string{"frequency": setting.Format(frequencyMHz)}); err != nil {
			return nil, err
		}
	}
	place, err := b.place(s.WithContext(ctx))
	if err != nil {
		return nil, err
	}
	path, err := j.link.PathContext(ctx, model, place, &b.notes)
	if err != nil {
		return nil, err
	}
	b.offset()
	if err := b.predict(ctx, path.Path, ownFrequencies && !j.calibrated); err != nil {
		return nil, err
	}
	return await.Call(ctx, func() (*report.Report, error) { return b.report(path) })
}

// middleFrame returns a frame among most of a layer's points, which a few wild fixes do not move.
func middleFrame(l *vector.Layer) geo.Frame {
	if l.Origin != nil {
		return geo.NewFrame(*l.Origin)
	}
	return geo.NewFrame(l.Median().LonLat())
}

// read fills in the pairs, and returns their median frequency, or 0 if they state none.
func (b *batch) read(gateways *vector.Layer, heightsM []float64) (frequencyMHz float64, err error) {
	defaults := survey.Defaults{
		Mappings: b.mappings, PowerDBm: b.powerDBm, GainDBi: b.gainDBi, GatewayM: heightsM[0], DeviceM: heightsM[1],
		SF: int(setting.Or(b.sf, 0)), BandwidthKHz: b.bandwidthKHz,
	}
	t, err := survey.Read(b.layer.Layer, gateways, b.frame, defaults, &b.notes)
	if err != nil {
		return 0, err
	}
	b.pairs, b.taken = make([]pair, t.Len()), t.Taken()
	environments := surroundings.Column(t.Layer)
	for row := range b.pairs {
		p := &b.pairs[row]
		p.Row, p.fault = t.Rows[row], t.Faults[row]
		if environments == nil || environments.IsNull(row) {
			continue
		}
		p.Device.Environment, err = link.ParseEnvironment(environments.Text(row))
		if err != nil {
			p.fault = text.New("%s, column %s: %s", t.Place(row), environments.Name, err)
		}
	}
	return t.FrequencyMHz(0), nil
}

// sound returns the rows that have no fault.
func (b *batch) sound() []int {
	rows := make([]int, 0, len(b.pairs))
	for row := range b.pairs {
		if b.pairs[row].fault.IsZero() {
			rows = append(rows, row)
		}
	}
	return rows
}

// reject gives a fault to the sound rows for which is holds.
func (b *batch) reject(why text.Message, is func(p *pair) bool) {
	for _, row := range b.sound() {
		if is(&b.pairs[row]) {
			b.pairs[row].fault = text.New("%s: %s", b.layer.Place(row), why)
		}
	}
}

// place rejects the rows that lack a place or its ground, and returns where the rest are.
func (b *batch) place(s *scene.Scene) (link.Place, error) {
	const farthestM = 500_000 // from the middle of the frame
	either := func(is func(orb.Point) bool) func(*pair) bool {
		return func(p *pair) bool { return is(p.Device.At) || is(p.Gateway.At) }
	}
	b.reject(text.New("its gateway's position is not known"), func(p *pair) bool { return math.IsNaN(p.Gateway.At[0]) })
	b.reject(text.New("it is more than %s from most rows", text.Length(farthestM)),
		either(func(at orb.Point) bool { return !(planar.Distance(at, orb.Point{}) <= farthestM) }))
	place := b.ends(s)
	if len(place.Points) > 0 && s.HasGround() && b.link.Fields().Find("no-terrain").Value.String() != "true" {
		ground, err := s.Ground(b.frame, orb.MultiPoint(place.Points).Bound())
		if err != nil {
			return place, err
		}
		b.reject(text.New("an end is outside the DEM"),
			either(func(at orb.Point) bool { return ground.Source(at) == terrain.Unknown }))
		place = b.ends(s)
	}
	if len(place.Points) == 0 {
		return place, text.New("%s: no row can be worked out: %s", b.layer.Name, b.pairs[0].fault)
	}
	return place, nil
}

// ends returns the place of the sound rows, with each end once. Only gateways have ids.
func (b *batch) ends(s *scene.Scene) link.Place {
	type named struct {
		at orb.Point
		id string
	}
	place, seen := link.Place{Scene: s, Frame: b.frame}, map[named]bool{}
	for _, row := range b.sound() {
		p := &b.pairs[row]
		for _, e := range []named{{at: p.Device.At}, {p.Gateway.At, p.GatewayID}} {
			if !seen[e] {
				seen[e], place.Points, place.IDs = true, append(place.Points, e.at), append(place.IDs, e.id)
			}
		}
	}
	return place
}

// offset gives the gateways what a calibration knows of them by id.
func (b *batch) offset() {
	if b.offsets == inspect.Neither {
		return
	}
	ends, ids := make([]radio.End, len(b.pairs)), make([]string, len(b.pairs))
	for row, p := range b.pairs {
		ends[row], ids[row] = p.Gateway, p.GatewayID
	}
	b.link.Offset(ends, ids)
	for row, end := range ends {
		b.pairs[row].Gateway = end
	}
}

// predict works out the sound rows, at the path's frequency or else each at its own.
func (b *batch) predict(ctx context.Context, path *radio.Path, ownFrequencies bool) error {
	path.Wave = b.wave()
	rows := b.sound()
	err := engine.Parallel(ctx, len(rows), func() func(int) {
		gauges := map[float64]*radio.Gauge{}
		return func(k int) {
			p, tuned := &b.pairs[rows[k]], *path
			if ownFrequencies {
				tuned.FrequencyMHz = cmp.Or(p.FrequencyMHz, path.FrequencyMHz)
			}
			if gauges[tuned.FrequencyMHz] == nil {
				if err := tuned.Check(); err != nil {
					p.fault = text.New("%s: %s", b.layer.Place(rows[k]), err)
					return
				}
				gauges[tuned.FrequencyMHz] = new(tuned).Gauge()
			}
			p.Device.Environment = cmp.Or(p.Device.Environment, path.Environment) // or the gateway's alone would count
			loss := gauges[tuned.FrequencyMHz].Loss(p.Device, p.Gateway)
			p.lossDB, p.spreadDB = loss.TotalDB(), loss.SpreadDB
			widerDB := 10 * math.Log10(p.BandwidthKHz/b.bandwidthKHz) // more noise, where the row has its own bandwidth
			sensitivityDBm := setting.Or(b.sensitivityDBm, b.sensitivityAt(p.SF, inspect.Budget)+widerDB)
			p.chance = loss.Chance(p.PowerDBm + p.GainDBi - sensitivityDBm)
		}
	})
	b.reject(text.New("the DEM lacks part of the way, or it is past the fixed range"),
		func(p *pair) bool { return !(p.lossDB < radio.NoLinkDB) })
	return err
}

type pairsSummary struct {
	Rows      int `json:"rows"`
	Predicted int `json:"predicted"`
	Blank     int `json:"blank"`
	// Reliable counts the rows whose chance is at least the reliability.
	Reliable     int     `json:"reliable"`
	MeanChance   float64 `json:"mean_chance"`
	MedianLossDB float64 `json:"median_loss_db"`
	MeanSpreadDB float64 `json:"mean_spread_db"`
	Calibrated   bool    `json:"calibrated"`
}

func (b *batch) report(path link.Path) (*report.Report, error) {
	rows := b.sound()
	if len(rows) == 0 {
		return nil, text.New("%s: no row can be worked out: %s", b.layer.Name, b.pairs[0].fault)
	}
	layer, blanks := listingOf(b.layer).with(b.pairs)
	reliability, _ := text.ParseDecimal(b.link.Fields().Find("reliability").Value.String()) // a number's own text
	s := pairsSummary{Rows: layer.Len(), Predicted: len(rows), Blank: blanks.Count, Calibrated: b.calibrated}
	var tally radio.Tally
	losses := make([]float64, len(rows))
	for k, row := range rows {
		p := &b.pairs[row]
		losses[k] = p.lossDB
		s.MeanChance += p.chance / float64(len(rows))
		s.MeanSpreadDB += p.spreadDB / float64(len(rows))
		if p.chance >= reliability {
			s.Reliable++
		}
		tally.Count(path.Path, p.Device, p.Gateway)
	}
	slices.Sort(losses)
	s.MedianLossDB, s.MeanSpreadDB = planner.Round(losses[len(losses)/2], 2), planner.Round(s.MeanSpreadDB, 2)
	if blanks.Count > 0 {
		b.notes.Add(text.New("rows that cannot be worked out keep their place, with blanks: %d (%s)",
			blanks.Count, blanks.Message()))
	}
	if !b.calibrated {
		b.notes.Add(text.New("with no calibration the spread is an assumed %.0f dB, so the chances are only a guide",
			path.SpreadDB))
	}
	path.WarnIfLevel(&b.notes)
	b.warnOfAssumptions(path, 0, &b.notes)
	figures, err := json.Marshal(s)
	return &report.Report{
		Status: report.Computed, Summary: figures, Sources: path.Sources(), Layers: []*report.Layer{layer},
		Warnings: slices.Concat(b.notes, tally.Warnings(path.Path)),
		Headline: text.New("Pairs with a chance of %s or more: %d of the %d worked out",
			planner.Percent(reliability), s.Reliable, s.Predicted),
		Findings: []text.Message{text.New("On average the chance is %s and the spread %.1f dB; the median loss is %.1f dB.",
			planner.Percent(min(s.MeanChance, nearlySure)), s.MeanSpreadDB, s.MedianLossDB), b.taken},
	}, err
}
