package surveyplan

import (
	"context"
	"math"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"

	"alcance/app/internal/linkfit"
	"alcance/app/internal/survey"
	"alcance/app/link"
	"alcance/app/planner"
	"alcance/app/scene"
	"alcance/data/report"
	"alcance/data/vector"
	"alcance/engine/radio"
	"alcance/text"
)

// A calibration is one run.
type calibration struct {
	*job
	linkfit.Survey
	rows  *survey.Signals
	notes planner.Notes

	// before is the path as the settings have it, and after with the kind of law that is fitted.
	before, after *radio.Gauge
	gatewayOf     map[string]int
	linkOf        map[survey.Row]int
	// treesDB is what the trees take from each link.
	treesDB    []float64
	receptions []reception
	summary    summary
}

// A reception is a row that was heard.
type reception struct{ row, link int }

func (j *job) read(s *scene.Scene) (*calibration, error) {
	c := &calibration{job: j, gatewayOf: map[string]int{}, linkOf: map[survey.Row]int{}}
	var err error
	if c.Frame, err = vector.FrameFor(s.Features(scene.Survey, scene.Gateways)...); err != nil {
		return nil, err
	}
	defaults := survey.Defaults{
		Mappings: j.mappings, PowerDBm: j.powerDBm, GainDBi: j.gainDBi, GatewayM: j.gatewayM, DeviceM: j.deviceM,
	}
	table, err := survey.Read(s.Merged(scene.Survey), s.Merged(scene.Gateways), c.Frame, defaults, &c.notes)
	if err != nil {
		return nil, err
	}
	c.FrequencyMHz = table.FrequencyMHz(link.Usual().FrequencyMHz)
	if c.rows, err = table.Signals(j.link.FrequencyMHz(c.FrequencyMHz), &c.notes); err != nil {
		return nil, err
	}
	if len(c.rows.Kept()) == 0 {
		return nil, c.failure(text.New("no row can be used"))
	}
	c.noteAssumptions()
	return c, nil
}

// noteAssumptions says what stands in for the columns that the survey lacks.
func (c *calibration) noteAssumptions() {
	t := c.rows.Table
	if t.ColumnOf("loss") == nil && t.ColumnOf("power") == nil {
		c.notes.Add(text.New("the losses assume that %s dBm were sent, with %s dB of antenna gain (--tx-power, --gain)",
			text.Number(t.PowerDBm), text.Number(c.gainDBi)))
	}
	switch {
	case t.ColumnOf("sf") != nil:
	case t.Meshtastic:
		c.notes.Add(text.New("Meshtastic does not log its settings, so they are taken to be its preset LongFast: "+
			"SF%d at %s kHz", t.Rows[0].SF, text.Number(t.Rows[0].BandwidthKHz)))
	case c.rows.Limited:
		c.notes.Add(text.New("the survey has no column sf, so the receivers' limit is taken to be that of SF12"))
	}
	if t.FrequencyMHz(0) == 0 && c.link.FrequencyMHz(0) == 0 {
		c.notes.Add(text.New("the survey states no frequency, so it is taken to be %s MHz", text.Number(c.FrequencyMHz)))
	}
}

// failure names the survey in an error, with the rows that were left out.
func (c *calibration) failure(err error) error {
	_, causes := c.rows.LeftOut()
	for _, cause := range causes {
		err = text.New("%s; %s", err, cause)
	}
	return text.New("%s: %s", c.rows.Name, err)
}

// place returns the ends of the rows that are kept.
func (c *calibration) place(s *scene.Scene) link.Place {
	p, seen := link.Place{Scene: s, Frame: c.Frame}, map[orb.Point]bool{}
	add := func(at orb.Point, id string) {
		if !seen[at] {
			p.Points, p.IDs, seen[at] = append(p.Points, at), append(p.IDs, id), true
		}
	}
	for _, i := range c.rows.Kept() {
		r := c.rows.Rows[i]
		add(r.Device.At, c.rows.IDs[i])
		if r.Placed() {
			add(r.Gateway.At, r.GatewayID)
		}
	}
	return p
}

func (c *calibration) fit(ctx context.Context, path link.Path) (*report.Report, error) {
	c.FrequencyMHz, c.Ground = path.FrequencyMHz, path.Ground.Grid != nil
	c.summary.Calibration = link.Calibration{
		Format: link.CalibrationFormat, Version: link.SurveyVersion, FrequencyMHz: c.FrequencyMHz,
		ReferenceM: linkfit.ReferenceM, Terrain: c.Ground, Vegetation: path.Canopy != nil,
	}
	fitted := *path.Path
	fitted.Model, fitted.Fit = c.summary.Model(), nil // only its kind matters yet
	c.before, c.after = path.Gauge(), fitted.Gauge()
	if err := c.measureReceptions(ctx); err != nil {
		return nil, err
	}
	if err := c.gatherPackets(ctx); err != nil {
		return nil, err
	}
	// A gateway's own behaviour needs several receptions to mean anything.
	const receptionsEach = 5
	c.Alike = c.noOffsets || len(c.receptions) < receptionsEach*len(c.Gateways)
	result, err := linkfit.Run(ctx, &c.Survey, uint64(c.seed))
	if ctx.Err() != nil {
		return nil, ctx.Err()
	}
	if err != nil {
		return nil, c.failure(err)
	}
	r, err := c.report(result)
	if err != nil {
		return nil, err
	}
	r.Sources = path.Sources()
	return r, nil
}

