// Package app is what both programs do, whatever their face: it lists the planners and demos, and exports plans.
package app

import (
	"alcance/app/coverageplan"
	"alcance/app/meterplan"
	"alcance/app/planner"
	"alcance/app/relayplan"
	"alcance/app/sensorplan"
	"alcance/app/surveyplan"
	"alcance/app/totemplan"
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
