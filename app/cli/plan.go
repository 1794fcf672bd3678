package cli

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
	"text/tabwriter"
	"time"

	"github.com/spf13/cobra"

	"alcance/app/planner"
	"alcance/app/scene"
	"alcance/app/setting"
	"alcance/data/export"
	"alcance/data/report"
	"alcance/internal/await"
	"alcance/text"
)

// planFlags are the flags of a planner's command.
type planFlags struct {
	planner   planner.Planner
	job       planner.Job
	files     map[scene.Role]*[]string
	elevation elevationFlags
	outputs   outputFlags
	reading   scene.Reading
	asJSON    bool
	quiet     bool
}

func planCommand(p planner.Planner) *cobra.Command {
	f := &planFlags{planner: p, job: p.New(), files: map[scene.Role]*[]string{}}
	command := &cobra.Command{
		Use: p.Name, Short: p.About.String(), Args: cobra.NoArgs,
		PreRunE: func(*cobra.Command, []string) error { return f.checkUsage() },
		RunE:    failing(f.run),
	}
	var fields setting.Fields
	for _, input := range p.Inputs {
		f.files[input.Role] = new([]string)
		files := setting.List{To: f.files[input.Role], Form: "FILE"}
		fields = append(fields, setting.Field{Key: input.Flag, Help: input.Help, Value: files})
		if input.Required {
			command.Use += " --" + input.Flag + " FILE"
		}
	}
	addFlags(command, slices.Concat(fields, f.elevation.fields(), f.job.Fields(), f.reading.Fields()))
	addFlags(command, setting.Fields{jsonField(&f.asJSON)})
	f.outputs.addTo(command)
	command.Flags().BoolVarP(&f.quiet, "quiet", "q", false, "print no progress")
	return command
}

func (f *planFlags) has(role scene.Role) bool { return f.files[role] != nil && len(*f.files[role]) > 0 }

func (f *planFlags) checkUsage() error {
	if err := f.planner.Missing(f.has); err != nil {
		return err
	}
	return cmp.Or(f.outputs.checkFormats(), f.elevation.check(), f.job.Check(f.has))
}

// inputs returns every file that the command was given to read.
func (f *planFlags) inputs(command *cobra.Command) []string {
	inputs := slices.Clone(f.elevation.files)
	for _, field := range f.job.Fields() {
		if flag, ok := command.Flag(field.Key).Value.(*flagValue); ok && field.Value.Type() == "FILE" {
			inputs = append(inputs, flag.typed)
		}
	}
	for _, paths := range f.files {
		inputs = append(inputs, *paths...)
	}
	return inputs
}

// A limited job searches for as long as it is let.
type limited interface {
	HasOwnLimit() bool
	TimeLimit() time.Duration
}

// limit returns ctx with the time limit that the user gave, if any, so that reading the files counts against it.
func (f *planFlags) limit(ctx context.Context) (context.Context, context.CancelFunc) {
	if job, ok := f.job.(limited); ok && job.HasOwnLimit() {
		return context.WithTimeout(ctx, job.TimeLimit())
	}
	return context.WithCancel(ctx)
}

func (f *planFlags) run(command *cobra.Command, _ []string) error {
	ctx, cancel := f.limit(command.Context())
	defer cancel()
	if err := f.outputs.checkPlaces(f.inputs(command)); err != nil {
		return err
	}
	s, err := await.Call(ctx, func() (*scene.Scene, error) { return f.readLayers(ctx) })
	if err == nil {
		_, searches := f.job.(limited)
		err = f.elevation.fetch(ctx, command.ErrOrStderr(), s, searches && len(s.Layers) > 0)
	}
	switch {
	case errors.Is(ctx.Err(), context.DeadlineExceeded):
		return fmt.Errorf("%w: the time limit ran out", errStopped)
	case ctx.Err() != nil:
		return errStopped
	case err != nil:
		return err
	}
	var progress func(planner.Progress)
	if !f.quiet {
		progress = newProgressPrinter(command.ErrOrStderr()).print
	}
	r, err := f.planner.Run(ctx, f.job.Fields().Save(), s, progress)
	if err != nil {
		return err
	}
	printCredits(command.ErrOrStderr(), s)
	written, writeErr := f.outputs.write(r, s)
	return cmp.Or(writeErr, f.print(command, r, written))
}

func (f *planFlags) readLayers(ctx context.Context) (*scene.Scene, error) {
	s := &scene.Scene{DEMOptions: f.reading.Options()}
	for _, input := range f.planner.Inputs {
		reading := f.reading
		reading.KeepRows = input.ListsAllRows
		for _, path := range *f.files[input.Role] {
			layers, err := reading.Load(ctx, path, input.Role)
			if err != nil {
				return nil, err
			}
			// What comes with a file gives way to a file given for that role.
			extras := slices.DeleteFunc(layers[1:], func(l scene.Layer) bool { return f.has(l.Role) })
			s.Layers = slices.Concat(s.Layers, layers[:1], extras)
		}
	}
	return s, nil
}

// print tells of a plan and of the files that hold it.
func (f *planFlags) print(command *cobra.Command, r *report.Report, written []string) error {
	printWarnings(command, r.Warnings)
	printWarnings(command, f.outputs.warnings)
	if !f.asJSON {
		printReport(command.OutOrStdout(), r)
		printWritten(command.OutOrStdout(), written)
		return nil
	}
	defer printWritten(command.ErrOrStderr(), written)
	summary, err := export.Summary(r)
	if err != nil {
		return err
	}
	return printJSON(command.OutOrStdout(), json.RawMessage(summary))
}

func printReport(out io.Writer, r *report.Report) {
	fmt.Fprintf(out, "%s (%s%.1f s)\n", r.Headline, strings.TrimPrefix(r.Status+", ", report.Computed+", "), r.Seconds)
	for _, finding := range r.Findings {
		fmt.Fprintf(out, "  %s\n", finding)
	}
	for _, chart := range r.Charts {
		printTable(out, chart.Table)
	}
}

func printTable(out io.Writer, rows [][]text.Message) {
	columns := tabwriter.NewWriter(out, 0, 0, 2, ' ', 0)
	for _, row := range rows {
		for _, cell := range row {
			fmt.Fprintf(columns, "\t%s", cell)
		}
		fmt.Fprintln(columns)
	}
	_ = columns.Flush() // like every other line printed
}

func printWarnings(command *cobra.Command, warnings []text.Message) {
	for _, warning := range warnings {
		fmt.Fprintf(command.ErrOrStderr(), "warning: %s\n", warning)
	}
}
