package meterplan

import (
	"alcance/app/planner"
	"alcance/app/scene"
	"alcance/engine/radio"
	"alcance/internal/eui"
	"alcance/text"
)

// devices is what is known of the meters as a network server's devices.
type devices struct {
	// euis has each meter's DevEUI or a blank. It is nil if no file has any.
	euis []string
}

// deviceSummary is the part of the summary that concerns a network server.
type deviceSummary struct {
	WithEUI int `json:"with_dev_eui"`
	// WithoutEUIIDs is left out if no file has DevEUIs.
	WithoutEUIIDs   []string `json:"without_dev_eui_ids,omitempty"`
	NeedDwellLifted int      `json:"need_dwell_lifted"`
	// Obstacles are why no network server can apply the plan. The exports for servers read them.
	Obstacles []text.Message `json:"server_obstacles,omitempty"`
}

// addDevices reads what the scene says of the meters' devices.
func (t *town) addDevices(s *scene.Scene) error {
	if t.lowered != nil {
		t.notes.Add(text.New("no TXPower index of %s gives %s dBm with this antenna, so the powers to choose from are %s dBm",
			t.region, joinPowers(t.lowered, ", "), joinPowers(t.settings.PowersDBm, ", ")))
	}
	table := s.Merged(scene.Devices)
	if table != nil && table.Column(eui.Column) == nil {
		return text.New("%s has no column dev_eui", table.Name)
	}
	t.euis = readEUIs(t.points, table, &t.notes)
	return nil
}

func (t *town) deviceSummaryOf(o outcome) deviceSummary {
	s := deviceSummary{NeedDwellLifted: t.overDwell(o), Obstacles: t.obstacles(o)}
	for _, i := range t.withoutEUI() {
		s.WithoutEUIIDs = append(s.WithoutEUIIDs, t.points.IDs[i])
	}
	s.WithEUI = len(t.euis) - len(s.WithoutEUIIDs)
	return s
}

func (t *town) withoutEUI() []int {
	return planner.RowsWhere(len(t.euis), func(i int) bool { return t.euis[i] == "" })
}

// overDwell counts the meters whose packets break the dwell limit with which AU915's devices start. LoRaWAN 1.0.2 has
// no such limit there.
func (t *town) overDwell(o outcome) int {
	if t.region != "AU915" || t.version == firstVersion {
		return 0
	}
	limited := t.settings
	limited.Dwell = true
	var forbidden [radio.MaxSF + 1]bool
	for sf := radio.MinSF; sf <= radio.MaxSF; sf++ {
		forbidden[sf] = limited.Forbids(sf) != nil
	}
	count := 0
	for _, m := range o.Meters {
		if forbidden[m.SF] {
			count++
		}
	}
	return count
}

// obstacles returns why no LoRaWAN network can run the plan.
func (t *town) obstacles(o outcome) []text.Message {
	const gatewayChannels, lorawanCoding = 8, 5
	var reasons []text.Message
	switch s := t.settings; {
	case s.Channels > s.Region.Channels:
		reasons = append(reasons, text.New("the plan uses %d channels, but %s has %d and a gateway hears %d",
			s.Channels, t.region, s.Region.Channels, gatewayChannels))
	case s.Channels > gatewayChannels:
		reasons = append(reasons, text.New("the plan uses %d channels, but a gateway hears %d", s.Channels, gatewayChannels))
	}
	if t.coding != lorawanCoding {
		reasons = append(reasons, text.New("the plan's coding rate is 4/%.0f, but LoRaWAN has only 4/5", t.coding))
	}
	unindexed := 0
	for _, m := range o.Meters {
		if _, given := t.settings.Region.IndexOf(m.PowerDBm, t.meterDBi); m.SF != 0 && !given {
			unindexed++
		}
	}
	if unindexed > 0 {
		reasons = append(reasons, text.New("meters with one of the paper's powers that no TXPower index gives: %d", unindexed))
	}
	return reasons
}

// deviceWarnings returns what would keep devices from taking the plan's settings.
func (t *town) deviceWarnings(o outcome) []text.Message {
	var warnings []text.Message
	for _, reason := range t.obstacles(o) {
		warnings = append(warnings, text.New("no export for a network server: %s", reason))
	}
	if count := t.overDwell(o); count > 0 {
		warnings = append(warnings, text.New("meters that need AU915's dwell limit of 400 ms lifted: %d. "+
			"In The Things Stack, use a frequency plan whose id ends in _BR. In ChirpStack, give the region "+
			"uplink_dwell_time_400ms=false and uplink_max_eirp=30. Or plan with packets limited to 400 ms", count))
	}
	if rows := t.withoutEUI(); rows != nil {
		warnings = append(warnings, text.New("meters with no DevEUI, which the exports for servers leave out: %d (%s)",
			len(rows), planner.Named(t.points.IDs, rows)))
	}
	return warnings
}

// describeDevices says what the devices need.
func (t *town) describeDevices(add func(text.Message), o outcome) {
	if t.sensitivityGainDB() != 0 {
		add(text.New("The gateways' sensitivity is %s dBm at SF12. The link inspector and the coverage map count its "+
			"difference of %+.1f dB among the antennas' gains.", text.Number(t.sensitivityDBm), t.sensitivityGainDB()))
	}
	switch {
	case t.obstacles(o) != nil:
	case t.euis == nil:
		add(text.New("To export for a network server, add a table with the meters' id and dev_eui, and plan again."))
	case !t.settings.Region.Conducted:
		add(text.New("The TXPower indices hold for LoRaWAN %s devices whose firmware is set to an antenna gain of %s dBi; "+
			"many come set to 2.15.", t.version, text.Number(t.meterDBi)))
	}
}
