// Package packaging holds what installs Alcance, and its icon.
package packaging

import _ "embed"

// Icon is the program's icon, as PNG.
//
//go:embed alcance.png
var Icon []byte
