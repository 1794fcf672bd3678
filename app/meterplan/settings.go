// Package meterplan joins the meter planner to scenes, settings and reports.
package meterplan

import (
	"cmp"
	"math"
	"slices"
	"strconv"

	"alcance/app/internal/inspect"
	"alcance/app/link"
	"alcance/app/planner"
	"alcance/app/scene"
	"alcance/app/setting"
	"alcance/engine/meters"
	"alcance/engine/radio"
	"alcance/text"
)

// Planner describes the meter planner.
func Planner() planner.Planner {
	return planner.Planner{
		Name: "meters", Title: text.New("Meters of a town"),
		About: text.New("Place gateways, give each meter its SF and power, and check the plan by simulation"),
		Inputs: []planner.Input{
			{
				Role: scene.Meters, Flag: "nodes", Required: true,
				Help: text.New("the meters: an ANEEL base (.gdb.zip or folder), one of its tables, or any point file"),
			},
			{
				Role: scene.Gateways, Flag: "gateways", Tool: text.New("Gateway"),
				Help: text.New("gateways that exist; a height_m column gives their heights"),
			},
			{
				Role: scene.Poles, Flag: "poles",
				Help: text.New("where new gateways may go, if not on an ANEEL base's own poles"),
			},
			{
				Role: scene.Devices, Flag: "devices",
				Help: text.New("a table with the columns id and dev_eui, which gives the meters their DevEUIs"),
			},
			planner.WithinInput(),
			link.ForestInput(),
		},
		New: func() planner.Job { return newJob() },
	}
}

const allMethods meters.Method = "all"

const paperPreset = "paper"

type job struct {
	planner.Search
	placing
	battery
	radios
	link                      link.Settings
	method                    meters.Method
	preset, region, powers    string
	periodS, target, payload  float64
	channels, coding          float64
	gatewayM, meterM          float64
	gatewayDBi, meterDBi      float64
	phi, worthMJ              float64
	runs, hours               float64
	shadowingDB, demodulators float64
	dwell, fromAreas          bool
}

func newJob() *job {
	unset := setting.Unset()
	return &job{
		Search: planner.NewSearch(120), link: link.NewSettings(), method: meters.Optimal,
		placing: newPlacing(), battery: newBattery(), radios: newRadios(), periodS: unset, target: unset,
		channels: unset, coding: unset, runs: unset, hours: unset,
		payload: 20, gatewayM: 30, meterM: 1.5, phi: 0.2, worthMJ: 100,
		demodulators: 8,
	}
}

func methodTitle(m meters.Method) text.Message {
	return map[meters.Method]text.Message{
		meters.Optimal:  text.New("Most at the target"),
		meters.ADR:      text.New("ADR (baseline)"),
		meters.LP:       text.New("Least power (published)"),
		meters.Distance: text.New("By distance (published)"),
		meters.Random:   text.New("At random (published)"),
		allMethods:      text.New("Compare all five"),
	}[m]
}

func (j *job) Fields() setting.Fields {
	var methods, regions []setting.Option
	for _, m := range append(meters.Methods(), allMethods) {
		methods = append(methods, setting.Option{Key: string(m), Label: methodTitle(m)})
	}
	regions = append(regions, setting.Option{Label: text.New("The preset's")})
	for _, r := range radio.Regions() {
		regions = append(regions, setting.Option{Key: r.Name, Label: text.New("%s", r.Name)})
	}
	main := setting.Fields{
		{
			Key: "method", Label: text.New("Method"), Help: text.New("how to choose each meter's SF and power"),
			Value: setting.Choice[meters.Method]{To: &j.method, Options: methods},
		},
		setting.Optional("period", text.New("Time between packets"), "s", text.New("900"),
			text.New("the mean for each meter"), &j.periodS, 1, 1e7),
		setting.Optional("target", text.New("Delivery target"), "0–1", text.New("0.9"),
			text.New("the share of its packets that each meter should deliver"), &j.target, 0, 0.999999),
		{
			Key: "are-loc", Label: text.New("Surroundings from ARE_LOC"),
			Help:  text.New("take ANEEL's UB as urban and NU as open land, for meters with no environment of their own"),
			Value: setting.Switch{To: &j.fromAreas},
		},
	}
	return j.inForm(slices.Concat(j.placeFields(), main, j.priceFields(),
		j.advancedFields(regions).Folded(), j.link.FieldsOver(j.usualLink), j.Search.Fields()))
}

