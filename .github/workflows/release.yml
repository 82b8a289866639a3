# A tag such as v0.1.0 makes a draft release. A run by hand only builds and tests the files.
name: Release

on:
  push:
    tags: ["v*"]
  workflow_dispatch:

permissions:
  contents: read

defaults:
  run:
    shell: bash

jobs:
  native:
    strategy:
      fail-fast: false
      matrix:
        include:
          - { system: ubuntu-24.04, target: x86_64-unknown-linux-gnu }
          - { system: ubuntu-24.04-arm, target: aarch64-unknown-linux-gnu }
          - { system: macos-15-intel, target: x86_64-apple-darwin }
          - { system: macos-latest, target: aarch64-apple-darwin }
          - { system: windows-latest, target: x86_64-pc-windows-msvc }
    runs-on: ${{ matrix.system }}
    timeout-minutes: 45
    env:
      # Slightly faster code, for a longer build.
      CARGO_PROFILE_RELEASE_CODEGEN_UNITS: 1
      PYTHON: python
    steps:
      - uses: actions/checkout@v7
      - run: scripts/release/archive.sh ${{ matrix.target }}
      - run: scripts/release/test-archive.sh dist/*.tar.gz
      - uses: PyO3/maturin-action@v1
        with:
          target: ${{ matrix.target }}
          manylinux: auto
          args: --release --locked --manifest-path python/Cargo.toml --out dist
      - run: scripts/release/test-wheel.sh dist/*.whl
      - uses: actions/upload-artifact@v7
        with:
          name: ${{ matrix.target }}
          path: dist

  page:
    runs-on: ubuntu-latest
    timeout-minutes: 20
    steps:
      - uses: actions/checkout@v7
      - uses: actions/setup-node@v7
        with:
          node-version: lts/*
      - run: cargo build --locked
      - run: npm ci && npm run build && npm test
        working-directory: web
      - run: mkdir dist && cp web/build/page/index.html dist/racesat.html
      - uses: actions/upload-artifact@v7
        with:
          name: page
          path: dist

  draft:
    if: github.ref_type == 'tag'
    needs: [native, page]
    runs-on: ubuntu-latest
    permissions:
      contents: write
    steps:
      - uses: actions/download-artifact@v8
        with:
          merge-multiple: true
      - name: Hold the tag to the version in Cargo.toml
        run: ls "racesat-${GITHUB_REF_NAME#v}"-*.tar.gz
      - run: sha256sum racesat* > SHA256SUMS
      - run: gh release create "$GITHUB_REF_NAME" --draft --verify-tag --generate-notes racesat* SHA256SUMS
        env:
          GH_TOKEN: ${{ github.token }}
          GH_REPO: ${{ github.repository }}
