package ui

import (
	"strings"
	"testing"

	"alcance/text"
)

func TestArgumentsThatOpenNoWindow(t *testing.T) {
	for _, c := range []struct {
		argument, stdout, stderr string
		status                   int
	}{
		{"--help", "Usage: alcance [FILE...]", "", 0},
		{"--version", "Alcance 0.", "", 0},
		{"--colour", "", "unknown flag: --colour", 2},
		{"--demo=moon", "", "--demo takes one of park", 2},
	} {
		var stdout, stderr strings.Builder
		asked, status := parseArguments([]string{c.argument}, &stdout, &stderr)
		said := strings.Contains(stdout.String(), c.stdout) && strings.Contains(stderr.String(), c.stderr)
		if asked != nil || status != c.status || !said {
			t.Errorf("%s: got %d, %q, %q", c.argument, status, &stdout, &stderr)
		}
	}
}

func TestAFaultOnTheWindowsThreadEndsInWords(t *testing.T) {
	if err := explainingFault(func() {}); err != nil {
		t.Error(err)
	}
	words := text.Portuguese.Explain(explainingFault(func() { panic("no such tab") }))
	if !strings.Contains(words, "precisa fechar") || !strings.Contains(words, "no such tab (alcance/ui.") {
		t.Errorf("it says %q", words)
	}
}
