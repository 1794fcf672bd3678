package simulate

import (
	"context"
	"math"
	"math/rand/v2"

	"alcance/engine/radio"
)

// A world is one run. Packets start in order of time, and each is judged against those still on the air at each gateway.
type world struct {
	*Network
	Rules
	count
	rng *rand.Rand

	sent, delivered []int32
	busyUntil       []float64     // for each sender
	onAir           [][]reception // for each gateway and channel
	freeAt          []float64     // for each gateway and demodulator
	// flying is a ring of the packets not yet counted, from oldest up to newest.
	flying         []packet
	oldest, newest int
	// harmless is the power under which a packet of each SF can neither be received nor harm one that is.
	harmless, grace [radio.SFs]float64
}

type count struct {
	packets, arrived, unheard, busy int
	energyMJ                        float64
}

type packet struct {
	end    float64
	sender int32
	// clean counts the gateways where it is audible and unharmed so far, and followed those of them that have a demodulator on it.
	clean, followed int16
	heard, counted  bool
}

type reception struct {
	end             float64
	packet          int
	powerDBm        float32
	sf              int8
	clean, followed bool
}

func newWorld(n *Network, rules Rules, seed, run uint64) *world {
	w := &world{
		Network: n, Rules: rules, rng: rand.New(rand.NewPCG(seed, run)),
		sent: make([]int32, len(n.Senders)), delivered: make([]int32, len(n.Senders)), busyUntil: make([]float64, len(n.Senders)),
		onAir: make([][]reception, n.Gateways*rules.Channels), freeAt: make([]float64, n.Gateways*rules.Demodulators), flying: make([]packet, 256),
	}
	for own := range radio.SFs {
		w.grace[own] = rules.GraceSymbols * radio.Modulation{SF: radio.MinSF + own, BandwidthKHz: 125}.SymbolS()
		w.harmless[own] = rules.SensitivityDBm[own]
		for victim := range radio.SFs {
			w.harmless[own] = min(w.harmless[own], rules.SensitivityDBm[victim]-rules.LeadDB[victim][own])
		}
	}
	return w
}

// run counts the packets that start within a duration, with the air already full before it and still full after.
// All senders together are one Poisson stream from which a sender that is still sending is passed over; since the
// exponential has no memory, that gives each an exponential gap after its packet, with no queue of events.
func (w *world) run(ctx context.Context, durationS float64) bool {
	longest := 0.0
	for i := range w.Senders {
		longest = max(longest, w.Senders[i].AirtimeS)
	}
	meanStep := w.GapS / float64(len(w.Senders))
	for now, step := 0.0, 0; now < durationS+3*longest && len(w.Senders) > 0; now, step = now+meanStep*w.rng.ExpFloat64(), step+1 {
		if step&0xFFFF == 0 && ctx.Err() != nil {
			return false
		}
		if sender := w.rng.IntN(len(w.Senders)); step > 0 && w.busyUntil[sender] <= now {
			w.land(now)
			w.send(sender, now, now >= 2*longest && now < durationS+2*longest)
			w.busyUntil[sender] = now + w.Senders[sender].AirtimeS
		}
	}
	w.land(math.Inf(1))
	return true
}

// land counts the oldest packets, as far as they have ended.
func (w *world) land(now float64) {
	for ; w.oldest < w.newest && w.flying[w.oldest&(len(w.flying)-1)].end <= now; w.oldest++ {
		p := &w.flying[w.oldest&(len(w.flying)-1)]
		if !p.counted {
			continue
		}
		w.packets++
		w.sent[p.sender]++
		switch {
		case p.followed > 0:
			w.arrived++
			w.delivered[p.sender]++
		case p.clean > 0:
			w.busy++
		case !p.heard:
			w.unheard++
		}
	}
}

func (w *world) send(sender int, now float64, counted bool) {
	if w.newest-w.oldest == len(w.flying) { // two copies side by side hold each packet at its place in the longer ring
		w.flying = append(w.flying, w.flying...)
	}
	s := &w.Senders[sender]
	p, sf, channel := &w.flying[w.newest&(len(w.flying)-1)], s.SF-radio.MinSF, w.rng.IntN(w.Channels)
	if *p = (packet{end: now + s.AirtimeS, sender: int32(sender), counted: counted}); counted {
		w.energyMJ += s.EnergyMJ
	}
	for _, a := range s.Arrivals {
		power := float64(a.PowerDBm)
		if w.ShadowingDB > 0 {
			power += w.ShadowingDB * w.rng.NormFloat64()
		}
		if power < w.harmless[sf] {
			continue
		}
		r := reception{end: p.end, packet: w.newest, powerDBm: float32(power), sf: int8(sf), clean: power >= w.SensitivityDBm[sf]}
		p.heard, r.followed = p.heard || r.clean, r.clean && w.follow(int(a.Gateway), now, p.end)
		w.meet(&w.onAir[int(a.Gateway)*w.Channels+channel], &r, now)
		if r.clean {
			if p.clean++; r.followed {
				p.followed++
			}
		}
	}
	w.newest++
}

// follow takes one of a gateway's demodulators until end, if one is free.
func (w *world) follow(gateway int, now, end float64) bool {
	free := w.freeAt[gateway*w.Demodulators:][:w.Demodulators]
	for k, at := range free {
		if at <= now {
			free[k] = end
			return true
		}
	}
	return w.Demodulators == 0
}

// meet judges a new reception against those on the air, both ways, and adds it to them.
func (w *world) meet(onAir *[]reception, r *reception, now float64) {
	list := *onAir
	for k := 0; k < len(list); k++ {
		other := &list[k]
		if other.end <= now {
			*other, list, k = list[len(list)-1], list[:len(list)-1], k-1
			continue
		}
		if other.end <= now+w.grace[r.sf] {
			continue
		}
		lead := float64(r.powerDBm - other.powerDBm)
		if lead < w.LeadDB[r.sf][other.sf] {
			r.clean = false
		}
		if other.clean && -lead < w.LeadDB[other.sf][r.sf] {
			p := &w.flying[other.packet&(len(w.flying)-1)]
			if other.clean, p.clean = false, p.clean-1; other.followed {
				p.followed--
			}
		}
	}
	list = append(list, *r)
	*onAir = list
}
