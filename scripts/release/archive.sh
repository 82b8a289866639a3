#!/bin/sh
# Builds dist/racesat-VERSION-TARGET.tar.gz: the binary, and the C library with its header and pkg-config file.
# usage: scripts/release/archive.sh TARGET
set -eu
cd "$(dirname "$0")/../.."
target=${1:?give a target, such as x86_64-unknown-linux-gnu}
version=$(cargo pkgid racesat | sed 's/.*[#@]//')
name=racesat-$version-$target
built=target/$target/release
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
root=$scratch/$name
mkdir -p dist "$root/bin" "$root/include" "$root/lib/pkgconfig"

# The binary brings its C runtime, where the system allows that, and so runs on older systems than the one that built it.
binary=racesat runtime=-Ctarget-feature=+crt-static install_name=
case $target in
    *-windows-msvc) binary=racesat.exe libraries="ipasirracesat.lib ipasirracesat.dll ipasirracesat.dll.lib" ;;
    *-apple-darwin)
        runtime='' libraries="libipasirracesat.a libipasirracesat.dylib"
        install_name=-Clink-arg=-Wl,-install_name,@rpath/libipasirracesat.dylib
        ;;
    *) libraries="libipasirracesat.a libipasirracesat.so" ;;
esac
RUSTFLAGS="${RUSTFLAGS:-} $runtime" cargo build --release --locked --target "$target" --bin racesat
cp "$built/$binary" "$root/bin"

# By itself, so that the library gets none of the binary's features.
cargo rustc --release --locked --target "$target" --package racesat-ipasir -- \
    --print "native-static-libs=$built/system-libraries" ${install_name:+"$install_name"}
for library in $libraries; do
    cp "$built/$library" "$root/lib"
done
cp ipasir/include/* "$root/include"
sed "s|@VERSION@|$version|; s|@SYSTEM_LIBRARIES@|$(cat "$built/system-libraries")|" ipasir/racesat.pc.in \
    > "$root/lib/pkgconfig/racesat.pc"

cp -R README.md CHANGELOG.md LICENSE-* docs instances "$root"
tar -czf "dist/$name.tar.gz" -C "$scratch" "$name"
echo "dist/$name.tar.gz"
