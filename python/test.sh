#!/bin/sh
# Builds a debug wheel, installs it in a fresh environment, and runs ruff, mypy and pytest on the module.
# The script for tuning is linted with it.
set -eu
cd "$(dirname "$0")"

work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
python3 -m venv "$work/env"
PATH=$work/env/bin:$PATH
pip install --quiet maturin
maturin build --locked --out "$work"
set -- "$work"/racesat-*.whl
pip install --quiet "$1[test]"

ruff format --check --no-cache --config pyproject.toml . ../scripts/tune.py
ruff check --no-cache --config pyproject.toml . ../scripts/tune.py
mypy --cache-dir="$work/mypy" racesat tests ../scripts/tune.py
# From elsewhere, so that the installed module is found and not its source.
cp -R tests "$work"
cd "$work"
pytest --quiet tests
