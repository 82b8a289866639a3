#!/usr/bin/env python3
"""Measures what each of many tuning values does to the counted ticks of clause learning, all in one experiment.

    scripts/tune.py FOLDER runs.jsonl cdcl.decay=925:975 cdcl.chrono=false:true --rounds 20

Every run draws one of the two settings of each value, and so tells about all values: a factorial design.
Each subfolder is a family. Half of the families are tuned on, and a quarter check the result. The last quarter is run
only with --final. Runs are added to the log, so an experiment can be continued, or read again with --rounds 0.
"""

import argparse
import json
import math
import random
import statistics
import subprocess
import tempfile
from collections import defaultdict
from pathlib import Path
from typing import TypedDict

# Below this, reading the file takes as long.
LEAST_TICKS = 1e7


class Run(TypedDict):
    formula: str
    settings: list[str]
    status: int
    ticks: int
    seconds: float


def parse_options() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("folder", type=Path)
    parser.add_argument("log", type=Path)
    parser.add_argument("values", nargs="+", metavar="NAME=FIRST:SECOND")
    parser.add_argument("--solver", default="racesat")
    parser.add_argument("--rounds", type=int, default=10, help="pairs of runs on each formula")
    parser.add_argument("--time", type=float, default=10, help="seconds for a run; an unsolved one counts double")
    parser.add_argument("--by", choices=["ticks", "seconds"], default="ticks", help="the cost to compare")
    parser.add_argument("--final", action="store_true", help="also run the last quarter")
    return parser.parse_args()


def alternatives(value: str) -> list[str]:
    name, _, settings = value.partition("=")
    if settings.count(":") != 1:
        raise SystemExit(f"{value}: expected NAME=FIRST:SECOND")
    return [f"{name}={setting}" for setting in settings.split(":")]


def solve(options: argparse.Namespace, formula: Path, settings: list[str]) -> Run:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "stats.json"
        command = [options.solver, "-qn", "--engine=cdcl", "--threads=1", f"--time={options.time}", f"--stats={path}"]
        command += [f"--seed={random.getrandbits(32)}", *(f"--set={setting}" for setting in settings), "--", formula]
        done = subprocess.run(command, capture_output=True, text=True, check=False)
        if done.returncode not in (0, 10, 20):
            raise SystemExit(done.stderr)
        stats = json.loads(path.read_text())
    ticks = stats["engines"].get("cdcl", {}).get("counters", {}).get("ticks", 0)
    return Run(
        formula=str(formula), settings=settings, status=done.returncode, ticks=ticks, seconds=stats["cpu_seconds"]
    )


def log_cost(run: Run, by: str) -> float:
    nanoseconds = run["ticks"] if by == "ticks" else 1e9 * run["seconds"]
    return math.log(LEAST_TICKS + nanoseconds * (1 if run["status"] else 2))


def effect(runs: list[Run], pair: list[str], by: str) -> str:
    """The cost of the second setting over that of the first, by geometric mean, and its standard error."""
    costs: dict[str, list[list[float]]] = defaultdict(lambda: [[], []])
    for run in runs:
        for side, setting in zip(costs[run["formula"]], pair, strict=True):
            if setting in run["settings"]:
                side.append(log_cost(run, by))
    # The error is that over formulas, since a value must carry over to others.
    gains = [statistics.mean(second) - statistics.mean(first) for first, second in costs.values() if first and second]
    if len(gains) < 2:
        return "too few runs"
    return f"{math.exp(statistics.mean(gains)):.2f} ± {statistics.stdev(gains) / math.sqrt(len(gains)):.2f}"


def main() -> None:
    options = parse_options()
    pairs = [alternatives(value) for value in options.values]
    families = sorted(path for path in options.folder.iterdir() if path.is_dir())
    if len(families) < 4:
        raise SystemExit(f"{options.folder} needs four or more subfolders, one for each family")
    split = {"tuned half": families[::2], "checking quarter": families[1::4]}
    split |= {"last quarter": families[3::4]} if options.final else {}
    parts = {title: [file for family in some for file in sorted(family.iterdir())] for title, some in split.items()}

    with options.log.open("a") as log:
        for formula in [file for files in parts.values() for file in files] * options.rounds:
            # A run and its opposite, so that each formula sees both settings of each value equally often.
            drawn = [random.sample(pair, 2) for pair in pairs]
            for settings in zip(*drawn, strict=True):
                print(json.dumps(solve(options, formula, list(settings))), file=log, flush=True)

    runs: list[Run] = [json.loads(line) for line in options.log.read_text().splitlines()]
    print(f"{'second over first':<44}", *(f"{title:<18}" for title in parts))
    for value, pair in zip(options.values, pairs, strict=True):
        chosen = ([run for run in runs if Path(run["formula"]) in files] for files in parts.values())
        print(f"{value:<44}", *(f"{effect(some, pair, options.by):<18}" for some in chosen))


if __name__ == "__main__":
    main()
