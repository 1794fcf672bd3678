#!/bin/sh
# Builds dist/alcance_VERSION_ARCH.deb for the release of Debian or Ubuntu that it runs on.
set -eu
umask 022
version=$(bin/alcance-cli --version | cut -d' ' -f2)
architecture=$(dpkg --print-architecture)
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
root=$work/debian/alcance

ZSH_FOLDER=vendor-completions packaging/install.sh "$root/usr"
strip "$root"/usr/bin/*
mkdir "$root/DEBIAN"
touch "$work/debian/control"
linked=$(cd "$work" && dpkg-shlibdeps -O --warnings=0 debian/alcance/usr/bin/* | sed -n 's/^shlibs:Depends=//p')

# After the linked libraries come the solver, and what the window loads only when it opens.
cat >"$root/DEBIAN/control" <<CONTROL
Package: alcance
Version: $version
Architecture: $architecture
Maintainer: The Alcance project
Section: science
Priority: optional
Installed-Size: $(du -sk "$root" | cut -f1)
Depends: $linked, coinor-cbc, ca-certificates, libgl1-mesa-dri, libxcursor1, libxi6, libxinerama1, libxrandr2, libxxf86vm1
Recommends: shared-mime-info
Description: desktop GIS for planning low-power radio networks
 Alcance places emergency totems along trails, gateways for smart meters,
 LoRa repeaters and sensors, over real terrain, and exports the plan.
CONTROL
(cd "$root" && find usr -type f -exec md5sum {} + >DEBIAN/md5sums)

mkdir -p dist
package=dist/alcance_${version}_$architecture.deb
dpkg-deb --root-owner-group -Zxz -z3 --build "$root" "$package.new" >/dev/null
mv "$package.new" "$package"
echo "Wrote $package"
