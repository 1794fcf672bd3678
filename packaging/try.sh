#!/bin/sh
# Unpacks the package outside the checkout, plans the demo with its alcance-cli, and opens its window.
set -eu
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
dpkg-deb --extract "$1" "$work"
cd "$work"
export PATH="$work/usr/bin:$PATH" XDG_CONFIG_HOME="$work" XDG_CACHE_HOME="$work" ALCANCE_OFFLINE=1 LANGUAGE=en

[ "$(alcance --version)" = "$(alcance-cli --version)" ]
alcance-cli demo park -o .
alcance-cli totems -q --trail demo-park-trail.geojson --dem demo-park-dem.tif -o plan.geojson -o plan.pdf
# shellcheck disable=SC2016 # the inner shell expands it
xvfb-run -a sh -c 'alcance --demo park & timeout 120 xdotool search --sync --name "totems cover" getwindowname; found=$?; kill $!; wait; exit $found'