func (j *job) advancedFields(regions []setting.Option) setting.Fields {
	preset := text.New("the preset's")
	return slices.Concat(setting.Fields{
		{
			Key: "preset", Label: text.New("Preset"), Help: text.New("the defaults for all that is left blank"),
			Value: setting.Choice[string]{To: &j.preset, Options: []setting.Option{
				{Label: text.New("LoRaWAN in Brazil")}, {Key: paperPreset, Label: text.New("The paper's")},
			}},
		},
		{
			Key: "region", Label: text.New("Region"),
			Help:  text.New("the rules for SF, payload, power and duty cycle; AU915 is Brazil's"),
			Value: setting.Choice[string]{To: &j.region, Options: regions},
		},
		j.versionField(),
		{
			Key: "dwell", Label: text.New("Limit packets to 400 ms"), Help: text.New("apply the region's dwell limit"),
			Value: setting.Switch{To: &j.dwell},
		},
	}, j.coverFields(), setting.Fields{
		setting.Whole("payload", text.New("Payload"), "bytes",
			text.New("the application's bytes in a packet"), &j.payload, 1, 242),
		setting.Optional("channels", text.New("Channels"), "", text.New("8"),
			text.New("that the meters spread over"), &j.channels, 1, 64).WholeOnly(),
		setting.Optional("coding-rate", text.New("Coding rate 4/"), "", text.New("5"),
			text.New("the denominator of the coding rate"), &j.coding, 5, 8).WholeOnly(),
		{
			Key: "powers", Label: text.New("Powers to choose from"), Unit: "dBm", Blank: preset,
			Help:  text.New("the meter's transmit powers; one that no TXPower index gives is lowered to the next that does"),
			Value: setting.Words{To: &j.powers, Form: "DBM,DBM,…", Check: setting.Parses(parsePowers)},
		},
		setting.Real("gateway-height", text.New("Gateway height"), "m",
			text.New("for gateways that state none"), &j.gatewayM, planner.LowestAntennaM, planner.HighestAntennaM),
	}, j.poleFields(), setting.Fields{
		setting.Real("meter-height", text.New("Meter height"), "m",
			text.New("for meters that state none"), &j.meterM, planner.LowestAntennaM, planner.HighestAntennaM),
		setting.Real("gateway-gain", text.New("Gateway antenna gain"), "dBi",
			text.New("less any loss in the cable"), &j.gatewayDBi, -30, 30),
		setting.Real("meter-gain", text.New("Meter antenna gain"), "dBi",
			text.New("less any loss in the enclosure"), &j.meterDBi, -30, 30),
		j.sensitivityField(),
		setting.Real("worth", text.New("Worth of a meter at target"), "mJ",
			text.New("the most energy in a period, over all meters, to spend on bringing one more to the target"),
			&j.worthMJ, 0.001, 1e9),
		setting.Real("phi", text.New("Least bit rate (lp)"), "0–1",
			text.New("the share of its best bit rate that the published programme leaves a meter"), &j.phi, 0, 1),
	}, j.batteryFields(), setting.Fields{
		setting.Optional("runs", text.New("Simulation runs"), "", text.New("5"),
			text.New("0 for no simulation, the default past a million meters; the paper's preset has 30"),
			&j.runs, 0, 10000).WholeOnly(),
		setting.Optional("duration", text.New("Length of a run"), "h", text.New("24 periods"),
			text.New("the time that each run simulates"), &j.hours, 0.001, 100000),
		setting.Real("shadowing", text.New("Shadowing"), "dB",
			text.New("the standard deviation of the loss in the simulation; the paper also tries 3.57"), &j.shadowingDB,
			0, 30),
		setting.Whole("demodulators", text.New("Demodulators"), "",
			text.New("packets that a gateway can follow at once; 0 is no limit"), &j.demodulators, 0, 1024),
	})
}

