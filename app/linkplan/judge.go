package linkplan

import (
	"math"
	"strconv"

	"alcance/app/internal/finite"
	"alcance/app/internal/inspect"
	"alcance/app/setting"
	"alcance/engine/radio"
	"alcance/engine/relays"
	"alcance/engine/totems"
	"alcance/geo"
)

type summary struct {
	From string       `json:"from,omitempty"`
	To   string       `json:"to,omitempty"`
	Rule inspect.Rule `json:"rule"`
	// Holds is the verdict. A box of cubes has none, since that depends on where the cubes lie.
	Holds *bool `json:"holds,omitempty"`

	DistanceKM    float64 `json:"distance_km"`
	ModelDB       float64 `json:"model_db"`
	DiffractionDB float64 `json:"diffraction_db"`
	// LevelDB is the part of the diffraction that the model holds already.
	LevelDB      float64 `json:"level_ground_db"`
	VegetationDB float64 `json:"vegetation_db"`
	DepthM       float64 `json:"vegetation_depth_m"`
	// OffsetDB is the part of ModelDB that a survey found for the ends, and SurveyDB what it found for the path.
	OffsetDB     float64            `json:"offset_db"`
	SurveyDB     float64            `json:"survey_db"`
	LossDB       float64            `json:"loss_db"`
	SpreadDB     float64            `json:"spread_db"`
	ReceivedDBm  float64            `json:"received_dbm"`
	FadeMarginDB float64            `json:"fade_margin_db"`
	MarginsDB    map[string]float64 `json:"margin_db_by_sf"`

	// SF is the one judged, unless a sensitivity was given. SpareDB is what is left after the fade margin. Like the
	// measures of a range, these are left out where the rule has no use for them.
	SF              int      `json:"sf,omitempty"`
	SensitivityDBm  *float64 `json:"sensitivity_dbm,omitempty"`
	Chance          *float64 `json:"chance,omitempty"`
	SpareDB         *float64 `json:"spare_db,omitempty"`
	SpareM          *float64 `json:"spare_m,omitempty"`
	ClearanceM      *float64 `json:"clearance_m,omitempty"`
	WorstSpareDB    *float64 `json:"worst_spare_db,omitempty"`
	WorstSpareM     *float64 `json:"worst_spare_m,omitempty"`
	WorstClearanceM *float64 `json:"worst_clearance_m,omitempty"`

	// The heights that clear 60% of the first Fresnel zone: of one mast with the other as it is, or of both alike.
	TxMastM   float64 `json:"tx_mast_m"`
	RxMastM   float64 `json:"rx_mast_m"`
	BothMastM float64 `json:"both_masts_m"`
}

// forgiven returns what is to spare, or 0 if it is short by less than a rounding error.
func forgiven(spare, rounding float64) float64 {
	if spare > -rounding {
		return max(spare, 0)
	}
	return spare
}

// byBudget reports whether the rule compares the power received with a sensitivity.
func (c *criterion) byBudget() bool { return c.rule == inspect.Budget || c.rule == inspect.Papers }

// byPosts reports whether the link is judged as the totem planner does, wherever within the tolerance its ends stand.
func (c *criterion) byPosts() bool { return setting.IsSet(c.rangeM) && c.rule != inspect.Datasheet }

// sensitivityAt returns the sensitivity given, or else the one that a rule has for an SF.
func (j *job) sensitivityAt(sf int, rule inspect.Rule) float64 {
	s := relays.Settings{CodingGainDB: j.codingGainDB, SharedBudget: rule != inspect.Papers}
	m := radio.Modulation{SF: sf, BandwidthKHz: j.bandwidthKHz, Coding: int(j.codingRate) - usualCodingRate + 1}
	return setting.Or(j.sensitivityDBm, s.SensitivityDBm(m, !j.toRepeater))
}

// chanceAt returns the chance that a packet is heard, which is by the shared budget whatever the rule.
func (n *inspection) chanceAt(sf int) float64 {
	return n.loss.Chance(n.powerDBm + n.gainDBi - n.sensitivityAt(sf, inspect.Budget))
}

// evaluate works out the link budget, the verdict and the masts.
func (n *inspection) evaluate() *summary {
	n.path.Wave = n.wave()
	if n.profile == "" {
		n.loss = n.path.Gauge().Loss(n.tx, n.rx)
	} else {
		n.loss = n.path.Gauge().Over(n.ground, n.canopyM, n.tx, n.rx)
	}
	loss, marginDB := n.loss, n.link.Margin(0, n.surveyed, &n.notes)
	s := &summary{
		From: n.from.id, To: n.to.id, Rule: n.rule, DistanceKM: n.ground.LengthKM(),
		ModelDB: loss.ModelDB, DiffractionDB: loss.DiffractionDB, LevelDB: loss.LevelDB,
		VegetationDB: loss.VegetationDB, DepthM: loss.DepthM, OffsetDB: n.tx.OffsetDB + n.rx.OffsetDB,
		SurveyDB: loss.SurveyDB, LossDB: loss.TotalDB(), SpreadDB: loss.SpreadDB, FadeMarginDB: marginDB + loss.MarginDB,
		ReceivedDBm: n.powerDBm + n.gainDBi - loss.TotalDB(), MarginsDB: map[string]float64{},
	}
	lora := *n.job
	lora.sensitivityDBm = setting.Unset()
	for sf := radio.MinSF; sf <= radio.MaxSF; sf++ {
		s.MarginsDB[strconv.Itoa(sf)] = s.ReceivedDBm - lora.sensitivityAt(sf, n.rule)
	}
	if n.byBudget() {
		n.judgeBudget(s)
	}
	if n.byPosts() {
		n.judgePosts(s, marginDB)
	}
	if n.rule == inspect.Datasheet {
		n.judgeDatasheet(s)
	}
	if n.profile == "" {
		n.refine()
	}
	s.TxMastM, s.RxMastM, s.BothMastM = n.path.FullWave().ClearingM(n.ground, n.above(), n.tx.HeightM, n.rx.HeightM)
	return s
}

