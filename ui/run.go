// Package ui is the window. It holds no planning and reads no file itself: it shows a workspace, and asks app to
// change it.
package ui

import (
	"errors"
	"fmt"
	"io"
	"os"
	"slices"
	"strings"

	"fyne.io/fyne/v2"
	fyneapp "fyne.io/fyne/v2/app"
	"github.com/spf13/pflag"

	"alcance/app"
	"alcance/app/workspace"
	"alcance/internal/guard"
	"alcance/packaging"
	"alcance/text"
	"alcance/ui/internal/system"
)

const appID = "org.alcance.Alcance"

// A launch is what the command line asks the window to open.
type launch struct {
	demo  *app.Demo
	files []string
}

// The exit statuses.
const (
	exitOK = iota
	exitFailure
	exitUsage
)

// Run opens the window, and returns the program's exit status when it closes.
func Run(args []string) int {
	var answer, complaint strings.Builder
	asked, status := parseArguments(args, &answer, &complaint)
	system.Print(os.Stdout, answer.String())
	system.Print(os.Stderr, complaint.String())
	if asked == nil {
		return status
	}
	preferences, unread := workspace.LoadPreferences()
	err := checkScreen()
	if err == nil {
		err = showWindow(*asked, preferences, unread)
	}
	if err != nil {
		system.Alert(os.Stderr, languageOf(preferences).Explain(err))
		return exitFailure
	}
	return exitOK
}

// showWindow returns when the window has closed. unread is the error of loading the preferences, or nil.
func showWindow(asked launch, preferences *workspace.Preferences, unread error) error {
	crash := system.RecordCrashes(workspace.Folder())
	// A plain go build does not embed FyneApp.toml.
	fyneapp.SetMetadata(fyne.AppMetadata{
		ID: appID, Name: "Alcance", Version: app.Version, Icon: fyne.NewStaticResource("alcance.png", packaging.Icon),
		Migrations: map[string]bool{"fyneDo": true},
	})
	return explainingFault(func() {
		a := fyneapp.NewWithID(appID)
		w := newWindow(a, preferences)
		a.Lifecycle().SetOnStarted(func() {
			w.start()
			w.launch(asked)
			if unread != nil {
				w.showError(unread)
			}
			if crash != "" {
				w.showError(text.New("a fault closed Alcance the last time. To report it, send this file: %s", crash))
			}
		})
		defer w.finish() // even a panic on the window's thread leaves the work to be recovered
		w.ShowAndRun()
	})
}

// explainingFault turns a panic on the window's thread, which ends the program, into its last words.
func explainingFault(run func()) error {
	err := guard.Call(func() error {
		run()
		return nil
	})
	if fault, ok := errors.AsType[*guard.Panic](err); ok {
		return text.New("%s\n\n%s (%s)",
			text.New("Alcance met a fault of its own and must close. Start it again to recover any unsaved work."),
			fault.Cause, fault.Place)
	}
	return nil
}

// parseArguments returns what to open or, if no window is wanted, nil and the exit status.
func parseArguments(args []string, stdout, stderr io.Writer) (*launch, int) {
	demos := app.Demos()
	var demoNames []string
	for _, d := range demos {
		demoNames = append(demoNames, d.Name)
	}
	flags := pflag.NewFlagSet("alcance", pflag.ContinueOnError)
	demo := flags.String("demo", "", "open a generated demo and plan it: "+strings.Join(demoNames, ", "))
	version := flags.Bool("version", false, "print the version")
	flags.Usage = func() {
		fmt.Fprintln(stdout, "Usage: alcance [FILE...]")
		fmt.Fprintln(stdout, "Opens the window, with these trails, DEMs and layers, or with a project.")
		fmt.Fprint(stdout, "\n", flags.FlagUsages())
	}
	switch err := flags.Parse(args); {
	case errors.Is(err, pflag.ErrHelp):
		return nil, exitOK
	case err != nil:
		fmt.Fprintf(stderr, "alcance: %s\n", err)
		return nil, exitUsage
	case *demo != "" && !slices.Contains(demoNames, *demo):
		fmt.Fprintf(stderr, "alcance: --demo takes one of %s\n", strings.Join(demoNames, ", "))
		return nil, exitUsage
	case *version:
		fmt.Fprintln(stdout, "Alcance", app.Version)
		return nil, exitOK
	case *demo != "":
		return &launch{demo: &demos[slices.Index(demoNames, *demo)]}, exitOK
	}
	return &launch{files: flags.Args()}, exitOK
}

// launch starts opening what was asked for and, in front of that, offers any work that can be recovered.
func (w *window) launch(asked launch) {
	if asked.demo != nil {
		w.openDemo(*asked.demo)
	} else {
		w.open(asked.files)
	}
	w.offerRecovery(asked.files...)
}
