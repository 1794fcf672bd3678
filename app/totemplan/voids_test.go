package totemplan

import (
	"math"
	"testing"

	"alcance/app/scene"
	"alcance/data/report"
)

// holed is level ground with a void from 400 to 600 m east.
func holed(x, y float64) float64 {
	if math.Abs(x-500) < 100 && math.Abs(y) < 300 {
		return math.NaN()
	}
	return 100
}

func TestALinkOverAVoidIsNamedThoughTheTrailKeepsClearOfIt(t *testing.T) {
	t.Parallel()
	s := sceneOn(200, holed, layerOf(scene.Gateways, 0, 0), layerOf(scene.Installed, 900, 0))
	r, _ := mustPlan(t, s, "check=true range=1000")
	if c := concernOf(t, r, "a ridge may hide"); c.Level != report.Caution || len(r.Places(c)) != 1 {
		t.Errorf("%+v", c)
	}
	if r, _ := mustPlan(t, s, "check=true range=1000 reach=sphere"); says(r.Warnings, "a ridge may hide") {
		t.Errorf("with no line of sight asked for: %v", r.Warnings)
	}
}
