#!/usr/bin/env python3
"""Searches racesat's tuning values for the fewest counted ticks of clause learning, with Optuna.

    pip install optuna scipy
    scripts/tune.py FOLDER cdcl.decay=800:990 cdcl.first_round=500:8000 --trials 100

Each subfolder is a family. Half of the families are tuned on, and a quarter check the result. The last quarter is run
only with --final. A trial ends early once a Wilcoxon test finds it worse than the best, as in irace.
"""

import argparse
import json
import math
import random
import statistics
import subprocess
import tempfile
from pathlib import Path

import optuna

Settings = dict[str, float]
Run = tuple[Path, int]


def parse_options() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("folder", type=Path)
    parser.add_argument("ranges", nargs="+", metavar="NAME=LOW:HIGH", help="of whole numbers, unless one has a point")
    parser.add_argument("--solver", default="racesat")
    parser.add_argument("--trials", type=int, default=50)
    parser.add_argument("--seeds", type=int, default=2, help="runs of each formula")
    parser.add_argument("--time", type=float, default=10, help="seconds for a run; an unsolved one counts double")
    parser.add_argument("--final", action="store_true", help="also run the last quarter")
    return parser.parse_args()


def log_ticks(options: argparse.Namespace, settings: Settings, run: Run) -> float:
    formula, seed = run
    with tempfile.TemporaryDirectory() as folder:
        stats = Path(folder) / "stats.json"
        fixed = ["-qn", "--engine=cdcl", "--threads=1", f"--seed={seed}", f"--time={options.time}", f"--stats={stats}"]
        tuned = [f"--set={name}={value}" for name, value in settings.items()]
        done = subprocess.run(
            [options.solver, *fixed, *tuned, "--", formula], capture_output=True, text=True, check=False
        )
        if done.returncode not in (0, 10, 20):
            raise SystemExit(done.stderr)
        ticks: int = json.loads(stats.read_text())["engines"].get("cdcl", {}).get("counters", {}).get("ticks", 0)
    # Below ten million ticks, reading the file takes as long.
    return math.log(1e7 + ticks * (1 if done.returncode else 2))


def suggest(trial: optuna.Trial, declared: str) -> tuple[str, float]:
    name, _, ends = declared.partition("=")
    low, _, high = ends.partition(":")
    if "." in ends:
        return name, trial.suggest_float(name, float(low), float(high))
    return name, trial.suggest_int(name, int(low), int(high), log=int(low) > 0)


def main() -> None:
    options = parse_options()
    families = sorted(path for path in options.folder.iterdir() if path.is_dir())
    if len(families) < 4:
        raise SystemExit(f"{options.folder} needs four or more subfolders, one for each family")

    def runs_of(some: list[Path]) -> list[Run]:
        return [(file, seed) for family in some for file in sorted(family.iterdir()) for seed in range(options.seeds)]

    def objective(trial: optuna.Trial) -> float:
        settings = dict(suggest(trial, declared) for declared in options.ranges)
        runs, costs = list(enumerate(runs_of(families[::2]))), []
        for step, run in random.Random(trial.number).sample(runs, len(runs)):
            costs.append(log_ticks(options, settings, run))
            trial.report(costs[-1], step)
            if trial.should_prune():
                raise optuna.TrialPruned
        return statistics.mean(costs)

    study = optuna.create_study(sampler=optuna.samplers.TPESampler(seed=0), pruner=optuna.pruners.WilcoxonPruner())
    study.optimize(objective, n_trials=options.trials)
    print(*(f"--set {name}={value}" for name, value in study.best_params.items()))
    parts = {"tuned half": families[::2], "checking quarter": families[1::4]}
    for title, some in (parts | {"last quarter": families[3::4]} if options.final else parts).items():
        gains = [log_ticks(options, study.best_params, run) - log_ticks(options, {}, run) for run in runs_of(some)]
        print(f"{title}: {math.exp(statistics.mean(gains)):.2f} of the defaults' ticks, by geometric mean")


if __name__ == "__main__":
    main()
