// Package relayplan joins the relay planner to scenes, settings and reports.
package relayplan

import (
	"slices"
	"strconv"

	"alcance/app/internal/inspect"
	"alcance/app/link"
	"alcance/app/planner"
	"alcance/app/scene"
	"alcance/app/setting"
	"alcance/engine/radio"
	"alcance/engine/relays"
	"alcance/text"
)

// Planner describes the relay planner.
func Planner() planner.Planner {
	return planner.Planner{
		Name: "relays", Title: text.New("LoRa with repeaters"),
		About: text.New("Choose a gateway and repeaters among points, with radio settings and a timetable free of collisions"),
		Inputs: []planner.Input{
			{
				Role: scene.Nodes, Flag: "nodes", Required: true,
				Help: text.New("the points; the columns height_m, payload_bytes, environment and may_repeat are used if there"),
			},
			{Role: scene.Gateways, Flag: "gateways", Tool: text.New("Gateway"), Help: text.New("one point that is the gateway")},
			{
				Role: scene.Environments, Flag: "environments",
				Help: text.New("areas with an environment column: urban, suburban or open"),
			},
			planner.WithinInput(),
			link.ForestInput(),
		},
		New: func() planner.Job { return newJob() },
	}
}

const anyCoding = "auto"

// A budget is the rule for the least power that a receiver needs.
type budget string

const (
	papersBudget budget = "papers"
	sharedBudget budget = "shared"
)

type job struct {
	planner.Search
	prices
	link                        link.Settings
	method                      relays.Method
	budget                      budget
	gateway, region, coding     string
	noRepeat                    []string
	heightM, payload            float64
	maxChildren, iterations     float64
	energyWeight, repeaterPrice float64
	codingGainDB                float64
	partial                     bool
}

func newJob() *job {
	unset := setting.Unset()
	return &job{
		Search: planner.NewSearch(55), link: link.NewSettings(), method: relays.Best, coding: "5",
		heightM: 10, payload: 20, maxChildren: unset, iterations: unset, energyWeight: 1, codingGainDB: 0.5, prices: newPrices(),
	}
}

func (j *job) Fields() setting.Fields {
	regions, codings := []setting.Option{{Label: text.New("None: any SF and bandwidth")}}, []setting.Option{}
	for _, r := range radio.Regions() {
		regions = append(regions, setting.Option{Key: r.Name, Label: text.New("%s", r.Name)})
	}
	for denominator := 5; denominator <= 8; denominator++ {
		codings = append(codings, setting.Option{Key: strconv.Itoa(denominator), Label: text.New("4/%d", denominator)})
	}
	codings = append(codings, setting.Option{Key: anyCoding, Label: text.New("Chosen for each link")})
	methods := []setting.Option{
		{Key: string(relays.Best), Label: text.New("Best search")},
		{Key: string(relays.VNS), Label: text.New("Basic VNS (published)")},
		{Key: string(relays.Prim), Label: text.New("Prim's tree (published)")},
	}
	return j.inForm(slices.Concat(setting.Fields{
		{
			Key: "method", Label: text.New("Method"),
			Help:  text.New("how to search"),
			Value: setting.Choice[relays.Method]{To: &j.method, Options: methods},
		},
		{
			Key: "gateway", Label: text.New("Id of the gateway"), Blank: text.New("the best point"),
			Help:  text.New("the point that must be the gateway"),
			Value: setting.Words{To: &j.gateway, Form: "ID"},
		},
		{
			Key: "region", Label: text.New("Region"),
			Help:  text.New("use only the pairs of SF and bandwidth, and the power, that it allows"),
			Value: setting.Choice[string]{To: &j.region, Options: regions},
		},
		{
			Key: "link-budget", Label: text.New("Link budget"), Start: string(sharedBudget),
			Help: text.New("the sensitivities of the other planners, or the papers' 0.98·S − 6, up to 6 dB more hopeful"),
			Value: setting.Choice[budget]{To: &j.budget, Options: []setting.Option{
				{Label: text.New("The papers', unless calibrated")},
				{Key: string(papersBudget), Label: text.New("The papers' (hopeful)")},
				{Key: string(sharedBudget), Label: text.New("As the other planners")},
			}},
		},
		setting.Optional("max-children", text.New("Most children"), "", text.New("no limit"),
			text.New("of each repeater; LoRaWAN relays take 16"), &j.maxChildren, 1, 1e6).WholeOnly(),
		setting.Real("repeater-price", text.New("Penalty for a repeater"), "s",
			text.New("what each repeater adds to the objective, as seconds of collection"), &j.repeaterPrice, 0, 1e6),
		{
			Key: "partial", Label: text.New("Leave out what cannot be linked"),
			Help:  text.New("plan the rest if some points cannot be linked"),
			Value: setting.Switch{To: &j.partial},
		},
	}, setting.Fields{
		setting.Real("height", text.New("Antenna height"), "m",
			text.New("for points that state none"), &j.heightM, planner.LowestAntennaM, planner.HighestAntennaM),
		setting.Whole("payload", text.New("Payload"), "bytes",
			text.New("for points that state none"), &j.payload, 1, maxPayload),
		{
			Key: "no-repeat", Label: text.New("Ids that may not repeat"),
			Help:  text.New("a point that may not be a repeater"),
			Value: setting.List{To: &j.noRepeat, Form: "ID"},
		},
		setting.Real("energy-weight", text.New("Weight of energy"), "",
			text.New("multiplies the joules for a bit in the objective, where seconds otherwise dwarf them"),
			&j.energyWeight, 0, 1e9),
		{
			Key: "coding-rate", Label: text.New("Coding rate"),
			Help:  text.New("the denominator of the coding rate, or auto to choose it for each link"),
			Value: setting.Choice[string]{To: &j.coding, Options: codings},
		},
		setting.Real("coding-gain", text.New("Gain of each coding step"), "dB",
			text.New("the sensitivity assumed to be gained at each step from 4/5 to 4/8"), &j.codingGainDB, 0, 1),
		setting.Optional("iterations", text.New("Iterations"), "", text.Message{},
			text.New("shakes in each restart of best, or cycles without gain that end vns"), &j.iterations, 1, 1e7).WholeOnly(),
	}.Folded(), j.link.FieldsOver(j.usualLink), j.priceFields(), j.Search.Fields()))
}

