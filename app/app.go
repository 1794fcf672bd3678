// Package app is what both programs do, whatever their face: it lists the planners and demos, and exports plans.
package app

import (
	"alcance/app/coverageplan"
	"alcance/app/meterplan"
	"alcance/app/planner"
	"alcance/app/relayplan"
	"alcance/app/scene"
	"alcance/app/sensorplan"
	"alcance/app/surveyplan"
	"alcance/app/totemplan"
	"alcance/data/export"
	"alcance/data/report"
	"alcance/data/safefile"
	"alcance/text"
)

// Version is the version of both programs.
const Version = "0.1.0"

// Planners returns every planner.
func Planners() []planner.Planner {
	return []planner.Planner{totemplan.Planner(), meterplan.Planner(), relayplan.Planner(), sensorplan.Planner(), coverageplan.Planner(), surveyplan.Planner()}
}

// PlannerNamed returns the planner with a name, or else the first.
func PlannerNamed(name string) planner.Planner {
	all := Planners()
	for _, p := range all {
		if p.Name == name {
			return p
		}
	}
	return all[0]
}

// CheckOutput refuses to write to path if that is one of inputs.
func CheckOutput(path string, inputs []string) error {
	for _, input := range inputs {
		if safefile.Same(path, input) {
			return text.New("%s: it is an input of this plan, and is never overwritten: choose another name", path)
		}
	}
	return nil
}

// Export writes a plan of a scene in the format that path's ending chooses.
func Export(path string, r *report.Report, s *scene.Scene, _ text.Language) error {
	if err := CheckOutput(path, s.Paths()); err != nil {
		return err
	}
	return export.Write(path, r)
}
