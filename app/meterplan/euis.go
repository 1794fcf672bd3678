package meterplan

import (
	"slices"

	"alcance/app/internal/ident"
	"alcance/app/planner"
	"alcance/app/scene"
	"alcance/data/source"
	"alcance/data/table"
	"alcance/data/vector"
	"alcance/internal/eui"
	"alcance/text"
)

// readEUIs returns each meter's DevEUI, blank where it has none that can be trusted, or nil if no file has any. A table
// of devices, which may be nil, goes before the meters' own column.
func readEUIs(meters planner.Points, devices *vector.Layer, notes *planner.Notes) []string {
	own := meters.Layer.Column(eui.Columns()...)
	if own == nil && devices == nil {
		return nil
	}
	euis := make([]string, meters.Len())
	if own != nil {
		euis = parseEUIs(meters.Name, own, meters.IDs, notes)
	}
	if devices != nil {
		joinEUIs(euis, meters, devices, notes)
	}
	users := map[string]int{}
	for _, e := range euis {
		users[e]++
	}
	var sharing []int
	for i, e := range euis {
		if e != "" && users[e] > 1 {
			sharing, euis[i] = append(sharing, i), ""
		}
	}
	if sharing != nil {
		notes.Add(text.New("meters that share a DevEUI, which none of them keeps: %d (%s)",
			len(sharing), planner.Named(meters.IDs, sharing)))
	}
	return euis
}

// parseEUIs returns a column's DevEUIs, and notes the values that are none.
func parseEUIs(file string, column *vector.Column, ids []string, notes *planner.Notes) []string {
	const exactBelow = 1 << 53 // a larger number has lost digits
	euis := make([]string, len(ids))
	var bad source.Listing
	for row := range euis {
		written := column.Text(row)
		parsed, ok := eui.Parse(written)
		switch {
		case ok && (column.Type == vector.Text || column.Numbers[row] < exactBelow):
			euis[row] = parsed
		case !table.IsBlank(written):
			bad.Add(func() text.Message { return text.New("%s: %.30q", planner.Named(ids, []int{row}), written) })
		}
	}
	if bad.Count > 0 {
		notes.Add(text.New("%s: DevEUIs left out for not being 16 hexadecimal digits, or for being all zeros: %d (%s)",
			file, bad.Count, bad.Message()))
	}
	return euis
}

// joinEUIs gives meters the DevEUIs that a table has for their ids: as they are spelt or, failing that, in any case.
func joinEUIs(euis []string, meters planner.Points, devices *vector.Layer, notes *planner.Notes) {
	ids := devices.IDs("")
	listed := parseEUIs(devices.Name, devices.Column(eui.Column), ids, notes)
	// Meters that repeat an id are joined by that id, and not by the numbered one that tells them apart.
	meterIDs := meters.Layer.IDs(scene.Meters.Info().Prefix)
	exact, folded := map[string][]int{}, map[string][]int{}
	for i, id := range meterIDs {
		exact[id], folded[ident.Fold(id)] = append(exact[id], i), append(folded[ident.Fold(id)], i)
	}
	found := make([][]string, len(euis))
	var strangers, doubled, replaced []int
	for row, id := range ids {
		matches := exact[id]
		if matches == nil {
			matches = folded[ident.Fold(id)]
		}
		if matches == nil {
			strangers = append(strangers, row)
		}
		for _, i := range matches {
			if listed[row] != "" && len(found[i]) < 2 && !slices.Contains(found[i], listed[row]) {
				found[i] = append(found[i], listed[row])
			}
		}
	}
	for i, candidates := range found {
		switch {
		case len(candidates) > 1:
			doubled, euis[i] = append(doubled, i), ""
		case len(candidates) == 1:
			if euis[i] != "" && euis[i] != candidates[0] {
				replaced = append(replaced, i)
			}
			euis[i] = candidates[0]
		}
	}
	if strangers != nil {
		notes.Add(text.New("%s: ids of no meter in the plan: %d (%s)",
			devices.Name, len(strangers), planner.Named(ids, strangers)))
	}
	if doubled != nil {
		notes.Add(text.New("%s: meters listed with different DevEUIs, which get none: %d (%s)",
			devices.Name, len(doubled), planner.Named(meters.IDs, doubled)))
	}
	if replaced != nil {
		notes.Add(text.New("%s: meters whose DevEUI here replaces another in their own file: %d (%s)",
			devices.Name, len(replaced), planner.Named(meters.IDs, replaced)))
	}
}
