package linkplan

import (
	"context"
	"encoding/json"
	"fmt"
	"math"
	"slices"

	"github.com/paulmach/orb"

	"alcance/app/link"
	"alcance/app/planner"
	"alcance/app/scene"
	"alcance/app/setting"
	"alcance/data/report"
	"alcance/data/source"
	"alcance/data/vector"
	"alcance/engine/radio"
	"alcance/text"
)

// An inspection is a link with its ground.
type inspection struct {
	*job
	path    link.Path
	a, b    radio.End
	ground  radio.Profile
	canopyM []float64
	notes   planner.Notes
	layers  []*report.Layer
}

func (j *job) Run(ctx context.Context, s *scene.Scene, _ func(planner.Progress)) (*report.Report, error) {
	heights, _ := parseHeights(j.heights) // the setting has checked them
	n := &inspection{job: j, a: radio.End{HeightM: heights[0]}, b: radio.End{HeightM: heights[1]}}
	model := link.Usual()
	model.Kind = radio.FreeSpace
	var err error
	if j.profile != "" {
		err = n.alongTable(ctx, s, model)
	} else {
		err = n.between(s, model)
	}
	if err != nil {
		return nil, err
	}
	return n.report(), nil
}

func (n *inspection) alongTable(ctx context.Context, s *scene.Scene, model radio.Model) (err error) {
	if n.ground, err = readProfile(ctx, n.profile, s.DEMOptions); err != nil {
		return source.Named(n.profile, err)
	}
	n.b.At[0] = 1000 * n.ground.LengthKM()
	if n.path, err = n.link.Path(model, link.Place{Scene: &scene.Scene{}, Points: []orb.Point{{}}}, &n.notes); err == nil && n.path.Canopy != nil {
		n.canopyM = slices.Repeat([]float64{n.path.Canopy.HeightM(orb.Point{})}, len(n.ground.HeightM))
	}
	return err
}

func (n *inspection) between(s *scene.Scene, model radio.Model) error {
	ends := setting.ParseAll([]string{n.from, n.to}, setting.ParseLonLat)
	l := &vector.Layer{Name: "link", Shape: vector.Lines, Features: []vector.Geometry{{{vector.At(ends[0]), vector.At(ends[1])}}}}
	frame, err := vector.FrameFor(l)
	if err != nil {
		return err
	}
	if n.a.At, n.b.At = frame.ToLocal(ends[0]), frame.ToLocal(ends[1]); math.Hypot(n.a.At[0]-n.b.At[0], n.a.At[1]-n.b.At[1]) < 1 {
		return text.New("the two ends are at the same place")
	}
	if n.path, err = n.link.Path(model, link.Place{Scene: s, Frame: frame, Points: []orb.Point{n.a.At, n.b.At}, IDs: []string{n.from, n.to}}, &n.notes); err != nil {
		return err
	}
	if n.ground, n.canopyM = n.path.Gauge().Profile(n.a.At, n.b.At); slices.ContainsFunc(n.ground.HeightM, math.IsNaN) {
		return text.New("%s: the DEM has no heights for part of the way", n.path.Ground.Raster.Name)
	}
	n.path.WarnIfLevel(&n.notes)
	n.layers = []*report.Layer{{Layer: l, Title: text.New("Link"), Themes: report.Plain(report.Class{Label: text.New("Link"), Colour: report.Blue, Size: 3})}}
	return nil
}

type summary struct {
	DistanceKM    float64 `json:"distance_km"`
	ModelDB       float64 `json:"model_db"`
	DiffractionDB float64 `json:"diffraction_db"`
	// LevelDB is the part of the diffraction that the model holds already.
	LevelDB      float64            `json:"level_ground_db"`
	VegetationDB float64            `json:"vegetation_db"`
	DepthM       float64            `json:"vegetation_depth_m"`
	LossDB       float64            `json:"loss_db"`
	ReceivedDBm  float64            `json:"received_dbm"`
	FadeMarginDB float64            `json:"fade_margin_db"`
	MarginsDB    map[string]float64 `json:"margin_db_by_sf"`
	// The heights that clear 60% of the first Fresnel zone: of one mast with the other as it is, or of both alike.
	TxMastM   float64 `json:"tx_mast_m"`
	RxMastM   float64 `json:"rx_mast_m"`
	BothMastM float64 `json:"both_masts_m"`
}

