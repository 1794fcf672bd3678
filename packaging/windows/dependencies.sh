#!/bin/bash
# Cross-builds GDAL and CBC, with what they need, from Debian's source packages. Each step is done once, into a cache,
# and again only if its function below, or that of a step which it builds on, has changed.
set -euo pipefail
here=$(cd "$(dirname "$0")" && pwd)
. "$here/env.sh"
additions=$here/additions jobs=$(nproc)
export CC=$host-gcc-posix CXX=$host-g++-posix CFLAGS=-O2 CXXFLAGS=-O2 PKG_CONFIG_LIBDIR=$prefix/lib/pkgconfig

# The lists of sources are kept in the cache, so that the machine's own stay as they are.
apt_sources() {
	apt-get -qq -o Dir::Etc::sourcelist="$cache/apt/sources.list" -o Dir::Etc::sourceparts=- \
		-o Dir::State::lists="$cache/apt/lists" -o Dir::Cache="$cache/apt" -o APT::Sandbox::User="$(id -un)" "$@"
}

fetch() { # PACKAGE
	[ ! -d "$cache/sources/$1" ] || return 0
	if [ -z "${listed:-}" ]; then
		mkdir -p "$cache/apt/lists/partial"
		# shellcheck disable=SC2016 # apt expands them
		apt-get indextargets --format 'deb-src $(REPO_URI) $(RELEASE) main' 'Label: Debian' 'Identifier: Packages' |
			sort -u >"$cache/apt/sources.list"
		if [ ! -s "$cache/apt/sources.list" ]; then
			echo "apt knows no Debian archive to take sources from: build on Debian, after apt-get update" >&2
			exit 1
		fi
		apt_sources update
		listed=yes
	fi
	rm -rf "$cache/sources/$1.new"
	mkdir -p "$cache/sources/$1.new"
	(cd "$cache/sources/$1.new" && apt_sources source --download-only --only-source "$1")
	mv "$cache/sources/$1.new" "$cache/sources/$1"
}