// linkFor returns the number of a row's link, or -1 if it crosses unknown ground.
func (c *calibration) linkFor(r survey.Row) int {
	r.FrequencyMHz = 0 // channels are one link
	if i, known := c.linkOf[r]; known {
		return i
	}
	loss := c.after.Loss(r.Device, r.Gateway)
	if loss.ModelDB >= radio.NoLinkDB {
		c.linkOf[r] = -1
		return -1
	}
	if _, known := c.gatewayOf[r.GatewayID]; !known {
		lonLat := c.Frame.ToLonLat(r.Gateway.At)
		c.gatewayOf[r.GatewayID] = len(c.Gateways)
		c.Gateways = append(c.Gateways, linkfit.Gateway{
			ID: r.GatewayID, LonLat: orb.Point{planner.Round(lonLat[0], 7), planner.Round(lonLat[1], 7)},
		})
	}
	profile, _ := c.after.Profile(r.Gateway.At, r.Device.At)
	l := linkfit.Link{
		Device: r.Device.At, Gateway: c.gatewayOf[r.GatewayID], DistanceM: planar.Distance(r.Device.At, r.Gateway.At),
		HigherM: max(r.Device.HeightM, r.Gateway.HeightM), BudgetDB: r.BudgetDB() - loss.VegetationDB,
		Terms: linkfit.TermsOf(profile, loss, r.Gateway, r.Device, true, c.Ground),
	}
	if !c.rows.Limited {
		l.BudgetDB = radio.NoLinkDB
	}
	c.linkOf[r], c.Links, c.treesDB = len(c.Links), append(c.Links, l), append(c.treesDB, loss.VegetationDB)
	return len(c.Links) - 1
}

// measureReceptions finds the link of each row that was heard, and the error of the model as it was.
func (c *calibration) measureReceptions(ctx context.Context) error {
	s, positions, beforeDB := &c.summary, map[orb.Point]bool{}, map[int]float64{}
	s.SurveyedM = [2]float64{math.MaxFloat32, 0}
	for _, row := range c.rows.Kept() {
		if ctx.Err() != nil {
			return ctx.Err()
		}
		if c.rows.Fates[row] != survey.Heard {
			continue
		}
		r := c.rows.Rows[row]
		i := c.linkFor(r)
		if i < 0 {
			c.rows.Fates[row] = survey.UnknownGround
			continue
		}
		if _, known := beforeDB[i]; !known {
			r.Device.Environment = c.before.Environment // or the gateway's alone would count
			beforeDB[i] = c.before.LossDB(r.Device, r.Gateway)
		}
		errorDB, distanceM := c.rows.LossesDB[row]-beforeDB[i], c.Links[i].DistanceM
		s.BeforeDB, s.BiasDB = s.BeforeDB+errorDB*errorDB, s.BiasDB+errorDB
		s.SurveyedM = [2]float64{min(s.SurveyedM[0], math.Floor(distanceM)), max(s.SurveyedM[1], math.Ceil(distanceM))}
		c.receptions, positions[r.Device.At] = append(c.receptions, reception{row, i}), true
	}
	s.Samples, s.Positions = len(c.receptions), len(positions)
	s.BeforeDB, s.BiasDB = math.Sqrt(s.BeforeDB/float64(s.Samples)), s.BiasDB/float64(s.Samples)
	return nil
}

// gatherPackets gives the fit its packets, with their silences.
func (c *calibration) gatherPackets(ctx context.Context) error {
	var packets []survey.Packet
	packets, c.summary.Source = c.rows.Packets()
	for _, p := range packets {
		if ctx.Err() != nil {
			return ctx.Err()
		}
		packet := linkfit.Packet{Truncated: p.Truncated}
		for _, t := range p.Trials {
			i := c.linkFor(t.Row)
			if i < 0 {
				continue
			}
			packet.Trials = append(packet.Trials, linkfit.Trial{Link: i, LossDB: t.LossDB - c.treesDB[i]})
			if math.IsNaN(t.LossDB) {
				c.summary.Silences++
			}
		}
		if packet.Trials != nil {
			c.Packets = append(c.Packets, packet)
		}
	}
	if c.summary.Silences == 0 {
		c.summary.Source = survey.NoSilences
	}
	return nil
}
