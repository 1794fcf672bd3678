package cli

import (
	"cmp"
	"encoding/json"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"text/tabwriter"

	"github.com/spf13/cobra"

	"alcance/app"
	"alcance/app/planner"
	"alcance/app/scene"
	"alcance/app/setting"
	"alcance/data/export"
	"alcance/data/report"
	"alcance/text"
)

// planFlags are the flags of a planner's command.
type planFlags struct {
	planner   planner.Planner
	job       planner.Job
	files     map[scene.Role]*[]string
	elevation elevationFlags
	outputs   []string
	reading   scene.Reading
	language  string
	asJSON    bool
	quiet     bool
}

func planCommand(p planner.Planner) *cobra.Command {
	f := &planFlags{planner: p, language: "en", job: p.New(), files: map[scene.Role]*[]string{}}
	command := &cobra.Command{
		Use: p.Name, Short: p.About.String(), Args: cobra.NoArgs,
		PreRunE: func(*cobra.Command, []string) error { return f.checkUsage() },
		RunE:    failing(f.run),
	}
	var fields setting.Fields
	for _, input := range p.Inputs {
		f.files[input.Role] = new([]string)
		fields = append(fields, setting.Field{Key: input.Flag, Help: input.Help, Value: setting.List{To: f.files[input.Role], Form: "FILE"}})
		if input.Required {
			command.Use += " --" + input.Flag + " FILE"
		}
	}
	addFlags(command, slices.Concat(fields, f.elevation.fields(), f.job.Fields(), f.reading.Fields(), setting.Fields{jsonField(&f.asJSON), {
		Key: "language", Help: text.New("of the PDF report and the other exports that people read"),
		Value: setting.Choice[string]{To: &f.language, Options: []setting.Option{{Key: "en"}, {Key: "pt"}, {Key: "pt-BR"}}},
	}}))
	command.Flags().StringArrayVarP(&f.outputs, "output", "o", nil,
		"write the plan to this `FILE`, whose ending chooses the format: "+strings.Join(export.Extensions(), " ")+" (repeatable)")
	command.Flags().BoolVarP(&f.quiet, "quiet", "q", false, "print no progress")
	return command
}

func (f *planFlags) has(role scene.Role) bool { return f.files[role] != nil && len(*f.files[role]) > 0 }

func (f *planFlags) checkUsage() error {
	if err := f.planner.Missing(f.has); err != nil {
		return err
	}
	for _, path := range f.outputs {
		if err := export.Check(path); err != nil {
			return err
		}
	}
	return cmp.Or(f.elevation.check(), f.job.Check(f.has))
}

// checkOutputs refuses, before any time is spent, outputs that cannot or must not be written.
func checkOutputs(outputs, inputs []string) error {
	for _, path := range outputs {
		if err := app.CheckOutput(path, inputs); err != nil {
			return err
		}
		if info, err := os.Stat(filepath.Dir(path)); err != nil || !info.IsDir() {
			return text.New("%s: cannot be written: %s", path, text.New("its folder does not exist"))
		}
	}
	return nil
}

func (f *planFlags) run(command *cobra.Command, _ []string) error {
	inputs := slices.Clone(f.elevation.files)
	for _, field := range f.job.Fields() {
		if flag, ok := command.Flag(field.Key).Value.(*flagValue); ok && field.Value.Type() == "FILE" {
			inputs = append(inputs, flag.typed)
		}
	}
	for _, paths := range f.files {
		inputs = append(inputs, *paths...)
	}
	if err := checkOutputs(f.outputs, inputs); err != nil {
		return err
	}
	s := &scene.Scene{DEMOptions: f.reading.Options()}
	for _, input := range f.planner.Inputs {
		for _, path := range *f.files[input.Role] {
			layers, err := f.reading.Load(command.Context(), path, input.Role)
			if err != nil {
				return err
			}
			// What comes with a file gives way to a file given for that role.
			s.Layers = append(append(s.Layers, layers[0]), slices.DeleteFunc(layers[1:], func(l scene.Layer) bool { return f.has(l.Role) })...)
		}
	}
	if err := f.elevation.fetch(command, s); err != nil {
		return err
	}
	var progress func(planner.Progress)
	if !f.quiet {
		progress = newProgressPrinter(command.ErrOrStderr()).print
	}
	r, err := f.planner.Run(command.Context(), f.job.Fields().Save(), s, progress)
	if err != nil {
		return err
	}
	printWarnings(command, r.Warnings)
	said := command.OutOrStdout()
	if f.asJSON {
		summary, err := export.Summary(r)
		if err := cmp.Or(err, printJSON(said, json.RawMessage(summary))); err != nil {
			return err
		}
		said = command.ErrOrStderr()
	} else {
		printReport(said, r)
	}
	var failed error
	for _, path := range f.outputs { // one that fails does not cost the others
		if err := app.Export(path, r, s, text.LanguageOf(f.language)); err == nil {
			fmt.Fprintf(said, "Wrote %s\n", path)
		} else if failed == nil {
			failed = err
		}
	}
	return failed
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