// above returns the height of what stands on the ground at each point.
func (n *inspection) above() []float64 {
	heights := make([]float64, len(n.ground.HeightM))
	copy(heights, n.canopyM)
	for i, clutterM := range n.ground.ClutterM {
		heights[i] = max(heights[i], clutterM)
	}
	return heights
}

// refine interpolates a short profile, since the Fresnel zone grows too fast near a low antenna for a few points to show.
func (n *inspection) refine() {
	const leastPoints = 400
	steps := leastPoints/len(n.ground.HeightM) + 1
	finer := func(values []float64) (out []float64) {
		for i := 1; i < len(values); i++ {
			for k := range steps {
				out = append(out, values[i-1]+(values[i]-values[i-1])*float64(k)/float64(steps))
			}
		}
		return append(out, values[max(len(values)-1, 0):]...)
	}
	n.ground, n.canopyM = radio.Profile{DistanceKM: finer(n.ground.DistanceKM), HeightM: finer(n.ground.HeightM)}, finer(n.canopyM)
}

func (n *inspection) report() *report.Report {
	n.path.Wave = n.wave()
	loss, marginDB := n.path.Gauge().Over(n.ground, n.canopyM, n.a, n.b), n.link.Margin(0, false, &n.notes)
	s := summary{
		DistanceKM: n.ground.LengthKM(), ModelDB: loss.ModelDB, DiffractionDB: loss.DiffractionDB, LevelDB: loss.LevelDB, VegetationDB: loss.VegetationDB, DepthM: loss.DepthM,
		LossDB: loss.TotalDB(), ReceivedDBm: n.powerDBm + n.gainDBi - loss.TotalDB(), FadeMarginDB: marginDB, MarginsDB: map[string]float64{},
	}
	if n.profile == "" {
		n.refine()
	}
	s.TxMastM, s.RxMastM, s.BothMastM = n.path.FullWave().ClearingM(n.ground, n.above(), n.a.HeightM, n.b.HeightM)
	n.path.WarnIfHopeful(&n.notes)
	var tally radio.Tally
	tally.Count(n.path.Path, n.a, n.b)
	r := &report.Report{
		Status: report.Computed, Layers: n.layers, Sources: n.path.Sources(), Warnings: slices.Concat(n.notes, tally.Warnings(n.path.Path)),
		Headline: text.New("Over %s the link loses %.1f dB, and no SF keeps the margin", text.Length(1000*s.DistanceKM), s.LossDB),
	}
	margins := [][]text.Message{{text.New("SF")}, {text.New("Margin (dB)")}}
	for sf := radio.MaxSF; sf >= radio.MinSF; sf-- {
		spareDB := s.ReceivedDBm - radio.SensitivityDBm(sf)
		s.MarginsDB[fmt.Sprint(sf)] = spareDB
		margins[0], margins[1] = slices.Insert(margins[0], 1, text.New("%d", sf)), slices.Insert(margins[1], 1, text.New("%+.1f", spareDB))
		if spareDB >= marginDB {
			r.Headline = text.New("Over %s the link loses %.1f dB, and holds from SF%d", text.Length(1000*s.DistanceKM), s.LossDB, sf)
		}
	}
	if spareDB := s.ReceivedDBm - n.sensitivityDBm; setting.IsSet(n.sensitivityDBm) {
		r.Headline = text.New("Over %s the link loses %.1f dB, and is %+.1f dB from the sensitivity", text.Length(1000*s.DistanceKM), s.LossDB, spareDB)
	}
	line := func(label text.Message, db float64, always bool) {
		if always || db != 0 {
			r.Findings = append(r.Findings, text.New("%s: %+.1f dB", label, db+0))
		}
	}
	r.Findings = []text.Message{text.New("%s: %+.1f dBm", text.New("Transmit power"), n.powerDBm)}
	line(text.New("Antenna gains"), n.gainDBi, true)
	line(text.New("Loss over distance"), -loss.ModelDB, true)
	line(text.New("Diffraction"), -loss.DiffractionDB, n.path.Path.Ground != nil || n.profile != "")
	line(text.New("Level ground, which the model counts already"), loss.LevelDB, false)
	line(text.New("Through %s of trees", text.Length(loss.DepthM)), -loss.VegetationDB, false)
	r.Findings = append(r.Findings, text.New("%s: %+.1f dBm", text.New("Received power"), s.ReceivedDBm))
	if setting.IsSet(n.sensitivityDBm) {
		r.Findings = append(r.Findings, text.New("%s: %+.1f dBm", text.New("Sensitivity"), n.sensitivityDBm), text.New("The table is for LoRa at 125 kHz instead."))
	}
	line(text.New("Fade margin"), marginDB, false)
	if s.TxMastM <= n.a.HeightM && loss.DepthM == 0 {
		r.Findings = append(r.Findings, text.New("The path is clear: nothing reaches into 60%% of the first Fresnel zone."))
	} else if s.TxMastM > n.a.HeightM {
		r.Findings = append(r.Findings, text.New("To clear 60%% of the first Fresnel zone takes a mast of %.0f m at the sender, or %.0f m at the receiver, or %.0f m at both.",
			math.Ceil(s.TxMastM), math.Ceil(s.RxMastM), math.Ceil(s.BothMastM)))
	}
	r.Summary, _ = json.Marshal(s) // its numbers are all finite
	r.Charts = []*report.Chart{n.chart(margins)}
	return r
}

