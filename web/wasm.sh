#!/bin/sh
# Compiles the solver to web/build/racesat.wasm. Needs Rust's target wasm32-unknown-unknown, and no C compiler.
# usage: web/wasm.sh [CARGO_PROFILE]
set -eu
cd "$(dirname "$0")/.."
profile=${1:-web}
target=wasm32-unknown-unknown
[ -d "$(rustc --print target-libdir --target $target)" ] || rustup target add $target

# A folder of its own, since the compiler that has this target may not be the one that builds the rest.
# The stack is as large as a Linux program's, which the limits on nesting assume.
# Less inlining and unrolling keep the download small. Optimising all for size would make look-ahead three times slower.
small="-C no-vectorize-loops -C llvm-args=-inline-threshold=50 -C llvm-args=-unroll-runtime=false -C llvm-args=-unroll-allow-partial=false"
CARGO_TARGET_WASM32_UNKNOWN_UNKNOWN_RUSTFLAGS="-C target-feature=+simd128 $small" \
    cargo rustc --locked --lib --crate-type cdylib --no-default-features --features web \
    --profile "$profile" --target $target --target-dir target/web -- -C strip=symbols -C link-arg=-zstack-size=8388608

if [ "$profile" = dev ]; then profile=debug; fi
mkdir -p web/build
cp "target/web/$target/$profile/racesat.wasm" web/build
