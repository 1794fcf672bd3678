package cli

import (
	"cmp"
	"fmt"
	"io"
	"strings"

	"github.com/spf13/cobra"

	"alcance/app"
	"alcance/app/scene"
	"alcance/app/setting"
	"alcance/app/workspace"
	"alcance/data/export"
	"alcance/data/report"
	"alcance/data/safefile"
	"alcance/internal/guard"
	"alcance/text"
)

// outputFlags say which files a plan is written to, and in what language.
type outputFlags struct {
	paths    []string
	language string
	// warnings are of what was written.
	warnings []text.Message
}

func (o *outputFlags) addTo(command *cobra.Command) {
	o.language = "en"
	addFlags(command, setting.Fields{{
		Key: "language", Help: text.New("of the PDF report and the other exports that people read"),
		Value: setting.Choice[string]{To: &o.language, Options: []setting.Option{{Key: "en"}, {Key: "pt"}, {Key: "pt-BR"}}},
	}})
	command.Flags().StringArrayVarP(&o.paths, "output", "o", nil,
		"write the plan to this `FILE`, whose ending chooses the format: "+strings.Join(export.Extensions(), " ")+" (repeatable)")
}

// checkFormats refuses a name whose ending chooses no format.
func (o *outputFlags) checkFormats() error {
	for _, path := range o.paths {
		if err := export.Check(path); err != nil {
			return err
		}
	}
	return nil
}

// checkPlaces refuses, before any time is spent, files that cannot or must not be written.
func (o *outputFlags) checkPlaces(inputs []string) error {
	for _, path := range o.paths {
		if err := app.CheckOutput(path, inputs); err != nil {
			return err
		}
		if err := safefile.Check(path); err != nil {
			return err
		}
	}
	return nil
}

// write exports a plan, and returns the files written and the first error: one that fails does not cost the others.
// It comes before any printing, which can block or fail.
func (o *outputFlags) write(r *report.Report, s *scene.Scene) (written []string, first error) {
	for _, path := range o.paths {
		err := guard.Call(func() error { return o.export(path, r, s) })
		if err == nil {
			written = append(written, path)
		}
		first = cmp.Or(first, err)
	}
	return written, first
}

// export writes one file, with any map over the base map that was last chosen in the window.
func (o *outputFlags) export(path string, r *report.Report, s *scene.Scene) error {
	var base app.BaseMap
	if export.HasMap(path) {
		preferences, err := workspace.LoadPreferences()
		if err != nil {
			o.warnings = append(o.warnings, text.New("%s", err))
		}
		base = app.BaseMap{Choice: preferences.BaseMap, Credit: preferences.TileCredit}
	}
	warnings, err := app.ExportOver(base, path, r, s, text.LanguageOf(o.language))
	o.warnings = append(o.warnings, warnings...)
	return err
}

func printWritten(out io.Writer, paths []string) {
	for _, path := range paths {
		fmt.Fprintf(out, "Wrote %s\n", path)
	}
}
