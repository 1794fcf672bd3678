#!/bin/sh
# Installs the Debian or Ubuntu packages that are missing: to build Alcance and, if named, to test, package or bench it,
# or to build or try it for Windows.
set -eu

packages="make gcc g++ libc6-dev pkg-config libgdal-dev coinor-cbc libgl1-mesa-dev libgl1-mesa-dri xorg-dev libxkbcommon-dev ca-certificates"
case ${1:-} in
test) packages="$packages gdal-bin xvfb xauth xdotool poppler-utils nodejs" ;;
package) packages="$packages dpkg-dev" ;;
bench) packages="$packages gdal-bin xvfb xdotool splat unzip" ;;
windows) packages="make gcc libc6-dev pkg-config ca-certificates g++-mingw-w64-x86-64-posix dpkg-dev cmake ninja-build
	autoconf automake libtool tcl sqlite3 libboost-dev nsis zip" ;;
wine) packages="$packages gdal-bin xvfb xauth xdotool poppler-utils nodejs wine wine64 unzip
	x11-xkb-utils x11-apps imagemagick" ;;
esac

if ! command -v dpkg-query >/dev/null; then
	echo "This is not Debian or Ubuntu, so nothing is installed. Alcance needs the like of: $packages" >&2
	exit 0
fi

missing=
for package in $packages; do
	dpkg-query -W -f '${Status}\n' "$package" 2>/dev/null | grep -q 'ok installed' || missing="$missing $package"
done
[ -n "$missing" ] || exit 0

sudo=
if [ "$(id -u)" != 0 ]; then
	if ! command -v sudo >/dev/null; then
		echo "As root, run: apt-get update && apt-get install$missing" >&2
		exit 1
	fi
	sudo=sudo
fi
echo "Installing:$missing"
$sudo apt-get update -qq
# shellcheck disable=SC2086 # a list of words
$sudo env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends $missing