step() { # PACKAGE FUNCTION [FILES THAT IT READS]
	local package=$1 work=$cache/work/$1
	recipe=$({ echo "$recipe" && declare -f "$2" && cat /dev/null "${@:3}"; } | sha256sum)
	[ "$recipe" != "$(cat "$cache/built/$package" 2>/dev/null)" ] || return 0
	echo "Building $package for Windows"
	fetch "$package"
	rm -rf "$work"
	mkdir -p "$cache"/{work,built} "$prefix"/{bin,lib/pkgconfig,include,licences}
	trap 'tail -n 40 "$work.log" >&2; echo "$package did not build: see $work.log" >&2' ERR
	(
		dpkg-source --no-check --no-copy -x "$cache/sources/$package"/*.dsc "$work"
		cd "$work"
		"$2"
		cp debian/copyright "$prefix/licences/$package $(dpkg-parsechangelog -S Version | sed 's/^[0-9]*://')"
	) >"$work.log" 2>&1
	trap - ERR
	rm -rf "$work"
	echo "$recipe" >"$cache/built/$package"
}

archive() { # NAME COMPILER-AND-FLAGS FILES
	printf '%s\n' "${@:3}" | xargs -P "$jobs" -I{} sh -c "$2 -O2 -I. -I'$prefix/include' -c {} -o {}.o"
	rm -f "$prefix/lib/lib$1.a"
	printf '%s.o\n' "${@:3}" | xargs "$host-ar" rcs "$prefix/lib/lib$1.a"
}

with_cmake() {
	cmake -S . -B out -G Ninja -DCMAKE_SYSTEM_NAME=Windows -DCMAKE_SYSTEM_PROCESSOR=AMD64 -DCMAKE_RC_COMPILER="$host-windres" \
		-DCMAKE_BUILD_TYPE=None -DCMAKE_CXX_FLAGS="-O2 -DNDEBUG" -DCMAKE_C_FLAGS="-O2 -DNDEBUG" -DCMAKE_INSTALL_PREFIX="$prefix" \
		-DCMAKE_FIND_ROOT_PATH="$prefix" -DCMAKE_FIND_ROOT_PATH_MODE_{LIBRARY,INCLUDE,PACKAGE}=ONLY -DBUILD_TESTING=OFF "$@"
	ninja -C out -j "$jobs" install
}

with_configure() {
	./configure --host=$host --prefix="$prefix" --disable-shared --enable-static --disable-dependency-tracking "$@"
	make -j "$jobs"
	make install
}

build_zlib() {
	archive z "$CC" ./*.c
	archive minizip "$CC" contrib/minizip/{ioapi,zip}.c
	install -D -t "$prefix/include" zlib.h zconf.h
	install -D -t "$prefix/include/minizip" contrib/minizip/{crypt,ioapi,zip}.h
}

build_zstd() {
	archive zstd "$CC -DZSTD_DISABLE_ASM" lib/{common,compress,decompress}/*.c
	install -D -t "$prefix/include" lib/zstd.h lib/zstd_errors.h
}

build_sqlite() {
	env -u CC -u CXX sh -c './configure --disable-tcl && make sqlite3.c'
	archive sqlite3 "$CC -DSQLITE_ENABLE_RTREE -DSQLITE_ENABLE_COLUMN_METADATA" sqlite3.c
	install -D -t "$prefix/include" sqlite3.h sqlite3ext.h
}

build_expat() {
	cd expat
	autoreconf -fi
	with_configure --without-xmlwf --without-examples --without-tests --without-docbook
	rm -r "$prefix"/lib/cmake/expat* # these name a shared library
	cd ..
}

# Only the three parts that GDAL uses are built, since libkml's own build downloads what it lacks.
build_libkml() {
	cd src
	cp "$additions/no_links.cc" kml/base/uri_parser.cc
	rm kml/base/file_win32.cc
	ln -s /usr/include/boost "$PWD/boost"
	cp -rL --parents kml/*.h kml/{base,dom,engine}/*.h "$prefix/include"
	ln -sfn /usr/include/boost "$prefix/include/boost" # for its smart pointers, which are headers alone
	archive kmlunzip "$CC" kml/base/contrib/minizip/*.c
	for part in base dom engine; do
		archive kml$part "$CXX -w -fpermissive -DXML_STATIC" kml/$part/*.cc
	done
	cd ..
}

build_proj() {
	with_cmake -DBUILD_SHARED_LIBS=OFF -DBUILD_APPS=OFF -DENABLE_TIFF=OFF -DENABLE_CURL=OFF
}

# The drivers are those that data/gdal names, and those that its GeoTIFF and GeoPackage need for compressed tiles.
build_gdal() {
	local libraries="-L$prefix/lib -lkmlengine -lkmldom -lkmlbase -lkmlunzip -lminizip -lexpat -lsqlite3 -lz"
	with_cmake -DBUILD_APPS=OFF -DBUILD_{PYTHON,JAVA,CSHARP}_BINDINGS=OFF -DGDAL_BUILD_OPTIONAL_DRIVERS=OFF \
		-DOGR_BUILD_OPTIONAL_DRIVERS=OFF -DENABLE_GNM=OFF -DGDAL_USE_EXTERNAL_LIBS=OFF -DGDAL_USE_INTERNAL_LIBS=WHEN_NO_EXTERNAL \
		-DGDAL_USE_{ZLIB,ZSTD,EXPAT,SQLITE3,LIBKML}=ON -DGDAL_USE_QHULL_INTERNAL=OFF \
		-DGDAL_ENABLE_DRIVER_{SRTMHGT,AAIGRID,RAW,PNG,JPEG}=ON -DOGR_ENABLE_DRIVER_{GPX,LIBKML,SQLITE,GPKG,OPENFILEGDB}=ON \
		-DSQLite3_HAS_{COLUMN_METADATA,MUTEX_ALLOC,RTREE,PROGRESS_HANDLER,LOAD_EXTENSION}=ON \
		-DCMAKE_CXX_FLAGS="-O2 -DNDEBUG -DXML_STATIC" -DCMAKE_SHARED_LINKER_FLAGS="-static -s" \
		-DCMAKE_CXX_STANDARD_LIBRARIES="$libraries -lws2_32 -lshell32 -lole32 -luuid -ladvapi32"
}

build_coin() {
	with_configure --without-{lapack,blas,glpk,asl,mumps,sample,netlib,miplib3} --disable-{zlib,bzlib} \
		CXXFLAGS="-O2 -DNDEBUG -w" "$@"
}

build_cbc() {
	$CC -O2 -c "$additions/interrupt.c" -o interrupt.o
	build_coin
	rm Cbc/src/cbc.exe
	make -C Cbc/src cbc.exe LDFLAGS="-all-static -s $PWD/interrupt.o"
	cp Cbc/src/cbc.exe "$prefix/bin"
	cp LICENSE "$prefix/licences/coinor-cbc LICENSE" # Debian's page has only the older version of it
}

set -E
recipe=$(declare -f archive with_cmake with_configure)
step zlib build_zlib
step libzstd build_zstd
step sqlite3 build_sqlite
step expat build_expat
step libkml build_libkml "$additions/no_links.cc"
step proj build_proj
step gdal build_gdal
recipe=$(declare -f with_configure)
for package in coinutils coinor-osi clp coinor-cgl; do
	step $package build_coin
done
step coinor-cbc build_cbc "$additions/interrupt.c"
