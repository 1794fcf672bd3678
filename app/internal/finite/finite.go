// Package finite keeps out of summaries the numbers that JSON cannot hold.
package finite

import "math"

// OrNil returns a pointer to a number, or nil for one that is NaN or infinite.
func OrNil(value float64) *float64 {
	if math.IsNaN(value) || math.IsInf(value, 0) {
		return nil
	}
	return &value
}