// inForm says when each setting applies, and what a blank comes to.
func (j *job) inForm(fields setting.Fields) setting.Fields {
	fields.Find("gateway").Without = string(scene.Gateways)
	fields.When(func() bool { return j.coding != "5" }, "coding-gain")
	fields.When(func() bool { return j.method != relays.Prim }, "iterations")
	fields.DefaultNumber("iterations", func() float64 { return float64(j.method.UsualIterations()) })
	return fields
}

// usualLink returns the model and the fade margin, for what is left blank.
func (j *job) usualLink() (model radio.Model, marginDB float64) {
	_, model = j.settings()
	return model, 0
}

const maxPayload = 100_000

func (j *job) Check(has func(scene.Role) bool) error {
	if j.gateway != "" && has(scene.Gateways) {
		return setting.Error{Key: "gateway", Cause: text.New("a gateway is placed already: give either that or this id")}
	}
	return j.link.CheckRange()
}

// settings returns the engine's settings and the default model: Hata's for a large city, as in the papers.
func (j *job) settings() (relays.Settings, radio.Model) {
	model := link.Usual()
	model.LargeCity = true
	s := relays.Settings{
		Method: j.method, Codings: []int{1, 2, 3, 4}, CodingGainDB: j.codingGainDB,
		MaxChildren: int(setting.Or(j.maxChildren, 0)), EnergyWeight: j.energyWeight, RepeaterPrice: j.repeaterPrice,
		Seed: j.Seed(), Effort: j.Effort, Iterations: int(setting.Or(j.iterations, 0)), TimeLimit: j.TimeLimit(),
	}
	if denominator, err := strconv.Atoi(j.coding); err == nil {
		s.Codings = []int{denominator - 4}
	}
	if region, ok := radio.RegionNamed(j.region); ok {
		s.Region, model.FrequencyMHz = &region, region.FrequencyMHz
	}
	return s, model
}

// Link implements planner.Linker.
func (j *job) Link() map[string]string {
	const usualDBm = 14
	settings := j.link.Inspection(link.Budget{PowerDBm: usualDBm, SenderM: j.heightM, ReceiverM: j.heightM})
	rule := inspect.Papers
	if j.budget == sharedBudget {
		rule = inspect.Budget
	}
	settings[inspect.RuleKey], settings[inspect.OffsetsKey] = string(rule), string(inspect.Neither)
	settings[inspect.CodingGainKey] = setting.Format(j.codingGainDB)
	return settings
}
