package cli

import (
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"alcance/app"
	"alcance/app/setting"
	"alcance/data/source"
	"alcance/text"
)

func demoCommand() *cobra.Command {
	var folder string
	size, density, seed := setting.Unset(), setting.Unset(), 1.0
	command := &cobra.Command{
		Short: "Write the files of a generated demo",
		Args:  cobra.MatchAll(cobra.ExactArgs(1), cobra.OnlyValidArgs),
		RunE: failing(func(command *cobra.Command, args []string) error {
			d := app.Demos()[slices.Index(command.ValidArgs, args[0])]
			d.Recipe = app.Recipe{
				Size:           int(setting.Or(size, float64(d.Size))),
				DensityPercent: setting.Or(density, d.DensityPercent),
				Seed:           uint64(seed),
			}
			paths, err := d.WriteFiles(folder)
			if err != nil {
				return err
			}
			printWritten(command.OutOrStdout(), paths)
			return nil
		}),
	}
	for _, d := range app.Demos() {
		command.ValidArgs = append(command.ValidArgs, d.Name)
	}
	command.Use = "demo " + strings.Join(command.ValidArgs, "|")
	command.Flags().StringVarP(&folder, "output", "o", "demo", "the `FOLDER` to write them in")
	addFlags(command, setting.Fields{
		{
			Key: "size", Help: text.New("how many points to make, in any demo but the park"),
			Value: setting.Number{To: &size, Min: 2, Max: source.FeatureLimit, Optional: true, Whole: true},
		},
		{
			Key: "density", Unit: "%", Help: text.New("the share of the field's grid that are sites"),
			Value: setting.Number{To: &density, Min: 1, Max: 100, Optional: true},
		},
		setting.Whole("seed", text.Message{}, "", text.New("another seed gives other points"), &seed, 0, 1<<53),
	})
	return command
}
