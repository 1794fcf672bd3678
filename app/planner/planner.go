// Package planner is the shape in which both programs see a planner: inputs, settings, and a run that gives a report.
package planner

import (
	"context"
	"encoding/json"
	"maps"
	"slices"
	"time"

	"alcance/app/internal/interim"
	"alcance/app/scene"
	"alcance/app/setting"
	"alcance/data/report"
	"alcance/data/table"
	"alcance/engine"
	"alcance/text"
)

// A Planner describes a kind of plan. Its command and its panel are both made from this.
type Planner struct {
	Name         string
	Title, About text.Message
	Inputs       []Input
	// New returns a job with the default settings.
	New func() Job
}

// An Input is the layers of one role that a planner uses.
type Input struct {
	Role     scene.Role
	Flag     string
	Help     text.Message
	Required bool
	// Tool, if set, labels a tool with which the window draws such features by hand.
	Tool text.Message
	// ListsAllRows tells that the plan lists all of a layer's Rows, even those with no position, so its files are to be
	// read with them.
	ListsAllRows bool
	// SameHeight tells that the heights which points state are not planned with.
	SameHeight bool
}

func (in Input) warningsOf(l scene.Layer) []text.Message {
	if in.ListsAllRows && l.Rows != nil {
		return slices.DeleteFunc(slices.Clone(l.Warnings), table.SaysLeftOut)
	}
	return l.Warnings
}

// Progress is the news of a run.
type Progress = engine.Progress[report.Report]

// Relay passes an engine's news on, with its best plan made into a report.
func Relay[Result any](progress func(Progress), describe func(*Result) *report.Report) func(engine.Progress[Result]) {
	return interim.Relay(progress, func(result *Result) (*report.Report, error) { return describe(result), nil })
}

// A Job is a planner with its settings.
type Job interface {
	Fields() setting.Fields
	// Check returns a setting.Error for settings that cannot go together, or with the roles that have layers.
	Check(has func(scene.Role) bool) error
	// Run returns the plan's own part of the report. It may settle settings that were left blank.
	Run(ctx context.Context, s *scene.Scene, progress func(Progress)) (*report.Report, error)
}

// A Linker is a job whose plans have links to inspect.
type Linker interface {
	// Link returns the link inspector's settings, once Run has settled the job's own.
	Link() map[string]string
}

// A Rechecker is a job whose plans can be edited.
type Rechecker interface {
	// Recheck returns what an edited plan achieves in a scene that may have been edited too. It does not search.
	Recheck(ctx context.Context, s *scene.Scene, edited *report.Report) (*report.Report, error)
}

// Roles returns the roles of the inputs.
func (p Planner) Roles() []scene.Role {
	roles := make([]scene.Role, len(p.Inputs))
	for i, input := range p.Inputs {
		roles[i] = input.Role
	}
	return roles
}

// Missing returns an error for the first required input that has no layer.
func (p Planner) Missing(has func(scene.Role) bool) error {
	for _, input := range p.Inputs {
		if input.Required && !has(input.Role) {
			return setting.Error{Key: input.Flag, Cause: text.New("this is needed: %s", input.Help)}
		}
	}
	return nil
}

// Load returns a job with saved settings.
func (p Planner) Load(saved map[string]string) (Job, error) {
	job := p.New()
	return job, job.Fields().Load(saved)
}

// Upgrade returns the settings of an older project or plan, with those that it lacks at the values then in effect.
func (p Planner) Upgrade(saved map[string]string) map[string]string {
	upgraded := map[string]string{}
	for _, field := range p.New().Fields() {
		if field.Former != "" {
			upgraded[field.Key] = field.Former
		}
	}
	maps.Copy(upgraded, saved)
	return upgraded
}

// Complete fills in what every report has, in r and its variants.
func (p Planner) Complete(r *report.Report, job Job, saved map[string]string, s *scene.Scene, took time.Duration) error {
	settings, err := json.Marshal(job.Fields())
	if err != nil {
		return err
	}
	var sources []string
	var warnings, columns []text.Message
	for _, input := range p.Inputs {
		for _, l := range s.With(input.Role) {
			sources, warnings = append(sources, l.Name), append(warnings, input.warningsOf(l)...)
			if taken := l.ColumnsTaken(input.SameHeight); l.Path != "" && !taken.IsZero() {
				columns = append(columns, text.New("Taken from %s: %s.", l.Name, taken))
			}
		}
	}
	var link map[string]string
	if linker, ok := job.(Linker); ok {
		link = linker.Link()
	}
	for _, plan := range append([]*report.Report{r}, r.Variants...) {
		plan.Planner, plan.Saved, plan.Settings, plan.Seconds = p.Name, saved, settings, took.Seconds()
		plan.Link, plan.Findings = link, slices.Concat(plan.Findings, columns)
		plan.Sources, plan.Warnings = append(plan.Sources, sources...), append(plan.Warnings, warnings...)
	}
	return nil
}
