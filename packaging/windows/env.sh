# shellcheck shell=sh disable=SC2034 # for the scripts that read this
# What the scripts here share: the cache of cross-built dependencies, and how Go builds with it.
host=x86_64-w64-mingw32
cache=${XDG_CACHE_HOME:-$HOME/.cache}/alcance-windows
prefix=$cache/prefix

windows_go() {
	GOOS=windows GOARCH=amd64 CGO_ENABLED=1 CC=$host-gcc-posix CXX=$host-g++-posix PKG_CONFIG_LIBDIR=$prefix/lib/pkgconfig \
		"${GO:-go}" "$@"
}
