// Package app is what both programs do, whatever their face: it lists the planners and demos, and exports plans.
package app

import (
	"alcance/app/coverageplan"
	"alcance/app/linkplan"
	"alcance/app/meterplan"
	"alcance/app/planner"
	"alcance/app/relayplan"
	"alcance/app/sensorplan"
	"alcance/app/surveyplan"
	"alcance/app/totemplan"
	"alcance/text"
)

// Version is the version of both programs.
const Version = "0.2.0"

// Planners returns every planner.
func Planners() []planner.Planner {
	return []planner.Planner{
		totemplan.Planner(), meterplan.Planner(), relayplan.Planner(), sensorplan.Planner(),
		coverageplan.Planner(), surveyplan.Planner(),
	}
}

// FindPlanner returns the planner with a name, which may be the link inspector.
func FindPlanner(name string) (planner.Planner, error) {
	for _, p := range append(Planners(), linkplan.Planner()) {
		if p.Name == name {
			return p, nil
		}
	}
	return planner.Planner{}, text.New("there is no planner named %q", name)
}

// PlannerNamed returns the planner with a name that is known to be good, or else the first. A name from outside the
// program goes to FindPlanner.
func PlannerNamed(name string) planner.Planner {
	if p, err := FindPlanner(name); err == nil {
		return p
	}
	return Planners()[0]
}
