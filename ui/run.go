// Package ui is the window. It holds no planning and reads no file itself: it shows a workspace, and asks app to change it.
package ui

import (
	"errors"
	"fmt"
	"os"
	"runtime"
	"slices"
	"strings"

	"fyne.io/fyne/v2"
	fyneapp "fyne.io/fyne/v2/app"
	"github.com/spf13/pflag"

	"alcance/app"
	"alcance/packaging"
)

const appID = "org.alcance.Alcance"

// Run opens the window, and returns the program's exit status when it closes.
func Run(args []string) int {
	var demoNames []string
	for _, d := range app.Demos() {
		demoNames = append(demoNames, d.Name)
	}
	flags := pflag.NewFlagSet("alcance", pflag.ContinueOnError)
	demo := flags.String("demo", "", "open a generated demo and plan it: "+strings.Join(demoNames, ", "))
	version := flags.Bool("version", false, "print the version")
	flags.Usage = func() {
		fmt.Printf("Usage: alcance [FILE...]\nOpens the window, with these trails, DEMs and layers, or with a project.\n\n%s", flags.FlagUsages())
	}
	switch err := flags.Parse(args); {
	case errors.Is(err, pflag.ErrHelp):
		return 0
	case err != nil:
		fmt.Fprintf(os.Stderr, "alcance: %s\n", err)
		return 2
	case *demo != "" && !slices.Contains(demoNames, *demo):
		fmt.Fprintf(os.Stderr, "alcance: --demo takes one of %s\n", strings.Join(demoNames, ", "))
		return 2
	case *version:
		fmt.Println("Alcance", app.Version)
		return 0
	case runtime.GOOS == "linux" && os.Getenv("DISPLAY") == "":
		fmt.Fprintln(os.Stderr, "alcance: there is no display to open a window on; alcance-cli plans without one")
		return 1
	}

	// A plain go build does not embed FyneApp.toml.
	fyneapp.SetMetadata(fyne.AppMetadata{
		ID: appID, Name: "Alcance", Version: app.Version, Icon: fyne.NewStaticResource("alcance.png", packaging.Icon),
		Migrations: map[string]bool{"fyneDo": true},
	})
	a := fyneapp.NewWithID(appID)
	w := newWindow(a)
	a.Lifecycle().SetOnStarted(func() {
		w.start()
		switch {
		case *demo != "":
			w.openDemo(app.Demos()[slices.Index(demoNames, *demo)])
		case flags.NArg() > 0:
			w.open(flags.Args())
		default:
			w.offerRecovery()
		}
	})
	w.ShowAndRun()
	w.finish()
	return 0
}