// judgeBudget judges the link at the SF given, or else at the lowest that keeps the margin, or else at the highest.
func (n *inspection) judgeBudget(s *summary) {
	spareDB := func(sf int) float64 {
		const roundingDB = 0.001 // a plan measures its distances in another frame
		return forgiven(s.ReceivedDBm-n.sensitivityAt(sf, n.rule)-s.FadeMarginDB, roundingDB)
	}
	sf := int(setting.Or(n.sf, radio.MinSF))
	for !setting.IsSet(n.sf) && sf < radio.MaxSF && spareDB(sf) < 0 {
		sf++
	}
	if !setting.IsSet(n.sensitivityDBm) {
		s.SF = sf
	}
	s.SensitivityDBm, s.SpareDB = new(n.sensitivityAt(sf, n.rule)), new(spareDB(sf))
	s.Chance, s.Holds = new(n.chanceAt(sf)), new(spareDB(sf) >= 0)
}

// judgePosts has the totem planner's own verifier judge the link, as a network of two.
func (n *inspection) judgePosts(s *summary, marginDB float64) {
	p := totems.Problem{Ground: n.path.Path.Ground, Path: n.path.Path}
	rule := totems.Settings{
		RangeM: n.rangeM, Reach: totems.Sphere, Network: totems.Connected, CubeM: n.rangeM,
		AntennaM: n.tx.HeightM, DeviceM: n.tx.HeightM, ToleranceM: n.toleranceM,
	}
	if n.rule == inspect.Sight {
		rule.Reach = totems.Terrain
	} else if n.byBudget() {
		rule.Reach, rule.LossDB = totems.Budget, n.powerDBm+n.gainDBi-*s.SensitivityDBm-marginDB
	}
	from := totems.Totem{Point3: geo.At(n.tx.At, n.footM(n.from, n.tx))}
	to := totems.Totem{Point3: geo.At(n.rx.At, n.footM(n.to, n.rx)), Gateway: true}
	if n.from.installed {
		p.Installed = append(p.Installed, totems.Place{At: n.tx.At})
	}
	if n.to.installed {
		p.Installed = append(p.Installed, totems.Place{At: n.rx.At})
	}
	p.Trail = geo.Trail{{to.Point3, {X: to.X + 0.01, Y: to.Y, Z: to.Z}}} // nothing to cover but a totem's own foot
	pair := []totems.Totem{from, to}
	s.Holds = new(len(totems.Assess(p, rule, pair).Links) > 0)
	if n.rule == inspect.Box {
		s.Holds = nil
	}
	linked := totems.Assessment{Links: [][2]int{{0, 1}}, Parents: []int{1, -1}, Hops: []int{1, 0}}
	links, _ := totems.Links(p, rule, pair, linked)
	planned, worst := links[0].Planned, links[0].Worst
	s.SpareM, s.ClearanceM = finite.OrNil(planned.SpareM), finite.OrNil(planned.ClearanceM)
	s.WorstSpareM, s.WorstClearanceM = finite.OrNil(worst.SpareM), finite.OrNil(worst.ClearanceM)
	s.WorstSpareDB = finite.OrNil(worst.SpareDB)
}

// footM returns the height of the ground at an end: the DEM's, else the one given, else 0.
func (n *inspection) footM(e end, antenna radio.End) float64 {
	if ground := n.path.Path.Ground; ground != nil {
		return ground.Height(antenna.At)
	}
	return setting.Or(e.elevationM, 0)
}

// judgeDatasheet judges the link as the sensor planner does. Its budget is what free space loses over the range.
func (n *inspection) judgeDatasheet(s *summary) {
	const roundingShare = 1e-5 // a plan measures its distances in another frame
	free, distanceM := radio.Model{Kind: radio.FreeSpace, FrequencyMHz: n.path.FrequencyMHz}.Curve(1, 1, 0), 1000*s.DistanceKM
	budgetDB, neededDB := free.LossDB(n.rangeM), s.LossDB+s.FadeMarginDB
	spareM := n.rangeM - distanceM*math.Pow(10, max(neededDB-free.LossDB(distanceM), 0)/20)
	spareM = forgiven(spareM, roundingShare*n.rangeM)
	s.Holds, s.SpareM, s.SpareDB, s.Chance = new(spareM >= 0), &spareM, new(budgetDB-neededDB), new(n.loss.Chance(budgetDB))
}
