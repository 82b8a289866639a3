#!/bin/sh
# Installs a wheel in a fresh environment, from which no compiler is in reach, and solves a formula each way.
# usage: scripts/release/test-wheel.sh WHEEL
set -eu
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
"${PYTHON:-python3}" -m venv "$scratch/env"
python=$scratch/env/bin/python
[ -e "$python" ] || python=$scratch/env/Scripts/python.exe

PATH=$scratch/env "$python" -m pip install --quiet --disable-pip-version-check --no-index "${1:?give a wheel}"
cd "$(dirname "$0")/../../instances"
PATH=$scratch/env "$python" -c '
import racesat

formula = racesat.read_dimacs("random-250-sat.cnf")
model = set(racesat.solve(formula))
assert all(model.intersection(clause) for clause in formula.clauses)
assert racesat.solve(racesat.read_dimacs("random-150-unsat.cnf")) == "UNSAT"
print("the wheel satisfies one formula and refutes another")
'
