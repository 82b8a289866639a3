#!/bin/sh
# Lints the page, builds it with a lightly optimised solver, and drives it in Chromium beside target/debug/racesat.
set -eu
cd "$(dirname "$0")"

# Where there is micromamba, rustup may have no way to add a target.
if [ ! -d "$(rustc --print target-libdir --target wasm32-unknown-unknown)" ] && command -v micromamba > /dev/null; then
    rust=$PWD/../target/web/rust
    [ -x "$rust/bin/rustc" ] || micromamba create -q -y -p "$rust" -c conda-forge rust=1.94.0 rust-std-wasm32-unknown-unknown=1.94.0
    PATH=$rust/bin:$PATH
fi

# Without optimisation, a vector kernel has more local variables than browsers allow. The linters run meanwhile.
CARGO_PROFILE_DEV_OPT_LEVEL=1 CARGO_PROFILE_DEV_DEBUG=0 CARGO_INCREMENTAL=0 ./wasm.sh dev &
solver=$!
linted=0
npm ci --loglevel=error && npm run --silent lint || linted=$?
wait "$solver"
[ "$linted" -eq 0 ]

npx vite build --logLevel warn
npx playwright test --workers=2
