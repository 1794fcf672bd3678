// Package link holds the settings that say what a radio link loses, which all planners share.
package link

import (
	"cmp"
	"fmt"
	"slices"

	"alcance/app/setting"
	"alcance/engine/radio"
	"alcance/text"
)

// Settings choose a model. Those left blank take a planner's own defaults.
type Settings struct {
	model                                     radio.Kind
	environment                               string
	city                                      citySize
	frequencyMHz                              float64
	referenceDB, referenceM, exponent, rangeM float64
	marginDB, reliability, canopyM            float64
	calibration                               string
	noTerrain                                 bool
	conditions                                conditions
}

// A citySize chooses Hata's correction for the mobile antenna's height.
type citySize string

const (
	mediumCity citySize = "medium"
	largeCity  citySize = "large"
)

// NewSettings returns settings that are all blank.
func NewSettings() Settings {
	unset := setting.Unset()
	return Settings{
		frequencyMHz: unset, referenceDB: unset, referenceM: unset, exponent: unset, rangeM: unset,
		marginDB: unset, canopyM: unset, reliability: 0.9, conditions: blankConditions(),
	}
}

// Usual returns the model that most planners start from: Hata's for a medium city at 915 MHz and, should the
// log-distance law be chosen, the figures of the paper on meters.
func Usual() radio.Model {
	return radio.Model{
		Kind: radio.Hata, FrequencyMHz: 915, Environment: radio.Urban,
		ReferenceDB: 127.41, ReferenceM: 40, Exponent: 2.08,
	}
}

// Environments lists the keys of the environments, from radio.Open up.
func Environments() []setting.Option {
	return []setting.Option{
		{Key: "open", Label: text.New("Open land")},
		{Key: "suburban", Label: text.New("Suburban")},
		{Key: "urban", Label: text.New("Urban")},
	}
}

// ParseEnvironment reads an environment in English or Portuguese.
func ParseEnvironment(s string) (radio.Environment, error) {
	switch text.Fold(s) {
	case "open", "rural", "aberto", "aberta", "areaaberta":
		return radio.Open, nil
	case "suburban", "suburbano", "suburbana":
		return radio.Suburban, nil
	case "urban", "urbano", "urbana":
		return radio.Urban, nil
	}
	return 0, text.New("%q is not one of %s", s, "urban, suburban, open")
}

// Fields declares the settings, for a planner that starts from the usual model and keeps no margin.
func (s *Settings) Fields() setting.Fields {
	return s.FieldsOver(func() (radio.Model, float64) { return Usual(), 0 })
}

func (s *Settings) fields() setting.Fields {
	usual := setting.Option{Label: text.New("The planner's own")}
	number := func(key string, label text.Message, unit string, help text.Message, to *float64, low, high float64) setting.Field {
		return setting.Optional(key, label, unit, text.Message{}, help, to, low, high) // tellDefaults says what a blank is
	}
	return slices.Concat(setting.Fields{
		{
			Key: "model", Label: text.New("Path loss"), Help: text.New("the law of loss over distance"),
			Value: setting.Choice[radio.Kind]{To: &s.model, Options: []setting.Option{
				usual,
				{Key: string(radio.Hata), Label: text.New("Okumura-Hata")},
				{Key: string(radio.LogDistance), Label: text.New("Log-distance")},
				{Key: string(radio.FreeSpace), Label: text.New("Free space")},
				{Key: string(radio.FixedRange), Label: text.New("Fixed range")},
				{Key: string(radio.P1812), Label: text.New("ITU-R P.1812")},
			}},
		},
		number("frequency", text.New("Frequency"), "MHz", text.New("of the radio"), &s.frequencyMHz, 1, 100000),
		number("margin", text.New("Fade margin"), "dB",
			text.New("the power kept in hand above the sensitivity"), &s.marginDB, 0, 100),
		setting.Optional("canopy", text.New("Height of the trees"), "m", text.New("none"),
			text.New("everywhere or, with a forest layer, in its areas that state none"),
			&s.canopyM, 0, tallestCanopyM),
		{
			Key: "no-terrain", Label: text.New("Leave the ground out"),
			Help: text.New("add no diffraction, even if there is a DEM"), Value: setting.Switch{To: &s.noTerrain},
			With: setting.Ground,
		},
	}, s.calibrationFields(), setting.Fields{
		{
			Key: "environment", Label: text.New("Surroundings"),
			Help:  text.New("Hata's class of surroundings, for points that have none of their own"),
			Value: setting.Choice[string]{To: &s.environment, Options: append([]setting.Option{usual}, Environments()...)},
		},
		{
			Key: "city", Label: text.New("Size of the city"), Help: text.New("Hata's correction for the lower antenna"),
			Value: setting.Choice[citySize]{To: &s.city, Options: []setting.Option{
				usual,
				{Key: string(mediumCity), Label: text.New("Small or medium")},
				{Key: string(largeCity), Label: text.New("Large")},
			}},
		},
		number("reference-loss", text.New("Reference loss"), "dB",
			text.New("log-distance: the loss at the reference distance"), &s.referenceDB, 0, 250),
		number("reference-distance", text.New("Reference distance"), "m",
			text.New("log-distance: where the reference loss holds"), &s.referenceM, 1, 100000),
		number("exponent", text.New("Exponent"), "",
			text.New("log-distance: a tenth of the decibels lost at each tenfold distance"), &s.exponent, 0.1, 10),
		number("link-range", text.New("Fixed range"), "m",
			text.New("fixed range: the distance past which there is no link"), &s.rangeM, 1, 1e6),
	}, s.conditions.fields()).Folded()
}

