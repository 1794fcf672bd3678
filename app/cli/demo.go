package cli

import (
	"fmt"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"alcance/app"
)

func demoCommand() *cobra.Command {
	var folder string
	command := &cobra.Command{
		Short: "Write the files of a generated demo",
		Args:  cobra.MatchAll(cobra.ExactArgs(1), cobra.OnlyValidArgs),
		RunE: failing(func(command *cobra.Command, args []string) error {
			paths, err := app.Demos()[slices.Index(command.ValidArgs, args[0])].WriteFiles(folder)
			if err != nil {
				return err
			}
			for _, path := range paths {
				fmt.Fprintf(command.OutOrStdout(), "Wrote %s\n", path)
			}
			return nil
		}),
	}
	for _, d := range app.Demos() {
		command.ValidArgs = append(command.ValidArgs, d.Name)
	}
	command.Use = "demo " + strings.Join(command.ValidArgs, "|")
	command.Flags().StringVarP(&folder, "output", "o", "demo", "the `FOLDER` to write them in")
	return command
}
