#!/bin/bash
# Builds, in dist, the zip and the installer for Windows, and the sources that must be offered with them.
set -euo pipefail
. packaging/windows/env.sh
umask 022
packaging/windows/dependencies.sh

version=$(sed -n 's/^Version = "\(.*\)"/\1/p' FyneApp.toml)
name=alcance_${version}_windows
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
folder=$work/Alcance
mkdir -p "$folder/share" dist

program() { # NAME TITLE PACKAGE [LINKER FLAG]
	"$host-windres" --preprocessor "$host-cpp-posix" -I "$work" -I packaging/windows -D "NUMBERS=${version//./,},0" \
		-D "RELEASE=\\\"$version\\\"" -D "TITLE=\\\"$2\\\"" -D "FILE_NAME=\\\"$1.exe\\\"" packaging/windows/program.rc "$work/$1.o"
	windows_go build -o "$folder/$1.exe" -ldflags "-s -w ${4:-} -extldflags '-static-libgcc $work/$1.o'" "$3"
}

notice() { # TITLE FILE
	printf '\n======== %s\n\n' "$1"
	cat "$2"
}

notices() {
	cat <<TEXT
Alcance for Windows holds the software below, each under its own licence.

Sources. The libraries are built from the Debian source packages of the names and versions given. Those packages, with
all that Alcance adds to them and the script that builds them, are in ${name}_sources.tar, which
must be offered wherever this program is. "apt-get source NAME" on Debian also fetches each.

cbc.exe is CBC, with Cgl, Clp, Osi and CoinUtils, from the COIN-OR project. It is a separate program under the Eclipse
Public License, and its source code, in that archive, is available under the same licence. Its contributors give no
warranty of any kind and are not liable for any damages. Terms that differ from that licence are offered by the Alcance
authors alone. The file interrupt.c, linked into it, is under the MIT licence.

GDAL's library is based in part on the work of the Independent JPEG Group. PROJ's data holds IOGP's EPSG dataset.
TEXT
	for file in "$prefix"/licences/*; do
		notice "$(basename "$file")" "$file"
	done
	notice "The compiler's run-time library, MinGW-w64" /usr/share/doc/mingw-w64-common/copyright
	notice "GCC's run-time libraries" /usr/share/doc/gcc-mingw-w64-base/copyright
	notice "Boost, in libkml" /usr/share/doc/libboost-dev/copyright
	notice "NSIS, in the installer" /usr/share/doc/nsis/copyright
	echo
	GOOS=windows CGO_ENABLED=1 packaging/notices.sh
}

"${GO:-go}" run ./packaging/windows/internal/assets "$work/alcance.ico" "$folder/manual"
program alcance Alcance . -H=windowsgui
program alcance-cli Alcance-CLI ./app/cmd/alcance-cli
cp "$prefix"/bin/{cbc.exe,libgdal*.dll} "$folder"
cp -r "$prefix"/share/{gdal,proj} "$folder/share"
cp LICENSE "$folder/LICENSE.txt"
notices >"$work/notices"
# Debian's pages point to the common licences, rather than repeat them.
{
	cat "$work/notices"
	grep -o '/usr/share/common-licenses/[A-Za-z0-9.-]*[A-Za-z0-9]' "$work/notices" | sort -u | while read -r file; do
		[ ! -f "$file" ] || notice "$file" "$file"
	done
} >"$folder/THIRD-PARTY-NOTICES.txt"

# shellcheck disable=SC2016 # for the installer to expand
(cd "$folder" && find . -depth -mindepth 1 \( -type d -printf 'RMDir "$INSTDIR/%P"\n' \) -o -printf 'Delete "$INSTDIR/%P"\n') |
	tr / '\134' >"$work/removal.nsh"
makensis -V2 -WX -INPUTCHARSET UTF8 -DRELEASE="$version" -DFOLDER="$folder" -DWORK="$work" -DOUTPUT="$work/${name}_setup.exe" \
	packaging/windows/installer.nsi &
(cd "$work" && zip -qr "$name.zip" Alcance)
tar -cf "$work/${name}_sources.tar" -C "$cache" sources -C "$PWD" packaging/windows/{dependencies.sh,env.sh,additions}
wait $!
rm -f dist/alcance_*_windows*
for file in "$name.zip" "${name}_setup.exe" "${name}_sources.tar"; do
	cp "$work/$file" dist/.new
	mv dist/.new "dist/$file"
	echo "Wrote dist/$file"
done
