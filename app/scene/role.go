package scene

import (
	"slices"

	"alcance/data/aneel"
	"alcance/data/report"
	"alcance/data/vector"
	"alcance/text"
)

// A Role says what a layer is to the planners.
type Role string

// The roles. A project stores these words.
const (
	Trail        Role = "trail"
	Gateways     Role = "gateways"
	Installed    Role = "installed"
	Interest     Role = "interest"
	NoGo         Role = "no-go"
	Meters       Role = "meters"
	Poles        Role = "poles"
	Area         Role = "area"
	Sites        Role = "sites"
	Forest       Role = "forest"
	Survey       Role = "survey"
	Nodes        Role = "nodes"
	Environments Role = "environments"
	// Unused layers, of any shape, are only shown.
	Unused Role = "unused"
)

// RoleInfo describes a role.
type RoleInfo struct {
	Role  Role
	Shape vector.Shape
	Title text.Message
	// Look is how the role's layers are drawn.
	Look report.Class
	// Prefix starts the ids of features that have none.
	Prefix string
	// hints are words in the name or the columns of a file that is likely to have the role.
	hints []string
	// filtered tells that the reading filter applies.
	filtered bool
}

// Roles returns the roles, in the order that they are drawn.
func Roles() []RoleInfo {
	look := func(label text.Message, colour report.Colour, symbol report.Symbol, size float64) report.Class {
		return report.Class{Label: label, Colour: colour, Symbol: symbol, Size: size}
	}
	return []RoleInfo{
		{Unused, "", text.New("Shown only"), look(text.Message{}, report.Grey, report.Circle, 7), "F", nil, false},
		{Area, vector.Areas, text.New("Area to plan"), look(text.New("Area to plan"), report.Green, "", 1.5), "A", nil, false},
		{Environments, vector.Areas, text.New("Environments"), look(text.New("Environment"), report.Grey, "", 1), "E", []string{"environment", "ambiente"}, false},
		{Forest, vector.Areas, text.New("Forest"), look(text.New("Forest"), report.Green, "", 1.3), "W", []string{"forest", "canopy", "floresta", "mata", "dossel"}, false},
		{NoGo, vector.Areas, text.New("No-go areas"), look(text.New("No-go area"), report.Vermillion, "", 1.5), "X", []string{"no-go", "nogo", "proibid"}, false},
		{Trail, vector.Lines, text.New("Trail"), look(text.New("Trail"), report.Brown, "", 2.5), "L", nil, true},
		{Poles, vector.Points, text.New("Poles"), look(text.New("Pole"), report.Grey, report.Dot, 4), "P", []string{"pole", "poste"}, false},
		{Meters, vector.Points, text.New("Meters"), look(text.New("Meter"), report.Blue, report.Dot, 6), "M", []string{"meter", "medidor", "cod_id", "pn_con"}, true},
		{Nodes, vector.Points, text.New("Nodes of a LoRa network"), look(text.New("Node"), report.Blue, report.Circle, 8), "", []string{"payload", "nodes"}, true},
		{Sites, vector.Points, text.New("Sites for sensors"), look(text.New("Candidate site"), report.Grey, report.Circle, 7), "", []string{"sites", "locais"}, true},
		{Interest, vector.Points, text.New("Points of interest"), look(text.New("Point of interest"), report.Purple, report.Diamond, 12), "P", []string{"interes", "target"}, false},
		{Installed, vector.Points, text.New("Installed totems"), look(text.New("Pinned totem"), report.Black, report.Square, 12), "I", []string{"totem", "totens", "instal"}, false},
		{Survey, vector.Points, text.New("Survey of signal"), look(text.New("Reception"), report.Purple, report.Dot, 6), "", []string{"rssi", "pl_mean"}, true},
		{Gateways, vector.Points, text.New("Gateways"), look(text.New("Gateway"), report.Orange, report.Triangle, 17), "G", []string{"gateways"}, false},
	}
}

// Info returns the role's description. That of an unknown role is Unused's.
func (r Role) Info() RoleInfo {
	all := Roles()
	return all[max(0, slices.IndexFunc(all, func(info RoleInfo) bool { return info.Role == r }))]
}

// Theme returns how the layer is drawn.
func (l Layer) Theme() report.Theme {
	look := l.Role.Info().Look
	if l.Role == Unused {
		if look.Label = text.New("%s", l.Name); l.Shape != vector.Points {
			look.Size = 1.5
		}
	}
	return report.Plain(look)[0]
}

// As returns the layer in a role. Meters keep only the columns that planning uses, because any other might hold a
// customer's name or consumption.
func (l Layer) As(role Role) Layer {
	l.Role = role
	if l = l.ofKindFor(); role != Meters {
		return l
	}
	needed := slices.Concat(vector.IDColumns(), vector.HeightColumns(), aneel.KeptColumns(), []string{"payload_bytes", "environment"})
	bare := *l.Layer
	bare.Columns = slices.DeleteFunc(slices.Clone(l.Columns), func(c *vector.Column) bool { return text.FindFolded(needed, c.Name) < 0 })
	if len(bare.Columns) < len(l.Columns) {
		l.Layer = &bare
	}
	return l
}
