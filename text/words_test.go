package text

import (
	"encoding/json"
	"errors"
	"io"
	"math"
	"strings"
	"testing"
)

type refusal struct{}

func (refusal) Error() string    { return "refused" }
func (refusal) Message() Message { return New("a number is needed") }

func TestWording(t *testing.T) {
	three := []Message{Number(1.25), Number(3), Length(999.6)}
	for _, c := range [][2]string{
		{List(three, 3).String(), "1.25, 3, 1.0 km"},
		{List(three, 1).Error(), "1.25 and 2 more"},
		{Length(12.4).String(), "12 m"},
		{Fold("Elevação (m) nº 2"), "elevacaomn2"},
		{Sentence("é cedo"), "É cedo."},
		{Sentence("trail.gpx: is it empty?"), "trail.gpx: is it empty?"},
		{Portuguese.Sayf("%.1f: %s", 1234.5, io.EOF), "1.234,5: EOF"},
		{English.Explain(refusal{}), "a number is needed"},
	} {
		if c[0] != c[1] {
			t.Errorf("got %q, want %q", c[0], c[1])
		}
	}
	if names := []string{"ID", "Altura (m)"}; FindFolded(names, "height", "altura_m") != 1 || FindFolded(names, "x") != -1 {
		t.Error("a column should be found however it is typed, and only then")
	}
	if !errors.Is(New("%s: %s", "a.csv", New("%s", io.EOF)), io.EOF) || !List(nil, 3).IsZero() {
		t.Error("a message should wrap its causes, and an empty list say nothing")
	}
}

func TestTheFirstLocaleVariableDecides(t *testing.T) {
	for _, name := range []string{"LANGUAGE", "LC_ALL", "LC_MESSAGES", "LANG"} {
		t.Setenv(name, "")
	}
	none := EnvironmentLanguage()
	t.Setenv("LANG", "pt_BR.UTF-8")
	brazil := EnvironmentLanguage()
	t.Setenv("LC_ALL", "C")
	if none != English || brazil != Portuguese || EnvironmentLanguage() != English {
		t.Errorf("got %s, %s and %s", none, brazil, EnvironmentLanguage())
	}
}

func TestColumnsOfNumbers(t *testing.T) {
	for _, c := range []struct {
		column, ambiguous string
		first             float64
	}{
		{"1.250;3,5", "", 1250}, {"1,250;3.5", "", 1250}, {"1.250;7", "1.250", 1.25}, {"1.250.000", "", 1250000},
		{"−1.250,5", "", -1250.5}, {"1\u00a0250,5", "", 1250.5}, {"1'250.5", "", 1250.5},
		{" 1 250,5 ;2.5", "", 1250.5},
	} {
		values := strings.Split(c.column, ";")
		mark, ambiguous := DecimalMark(values)
		if got, err := ParseMarked(values[0], mark); got != c.first || ambiguous != c.ambiguous || err != nil {
			t.Errorf("%q: got %v, %q, %v", c.column, got, ambiguous, err)
		}
	}
	// After spaces between thousands, either mark starts the decimals.
	if got, err := ParseMarked(" 1 250,5 ", '.'); got != 1250.5 || err != nil {
		t.Errorf("got %v, %v", got, err)
	}
}

func TestAMessageWithNoFiniteValueCanBeSaved(t *testing.T) {
	data, err := json.Marshal(New("%v dB in %s", math.Inf(1), "a.csv"))
	var m Message
	if err != nil || json.Unmarshal(data, &m) != nil || m.String() != "+Inf dB in a.csv" {
		t.Errorf("%s comes back as %q, %v", data, m, err)
	}
	if json.Unmarshal([]byte(`{"format":7}`), &m) == nil {
		t.Error("a number was taken for a format")
	}
}

func TestPlainTextFoldsAsAnyOther(t *testing.T) {
	for r := range rune(256) {
		for _, name := range []string{string(r), "Ab_" + string(r) + " 9", strings.Repeat(string(r), 100)} {
			if got, want := Fold(name), foldUnicode(name); got != want {
				t.Errorf("%q folds to %q, want %q", name, got, want)
			}
		}
	}
}
