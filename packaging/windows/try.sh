#!/bin/bash
# Installs dist's installer in a new Wine prefix, runs the tests against what it installed, and uninstalls it.
# The window's screenshots are left in bin/screenshots.
set -euo pipefail
. packaging/windows/env.sh
tested="app/cli engine/mip internal/lockfile data/safefile data/gdal data/project ui/browse ui/internal/system"
linux_tools="ogr2ogr ogrinfo gdal_translate gdalwarp gdalinfo gdal_create gdallocationinfo pdftotext node"

# The tests are built first. The rest runs with the cache hidden, since PROJ would find its data there.
if [ $# = 0 ]; then
	work=$(mktemp -d)
	trap 'rm -rf "$work"' EXIT
	for package in $tested; do
		windows_go test -c -o "$work/${package//\//-}.exe" "./$package"
	done
	windows_go build -o "$work/forward.exe" ./packaging/windows/testdata/forward
	"$host-gcc-posix" -shared -s packaging/windows/testdata/wine8.c -o "$work/bcryptprimitives.dll"
	unshare --map-root-user --mount "$0" "$work"
	exit
fi
work=$1
mount -t tmpfs none "$cache"
export WINEPREFIX=$work/wine WINEDEBUG=-all WINEDLLOVERRIDES='mscoree,mshtml,winemenubuilder.exe=' LC_ALL=C.UTF-8 ALCANCE_OFFLINE=1
unset DISPLAY
trap 'wineserver -k || true' EXIT
wineboot --init >"$work/boot.log" 2>&1
cp "$work/bcryptprimitives.dll" "$WINEPREFIX/drive_c/windows/system32"

expect() { # WHAT COMMAND...
	"${@:2}" >/dev/null 2>&1 || { echo "FAIL: $1" >&2 && exit 1; }
	echo "ok: $1"
}
not() { ! "$@"; }
has_shortcut() { find "$WINEPREFIX/drive_c/users" -path '*Start Menu/Programs/Alcance.lnk' | grep .; }

place='C:\Programas de João\Alcance'
export ALCANCE_INSTALLED="$WINEPREFIX/drive_c/Programas de João/Alcance"
# The installer wants its folder last and unquoted, spaces and all.
# shellcheck disable=SC2086
install() { xvfb-run -a wine dist/alcance_*_windows_setup.exe /S /D=$place; }
listed='HKCU\Software\Microsoft\Windows\CurrentVersion\Uninstall\Alcance'
expect "it installs" install
expect "it installs over itself" install
unzip -q dist/alcance_*_windows.zip -d "$work"
expect "the zip holds the same files" diff -r -x uninstall.exe "$work/Alcance" "$ALCANCE_INSTALLED"
expect "it is in the Start menu" has_shortcut
expect "it is listed for uninstalling" wine reg query "$listed"

# The tests run from the unpacked zip, for its library, data and solver, and start the programs that were installed.
mkdir "$work/tools"
for tool in $linux_tools; do
	cp "$work/forward.exe" "$work/tools/$tool.exe"
done
wineserver --persistent=60 || true # it fails if one is running
for package in $tested; do
	echo "Testing $package under Wine"
	mv "$work/${package//\//-}.exe" "$work/Alcance/test.exe"
	(cd "$package" && WINEPATH=Z:$work/tools ALCANCE_PROGRAMS=$place wine "$work/Alcance/test.exe" -test.timeout 30m)
done
mkdir -p bin/screenshots
ALCANCE_SCREENSHOTS=$PWD/bin/screenshots "${GO:-go}" test -count 1 -timeout 30m ./packaging/windows

wineserver -k || true
wineserver -w
touch "$ALCANCE_INSTALLED/mine.alcance"
expect "it uninstalls" xvfb-run -a sh -c 'wine "$ALCANCE_INSTALLED/uninstall.exe" /S && wineserver -w'
expect "only the user's file is left" [ "$(ls -A "$ALCANCE_INSTALLED")" = mine.alcance ]
expect "it is out of the Start menu" not has_shortcut
expect "it is no longer listed" not wine reg query "$listed"
expect "projects no longer open with it" not wine reg query 'HKCU\Software\Classes\.alcance'
