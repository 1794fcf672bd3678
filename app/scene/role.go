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
)

// RoleInfo describes a role.
type RoleInfo struct {
	Role  Role
	Shape vector.Shape
	// Look is how the role's layers are drawn; its label names the role.
	Look report.Class
	// Prefix starts the ids of features that have none.
	Prefix string
}

// Roles returns the roles, in the order that they are drawn.
func Roles() []RoleInfo {
	look := func(label text.Message, colour report.Colour, symbol report.Symbol, size float64) report.Class {
		return report.Class{Label: label, Colour: colour, Symbol: symbol, Size: size}
	}
	return []RoleInfo{
		{NoGo, vector.Areas, look(text.New("No-go areas"), report.Vermillion, "", 1.5), "X"},
		{Trail, vector.Lines, look(text.New("Trail"), report.Brown, "", 2.5), "L"},
		{Interest, vector.Points, look(text.New("Points of interest"), report.Purple, report.Diamond, 12), "P"},
		{Installed, vector.Points, look(text.New("Installed totems"), report.Black, report.Square, 13), "I"},
		{Gateways, vector.Points, look(text.New("Gateways"), report.Orange, report.Triangle, 17), "G"},
	}
}

// Info returns the role's description. That of an unknown role has no shape.
func (r Role) Info() RoleInfo {
	for _, info := range Roles() {
		if info.Role == r {
			return info
		}
	}
	return RoleInfo{Role: r}
}
