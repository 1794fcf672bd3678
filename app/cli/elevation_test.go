package cli

import (
	"bytes"
	"image"
	"image/color"
	"image/draw"
	"image/png"
	"net/http"
	"net/http/httptest"
	"os"
	"testing"

	"alcance/internal/harness"
)

func TestDownloadedGroundCoversWhatIsAsked(t *testing.T) {
	tile := image.NewRGBA(image.Rect(0, 0, 256, 256))
	draw.Draw(tile, tile.Rect, image.NewUniform(color.RGBA{R: 127, G: 216, A: 255}), image.Point{}, draw.Src) // −40 m
	var encoded bytes.Buffer
	_ = png.Encode(&encoded, tile)
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) { _, _ = w.Write(encoded.Bytes()) }))
	defer server.Close()
	t.Chdir(t.TempDir())
	t.Setenv("ALCANCE_OFFLINE", "")
	harness.NewHome(t)
	t.Setenv("ALCANCE_DEM_URL", server.URL+"/{z}/{x}/{y}.png")
	pairs := "lon,lat,gateway_lon,gateway_lat\n-35,-25,-35.12,-25\n"
	if err := os.WriteFile("pairs.csv", []byte(pairs), 0o600); err != nil {
		t.Fatal(err)
	}
	expectHere(t, exitDone, map[string]string{
		"link --dem auto --from -35,-25 --to -34.9,-25 -o a.pdf":          "down to -40 m, are taken as the sea",
		"link --dem auto --pairs pairs.csv":                               "U.S. Geological Survey",
		"coverage --dem auto --site -35,-25 --radius 9 --cell 300 --json": `"unknown_share": 0,`,
	})
}
