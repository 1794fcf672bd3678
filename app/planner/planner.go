// Package planner is the shape in which both programs see a planner: inputs, settings, and a run that gives a report.
package planner

import (
	"cmp"
	"context"
	"encoding/json"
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
	// Tool, if set, labels a tool with which the window draws such features by hand.
	Tool text.Message
}

// Progress is the news of a run.
type Progress = engine.Progress[report.Report]

// Relay passes an engine's news on, with its best plan made into a report.
func Relay[Result any](progress func(Progress), describe func(*Result) *report.Report) func(engine.Progress[Result]) {
	return func(news engine.Progress[Result]) {
		out := Progress{Stage: news.Stage, Done: news.Done}
		if news.Best != nil {
			out.Best = describe(news.Best)
		}
		progress(out)
	}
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

// Recheck returns an edited plan brought up to date, or nil if this planner's plans cannot be.
func (p Planner) Recheck(ctx context.Context, s *scene.Scene, edited *report.Report) (*report.Report, error) {
	start := time.Now()
	job, err := p.Load(edited.Saved)
	rechecker, ok := job.(Rechecker)
	if err != nil || !ok {
		return nil, err
	}
	if err := p.Missing(s.Has); err != nil {
		return nil, err
	}
	r, err := rechecker.Recheck(ctx, s, edited)
	if err != nil {
		return nil, err
	}
	r.Name = edited.Name
	return r, p.Complete(r, job, edited.Saved, s, time.Since(start))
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

// Run plans a scene with saved settings. If ctx ends once there is a plan, that is returned. progress may be nil.
func (p Planner) Run(ctx context.Context, saved map[string]string, s *scene.Scene, progress func(Progress)) (*report.Report, error) {
	start := time.Now()
	job, err := p.Load(saved)
	if err == nil {
		err = cmp.Or(p.Missing(s.Has), job.Check(s.Has))
	}
	if err != nil {
		return nil, err
	}
	saved = job.Fields().Save()
	r, err := job.Run(ctx, s, func(news Progress) {
		if news.Best != nil && p.Complete(news.Best, job, saved, s, time.Since(start)) != nil {
			news.Best = nil
		}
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
	var link map[string]string
	if linker, ok := job.(Linker); ok {
		link = linker.Link()
	}
	for _, plan := range append([]*report.Report{r}, r.Variants...) {
		plan.Planner, plan.Saved, plan.Settings, plan.Seconds = p.Name, saved, settings, took.Seconds()
		plan.Link = link
		plan.Sources, plan.Warnings = append(plan.Sources, sources...), append(plan.Warnings, warnings...)
	}
	return nil
}
