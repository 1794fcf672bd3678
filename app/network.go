package app

import (
	"cmp"
	"context"
	"os"
	"path/filepath"

	"alcance/app/scene"
	"alcance/data/dem"
	"alcance/data/tiles"
	"alcance/text"
)

const tileCacheBytes = 256 << 20

// TileServer returns the source at an XYZ address. Map and elevation tiles are cached apart, under kind.
func TileServer(address, kind string) *tiles.Server {
	folder, err := os.UserCacheDir()
	if err != nil {
		folder = os.TempDir()
	}
	return &tiles.Server{
		Address: address, UserAgent: "Alcance/" + Version + " (desktop planner for low-power radio networks)",
		Cache: &tiles.DiskCache{Folder: filepath.Join(folder, "alcance", kind), MaxBytes: tileCacheBytes},
	}
}

// ElevationAddress returns the default address of Terrarium tiles.
func ElevationAddress() string { return cmp.Or(os.Getenv("ALCANCE_DEM_URL"), tiles.Terrarium) }

// GetElevation downloads, or takes from the cache, the ground around a scene's layers.
func GetElevation(ctx context.Context, address string, s *scene.Scene, progress func(done float64)) (*dem.Raster, error) {
	host, err := tiles.Host(address)
	if err != nil {
		return nil, err
	}
	extent, ok := s.Extent()
	if !ok {
		return nil, text.New("open a trail or some points first, so that the area is known")
	}
	r, err := tiles.Elevation(ctx, TileServer(address, "elevation"), extent, progress)
	if err == nil && address != tiles.Terrarium {
		r.Name = host
	}
	return r, err
}
