// Command alcance is the desktop program. Given files or a project, it opens them.
package main

import (
	"os"

	"alcance/ui"
)

func main() { os.Exit(ui.Run(os.Args[1:])) }