const lowestPowerDBm = -10

func parsePowers(s string) ([]float64, error) {
	var powers []float64
	for _, word := range (setting.Several{}).Keys(s) {
		power, err := strconv.Atoi(word)
		if err != nil || power < lowestPowerDBm || power > radio.MaxPowerDBm {
			return nil, text.New("%q is not a whole number of dBm from -10 to 20", word)
		}
		powers = append(powers, float64(power))
	}
	if powers == nil {
		return nil, text.New("a number is needed")
	}
	return slices.Compact(slices.Sorted(slices.Values(powers))), nil
}

// settle fills the blanks from the preset, and returns the engine's settings and the default model.
func (j *job) settle() (meters.Settings, radio.Model) {
	const lorawanBytes, periodsInRun = 13, 24
	model, overhead, marginDB := link.Usual(), lorawanBytes, 10.0
	defaults := job{region: "AU915", periodS: 900, target: 0.9, channels: 8, coding: 5, runs: 5}
	if j.preset == paperPreset {
		defaults = job{region: "EU868", powers: "2,5,8,11,14", periodS: 1000, channels: 1, coding: 8, runs: 30}
		model.Kind, overhead, marginDB = radio.LogDistance, 0, 0
	}
	j.region, j.powers = cmp.Or(j.region, defaults.region), cmp.Or(j.powers, defaults.powers)
	j.periodS, j.target = setting.Or(j.periodS, defaults.periodS), setting.Or(j.target, defaults.target)
	j.channels = setting.Or(j.channels, defaults.channels)
	j.coding, j.runs = setting.Or(j.coding, defaults.coding), setting.Or(j.runs, defaults.runs)
	j.hours = setting.Or(j.hours, math.Round(periodsInRun*j.periodS/3.6)/1000)
	region, _ := radio.RegionNamed(j.region) // it is one of the options
	if j.version == firstVersion {
		region = region.Under102()
	}
	powers := j.settlePowers(region)
	model.FrequencyMHz = region.FrequencyMHz
	return j.withBattery(meters.Settings{
		Method: j.method, Region: region, Dwell: j.dwell,
		PayloadBytes: int(j.payload), OverheadBytes: overhead, Coding: int(j.coding) - 4,
		PeriodS: j.periodS, Channels: int(j.channels), Demodulators: int(j.demodulators),
		PowersDBm: powers, MeterGainDBi: j.meterDBi, GatewayGainDBi: j.gatewayDBi, MarginDB: marginDB,
		SensitivityGainDB: j.sensitivityGainDB(),
		Target:            j.target, Phi: j.phi, WorthMJ: j.worthMJ,
		Seed: j.Seed(), Effort: j.Effort,
	}), model
}

// methods returns those that the job runs, the one to report first.
func (j *job) methods() []meters.Method {
	if j.method == allMethods {
		return meters.Methods()
	}
	return []meters.Method{j.method}
}

func (j *job) Check(has func(scene.Role) bool) error {
	if err := j.checkPlacing(has); err != nil {
		return err
	}
	settled := *j
	s, _ := settled.settle()
	if len(s.PowersDBm) == 0 {
		return setting.Error{Key: "meter-gain", Cause: text.New(
			"with this gain, no TXPower index of %s gives from 2 to 14 dBm: name the powers to choose from", s.Region.Name)}
	}
	for _, s.Method = range j.methods() {
		if err := s.Check(); err != nil {
			return setting.Error{Key: "region", Cause: err}
		}
	}
	return j.link.CheckRange()
}

// Link implements planner.Linker.
func (j *job) Link() map[string]string {
	powers, _ := parsePowers(j.powers) // the setting has checked them
	settings := j.link.Inspection(link.Budget{
		PowerDBm: slices.Max(powers), GainDBi: j.meterDBi + j.gatewayDBi + j.sensitivityGainDB(),
		SenderM: j.meterM, ReceiverM: j.gatewayM,
	})
	settings[inspect.RuleKey], settings[inspect.OffsetsKey] = string(inspect.Budget), string(inspect.Receiver)
	return settings
}
