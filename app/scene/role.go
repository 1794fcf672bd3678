package scene

import (
	"alcance/data/report"
	"alcance/data/vector"
	"alcance/text"
)

// A Role says what a layer is to the planners.
type Role string

// The roles. A project stores these words.
const (
	Trail     Role = "trail"
	Gateways  Role = "gateways"
	Installed Role = "installed"
	Interest  Role = "interest"
	NoGo      Role = "no-go"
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
	// hints are words in the name of a file that is likely to have the role.
	hints []string
}

// Roles returns the roles, in the order that they are drawn.
func Roles() []RoleInfo {
	role := func(role Role, shape vector.Shape, prefix string, title, label text.Message, colour report.Colour, symbol report.Symbol, size float64, hints ...string) RoleInfo {
		return RoleInfo{role, shape, title, report.Class{Label: label, Colour: colour, Symbol: symbol, Size: size}, prefix, hints}
	}
	return []RoleInfo{
		role(Unused, "", "F", text.New("Shown only"), text.Message{}, report.Grey, report.Circle, 7),
		role(NoGo, vector.Areas, "X", text.New("No-go areas"), text.New("No-go area"), report.Vermillion, "", 1.5, "no-go", "nogo", "proibid"),
		role(Trail, vector.Lines, "L", text.New("Trail"), text.New("Trail"), report.Brown, "", 2.5),
		role(Interest, vector.Points, "P", text.New("Points of interest"), text.New("Point of interest"), report.Purple, report.Diamond, 12, "poi", "interes"),
		role(Installed, vector.Points, "I", text.New("Installed totems"), text.New("Pinned totem"), report.Black, report.Square, 12, "totem", "totens", "instal"),
		role(Gateways, vector.Points, "G", text.New("Gateways"), text.New("Gateway"), report.Orange, report.Triangle, 17, "gateway"),
	}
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

// Info returns the role's description. That of an unknown role is Unused's.
func (r Role) Info() RoleInfo {
	for _, info := range Roles() {
		if info.Role == r {
			return info
		}
	}
	return Unused.Info()
}
