// Package erlang is Erlang's loss system: calls arrive at random, and one that finds no server free is dropped.
package erlang

// B returns the share of calls that find all the servers busy, under an offered load. With 0 servers there is no limit.
func B(servers int, erlangs float64) float64 {
	if servers == 0 {
		return 0
	}
	blocking := 1.0
	for k := 1; k <= servers; k++ {
		blocking = erlangs * blocking / (float64(k) + erlangs*blocking)
	}
	return blocking
}
