// Package cli is the command line. It must not import Fyne, which would need a display's libraries.
package cli

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"runtime"
	"syscall"

	"github.com/spf13/cobra"

	"alcance/app"
	"alcance/app/linkplan"
	"alcance/app/setting"
	"alcance/engine"
	"alcance/internal/guard"
	"alcance/text"
)

// Exit statuses.
const (
	exitDone    = 0
	exitFailure = 1
	exitUsage   = 2
	exitNoPlan  = 3
)

// A failure is an error met while doing what was correctly asked. Any other error is wrong usage.
type failure struct{ error }

func (f failure) Unwrap() error { return f.error }

var errStopped = errors.New("stopped before there was a plan")

// Run runs the command line and returns its exit status. Ending ctx stops a search, which keeps its best plan.
func Run(ctx context.Context, args []string, stdout, stderr io.Writer) int {
	return execute(ctx, Root(), args, stdout, stderr)
}

func execute(ctx context.Context, root *cobra.Command, args []string, stdout, stderr io.Writer) int {
	root.SetArgs(append([]string{}, args...))
	root.SetOut(stdout)
	root.SetErr(stderr)
	var command *cobra.Command
	var err error
	panicked := guard.Call(func() error {
		command, err = root.ExecuteContextC(ctx)
		return nil
	})
	switch {
	case panicked != nil:
		err = failure{panicked}
	case err == nil, isClosedPipe(err): // a reader such as head has had enough
		return exitDone
	case errors.Is(err, context.Canceled):
		err = failure{errStopped}
	}
	fmt.Fprintf(stderr, "alcance-cli: %s\n", err)
	if fault, ok := errors.AsType[*guard.Panic](err); ok {
		fmt.Fprintf(stderr, "It arose in %s.\n", fault.Place)
	}
	switch {
	case errors.As(err, &engine.NoPlanError{}):
		return exitNoPlan
	case errors.As(err, &failure{}) && !errors.As(err, &setting.Error{}), errors.As(err, &setting.FileError{}):
		return exitFailure
	}
	fmt.Fprintf(stderr, "See '%s --help'.\n", command.CommandPath())
	return exitUsage
}

func isClosedPipe(err error) bool {
	const brokenPipe, noData = syscall.Errno(109), syscall.Errno(232) // as Windows numbers them
	onWindows := runtime.GOOS == "windows"
	return errors.Is(err, syscall.EPIPE) || onWindows && (errors.Is(err, brokenPipe) || errors.Is(err, noData))
}

// Root returns the tree of commands.
func Root() *cobra.Command {
	root := &cobra.Command{
		Use: "alcance-cli", Short: "Plan low-power radio networks", Version: app.Version,
		Long: "Alcance plans low-power radio networks.\n\n" +
			"Exit status: 0 done, 1 bad input or a failure, 2 wrong usage, 3 no plan can exist.",
		SilenceErrors: true, SilenceUsage: true,
		RunE: func(command *cobra.Command, _ []string) error {
			printUsage(command.ErrOrStderr(), command)
			return errors.New("a command is needed")
		},
	}
	root.SetHelpFunc(printHelp)
	root.SetVersionTemplate("Alcance {{.Version}}\n")
	for _, p := range append(app.Planners(), linkplan.Planner()) {
		root.AddCommand(planCommand(p))
	}
	root.AddCommand(infoCommand(), exportCommand(), demoCommand(), studyCommand())
	return root
}

// failing marks the errors of run as failures.
func failing(run func(*cobra.Command, []string) error) func(*cobra.Command, []string) error {
	return func(command *cobra.Command, args []string) error {
		if err := run(command, args); err != nil {
			return failure{err}
		}
		return nil
	}
}

func jsonField(to *bool) setting.Field {
	return setting.Field{Key: "json", Help: text.New("print JSON"), Value: setting.Switch{To: to}}
}

func printJSON[T any](w io.Writer, value T) error {
	encoder := json.NewEncoder(w)
	encoder.SetIndent("", "  ")
	encoder.SetEscapeHTML(false)
	return encoder.Encode(value)
}
