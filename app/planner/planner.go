// Package planner is the shape in which both programs see a planner: inputs, settings, and a run that gives a report.
package planner

import (
	"context"
	"encoding/json"
	"errors"
	"time"

	"alcance/app/scene"
	"alcance/app/setting"
	"alcance/data/report"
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
}

// Progress is the news of a run.
type Progress = engine.Progress[report.Report]

// A Job is a planner with its settings.
type Job interface {
	Fields() setting.Fields
	// Check returns a setting.Error for settings that cannot go together, or with the roles that have layers.
	Check(has func(scene.Role) bool) error
	// Run returns the plan's own part of the report. It may settle settings that were left blank.
	Run(ctx context.Context, s *scene.Scene, progress func(Progress)) (*report.Report, error)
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

// Run plans a scene with saved settings. If ctx ends once there is a plan, that is returned. progress may be nil.
func (p Planner) Run(ctx context.Context, saved map[string]string, s *scene.Scene, progress func(Progress)) (*report.Report, error) {
	start := time.Now()
	has := func(role scene.Role) bool { return len(s.With(role)) > 0 }
	job, err := p.Load(saved)
	if err == nil {
		err = errors.Join(p.Missing(has), job.Check(has))
	}
	if err != nil {
		return nil, err
	}
	saved = job.Fields().Save()
	r, err := job.Run(ctx, s, func(news Progress) {
		if progress != nil {
			progress(news)
		}
	})
	if err != nil {
		return nil, err
	}
	return r, p.Complete(r, job, saved, s, time.Since(start))
}

// Complete fills in what every report has, in r and its variants.
func (p Planner) Complete(r *report.Report, job Job, saved map[string]string, s *scene.Scene, took time.Duration) error {
	settings, err := json.Marshal(job.Fields())
	if err != nil {
		return err
	}
	var sources []string
	var warnings []text.Message
	for _, input := range p.Inputs {
		for _, l := range s.With(input.Role) {
			sources, warnings = append(sources, l.Name), append(warnings, l.Warnings...)
		}
	}
	for _, plan := range append([]*report.Report{r}, r.Variants...) {
		plan.Planner, plan.Saved, plan.Settings, plan.Seconds = p.Name, saved, settings, took.Seconds()
		plan.Sources, plan.Warnings = append(plan.Sources, sources...), append(plan.Warnings, warnings...)
	}
	return nil
}
