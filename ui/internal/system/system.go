// Package system reaches the user where the window cannot: before it opens, and after a fault has closed it. On Windows
// the program has no console of its own, so what it writes to its standard streams is usually lost.
package system

import "io"

// Print writes words to a standard stream. If that leads nowhere, they go to the console that the program was started
// from, or else into a message box.
func Print(stream io.Writer, words string) {
	if words == "" {
		return
	}
	_, err := io.WriteString(stream, words)
	if err != nil {
		err = printToParentConsole(words)
	}
	if err != nil {
		messageBox(words, false)
	}
}

// Alert tells of an error that ends the program: on a stream and, on Windows, in a message box, for which it waits.
func Alert(stream io.Writer, words string) {
	_, _ = io.WriteString(stream, "alcance: "+words+"\n") // there may be no stream
	messageBox(words, true)
}
