// Package link holds the settings that say what a radio link loses, which all planners share.
package link

import (
	"alcance/app/setting"
	"alcance/engine/radio"
	"alcance/text"
)

// Settings choose a model. Those left blank take a planner's own defaults.
type Settings struct {
	model                             radio.Kind
	environment, city                 string
	frequencyMHz                      float64
	referenceDB, referenceM, exponent float64
}

// NewSettings returns settings that are all blank.
func NewSettings() Settings {
	unset := setting.Unset()
	return Settings{frequencyMHz: unset, referenceDB: unset, referenceM: unset, exponent: unset}
}

// Usual returns the model that most planners start from: Hata's for a medium city at 915 MHz and, should the
// log-distance law be chosen, the figures of the paper on meters.
func Usual() radio.Model {
	return radio.Model{Kind: radio.Hata, FrequencyMHz: 915, Environment: radio.Urban, ReferenceDB: 127.41, ReferenceM: 40, Exponent: 2.08}
}

// Environments lists the keys of the environments, from radio.Open up.
func Environments() []setting.Option {
	return []setting.Option{{Key: "open", Label: text.New("Open land")}, {Key: "suburban", Label: text.New("Suburban")}, {Key: "urban", Label: text.New("Urban")}}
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

// Fields declares the settings.
func (s *Settings) Fields() setting.Fields {
	usual := setting.Option{Label: text.New("The planner's own")}
	number := func(key string, label text.Message, unit string, help text.Message, to *float64, low, high float64) setting.Field {
		return setting.Optional(key, label, unit, text.New("the usual"), help, to, low, high)
	}
	return setting.Fields{
		{
			Key: "model", Label: text.New("Path loss"), Help: text.New("the law of loss over distance"),
			Value: setting.Choice[radio.Kind]{To: &s.model, Options: []setting.Option{
				usual, {Key: string(radio.Hata), Label: text.New("Okumura-Hata")}, {Key: string(radio.LogDistance), Label: text.New("Log-distance")},
				{Key: string(radio.FreeSpace), Label: text.New("Free space")},
			}},
		},
		number("frequency", text.New("Frequency"), "MHz", text.New("of the radio"), &s.frequencyMHz, 30, 6000),
		{
			Key: "environment", Label: text.New("Surroundings"), Help: text.New("Hata's class of surroundings, for points that have none of their own"),
			Value: setting.Choice[string]{To: &s.environment, Options: append([]setting.Option{usual}, Environments()...)},
		},
		{
			Key: "city", Label: text.New("Size of the city"), Help: text.New("Hata's correction for the lower antenna"),
			Value: setting.Choice[string]{To: &s.city, Options: []setting.Option{usual, {Key: "medium", Label: text.New("Small or medium")}, {Key: "large", Label: text.New("Large")}}},
		},
		number("reference-loss", text.New("Reference loss"), "dB", text.New("log-distance: the loss at the reference distance"), &s.referenceDB, 0, 250),
		number("reference-distance", text.New("Reference distance"), "m", text.New("log-distance: where the reference loss holds"), &s.referenceM, 1, 100000),
		number("exponent", text.New("Exponent"), "", text.New("log-distance: a tenth of the decibels lost at each tenfold distance"), &s.exponent, 0.1, 10),
	}.Folded()
}

// Settle returns the model, taking what is blank from defaults, and fills the blanks in for the report.
func (s *Settings) Settle(defaults radio.Model) radio.Model {
	m := defaults
	if s.model != "" {
		m.Kind = s.model
	}
	if s.environment != "" {
		m.Environment, _ = ParseEnvironment(s.environment) // it is one of the options
	}
	if s.city != "" {
		m.LargeCity = s.city == "large"
	}
	m.FrequencyMHz, m.ReferenceDB = setting.Or(s.frequencyMHz, m.FrequencyMHz), setting.Or(s.referenceDB, m.ReferenceDB)
	m.ReferenceM, m.Exponent = setting.Or(s.referenceM, m.ReferenceM), setting.Or(s.exponent, m.Exponent)
	switch s.model, s.frequencyMHz = m.Kind, m.FrequencyMHz; m.Kind {
	case radio.Hata:
		s.environment, s.city = Environments()[m.Environment-radio.Open].Key, map[bool]string{false: "medium", true: "large"}[m.LargeCity]
	case radio.LogDistance:
		s.referenceDB, s.referenceM, s.exponent = m.ReferenceDB, m.ReferenceM, m.Exponent
	case radio.FreeSpace:
	}
	return m
}