func (n *inspection) chart(margins [][]text.Message) *report.Chart {
	const mostPoints = 1500
	series := func(label text.Message, colour report.Colour) report.Series {
		return report.Series{Label: label, Mark: report.Line, Colour: colour}
	}
	ground, tops := series(text.New("Ground"), report.Brown), series(text.New("Canopy"), report.Green)
	ray, upper, lower := series(text.New("Line of sight"), report.Blue), series(text.New("First Fresnel zone"), report.SkyBlue), series(text.Message{}, report.SkyBlue)
	wave, above, p := n.path.FullWave(), n.above(), n.ground
	last, wooded := len(p.HeightM)-1, slices.Max(above) > 0
	for i := range p.HeightM {
		if i%(last/mostPoints+1) > 0 && i < last {
			continue
		}
		// The Earth's curve is added to the ground, so that the ray is straight.
		x, bulgeM := p.DistanceKM[i], wave.BulgeM(p.DistanceKM[i], p.LengthKM())
		if ground.Add(x, p.HeightM[i]+bulgeM); wooded {
			tops.Add(x, p.HeightM[i]+bulgeM+above[i])
		}
		rayM := wave.RayM(p, i, n.a.HeightM, n.b.HeightM) + bulgeM
		ray.Add(x, rayM)
		upper.Add(x, rayM+wave.FresnelM(p, i))
		lower.Add(x, rayM-wave.FresnelM(p, i))
	}
	masts := report.Series{Mark: report.Segments, Colour: report.Black, X: []float64{0, 0, p.LengthKM(), p.LengthKM()},
		Y: []float64{p.HeightM[0], ray.Y[0], p.HeightM[last], ray.Y[len(ray.Y)-1]}}
	return &report.Chart{
		Title: text.New("Height profile"), XLabel: text.New("Distance (km)"), YLabel: text.New("Height (m)"), Table: margins,
		Series: []report.Series{tops, ground, upper, lower, ray, masts},
	}
}