// The keys of settings that other packages fill in.
const (
	CalibrationKey = "calibration"
	HeightsKey     = "heights"
	PowerKey       = "tx-power"
	SensitivityKey = "sensitivity"
)

// A Budget is the radios of a plan's usual link. SensitivityDBm is 0 for LoRa at 125 kHz.
type Budget struct{ PowerDBm, GainDBi, SensitivityDBm, SenderM, ReceiverM float64 }

// Inspection returns the link inspector's settings for this model and a budget.
func (s *Settings) Inspection(b Budget) map[string]string {
	saved := append(s.Fields(), BudgetFields(&b.PowerDBm, &b.GainDBi)...).Save()
	saved[HeightsKey] = fmt.Sprintf("%g; %g", b.SenderM, b.ReceiverM)
	if b.SensitivityDBm != 0 {
		saved[SensitivityKey] = fmt.Sprint(b.SensitivityDBm)
	}
	return saved
}

// SensitivityField declares the sensitivity of a receiver that is not LoRa at 125 kHz.
func SensitivityField(to *float64) setting.Field {
	return setting.Optional(SensitivityKey, text.New("Sensitivity"), "dBm", text.New("by SF"),
		text.New("of a receiver other than LoRa at 125 kHz"), to, -200, 0)
}

const tallestCanopyM = 150

// BudgetFields declares the power sent and the gain of the two antennas together.
func BudgetFields(powerDBm, gainDBi *float64) setting.Fields {
	return setting.Fields{
		setting.Real(PowerKey, text.New("Transmit power"), "dBm", text.New("into the antenna"), powerDBm, -50, 90),
		setting.Real("gain", text.New("Antenna gains"), "dBi",
			text.New("of both ends together, less any loss in cables"), gainDBi, -60, 100),
	}
}

// Check refuses settings that contradict each other.
func (s *Settings) Check() error {
	if s.calibration != "" && s.model != "" && s.model != radio.LogDistance {
		return setting.Error{Key: "model", Cause: text.New("give either this or a calibrated model, not both")}
	}
	return nil
}

// CheckRange is Check for a planner that has no range of its own for the fixed-range model.
func (s *Settings) CheckRange() error {
	if s.model == radio.FixedRange && !setting.IsSet(s.rangeM) {
		return setting.Error{Key: "link-range", Cause: text.New("a number is needed")}
	}
	return s.Check()
}

// settle returns the model, taking what is blank from defaults, and fills the blanks in for the report.
func (s *Settings) settle(defaults radio.Model) (m radio.Model, err error) {
	m = defaults
	if c := s.Calibration(); c != nil {
		m = c.Model()
	}
	m.Kind = cmp.Or(s.model, m.Kind)
	if s.environment != "" {
		if m.Environment, err = ParseEnvironment(s.environment); err != nil {
			return m, err
		}
	}
	if s.city != "" {
		m.LargeCity = s.city == largeCity
	}
	m.FrequencyMHz, m.RangeM = setting.Or(s.frequencyMHz, m.FrequencyMHz), setting.Or(s.rangeM, m.RangeM)
	m.ReferenceDB, m.ReferenceM = setting.Or(s.referenceDB, m.ReferenceDB), setting.Or(s.referenceM, m.ReferenceM)
	m.Exponent = setting.Or(s.exponent, m.Exponent)
	if m.Kind == radio.P1812 {
		m.Conditions = s.conditions.settle()
	}
	if err := m.Check(); err != nil {
		return m, err
	}
	s.record(m)
	return m, nil
}

// record fills in the settings that bear on a model's law.
func (s *Settings) record(m radio.Model) {
	s.model, s.frequencyMHz = m.Kind, m.FrequencyMHz
	switch m.Kind {
	case radio.Hata:
		s.environment, s.city = Environments()[cmp.Or(m.Environment, radio.Urban)-radio.Open].Key, mediumCity
		if m.LargeCity {
			s.city = largeCity
		}
	case radio.LogDistance:
		s.referenceDB, s.referenceM, s.exponent = m.ReferenceDB, m.ReferenceM, m.Exponent
	case radio.FreeSpace, radio.FixedRange, radio.P1812:
	}
}
