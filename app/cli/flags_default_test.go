package cli

import (
	"strings"
	"testing"
)

func TestABlankFlagSaysWhatItComesTo(t *testing.T) {
	for path, want := range map[string]string{
		"meters margin": "10", "totems margin": "20", "sensors frequency": "2400", "link exponent": "2.08",
		"calibrate frequency": "as surveyed", "totems range": "the radio's",
	} {
		name, flag, _ := strings.Cut(path, " ")
		command, _, err := Root().Find([]string{name})
		if err != nil {
			t.Fatal(err)
		}
		if usage := command.Flag(flag).Usage; !strings.HasSuffix(usage, "(default: "+want+")") {
			t.Errorf("%s: got %q, want %s", path, usage, want)
		}
	}
}
