package text

import (
	"math"
	"regexp"
	"strconv"
	"strings"
)

var maybeThousands = regexp.MustCompile(`^[-+]?[1-9][0-9]{0,2},[0-9]{3}$`)

// ParseNumber reads a finite number written with a decimal point or a decimal comma. It refuses one such as 1,250,
// which is a thousand times more in English than in Portuguese.
func ParseNumber(s string) (float64, error) {
	s = strings.TrimSpace(s)
	if IsAmbiguous(s) {
		return 0, New("%q could mean two things: write %s or %s", s, strings.Replace(s, ",", "", 1), strings.Replace(s, ",", ".", 1))
	}
	return ParseDecimal(s)
}

// ParseDecimal reads a finite number in which a comma, like a point, is known to start the decimals.
func ParseDecimal(s string) (float64, error) {
	plain := strings.Replace(strings.Replace(strings.TrimSpace(s), ",", ".", 1), "−", "-", 1)
	value, err := strconv.ParseFloat(plain, 64)
	if err != nil || math.IsNaN(value) || math.IsInf(value, 0) || strings.ContainsAny(plain, "xX_") {
		return 0, New("%q is not a number", s)
	}
	return value, nil
}

// IsAmbiguous reports whether ParseNumber refuses s because its comma could separate thousands.
func IsAmbiguous(s string) bool { return maybeThousands.MatchString(s) }

// Number writes a value with as many decimals as it needs, up to six.
func Number(value float64) Message {
	_, decimals, _ := strings.Cut(strings.TrimRight(strconv.FormatFloat(value, 'f', 6, 64), "0"), ".")
	return Message{"%." + strconv.Itoa(len(decimals)) + "f", []any{value}}
}
