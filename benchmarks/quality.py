"""Dwell, time and gap of each method on the five reference cases, over several seeds."""

import argparse
import gc
import json
import subprocess
import sys
import tempfile
import time
from statistics import mean, median

import yardplan
from benchmarks.cases import CASES, case_file, load_case


def plan(case, *options):
    """The summary of `yardplan plan`, with the time of the whole process."""
    with tempfile.TemporaryDirectory() as folder:
        line = [
            sys.executable,
            "-m",
            "yardplan",
            "plan",
            case_file(case),
            "-o",
            folder,
            "--json",
            *map(str, options),
        ]
        began = time.perf_counter()
        output = subprocess.run(line, check=True, capture_output=True).stdout
        return json.loads(output) | {"wall": time.perf_counter() - began}


def cell(runs):
    dwells = [run["mean_dwell_min"] for run in runs]
    spread = f" ({min(dwells):.1f}-{max(dwells):.1f})" if len(runs) > 1 else ""
    return f"{mean(dwells):.1f}{spread}, {median(run['wall'] for run in runs):.1f} s"


def race(scenario, seed):
    """How many times sooner the search has the dwell that the genetic algorithm ends with."""
    ga = yardplan.solve(scenario, "ga", seed=seed, bound=False)
    gc.collect()  # one full collection takes longer than the search needs, so keep it out of the race
    steps = yardplan.solve(scenario, seed=seed, bound=False, effort=0.1).convergence
    return ga.seconds / steps.seconds[steps.mean_dwell_min <= ga.mean_dwell_min].min()


def main(arguments=None):
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seeds", type=int, default=2)
    parser.add_argument("--time-limit", type=float, default=60)
    parser.add_argument("cases", nargs="*", default=CASES)
    options = parser.parse_args(arguments)
    for method in ("ga", "search"):  # compile
        yardplan.solve(yardplan.example("small"), method, effort=0.01)

    print(
        f"case | greedy | ga | search | search, {options.time_limit:g} s | quick bound | bound | sooner than ga"
    )
    for case in options.cases:
        if not (scenario := load_case(case)):
            continue
        seeds = range(options.seeds)
        ga = [plan(case, "--method", "ga", "--seed", seed) for seed in seeds]
        search = [plan(case, "--seed", seed) for seed in seeds]
        long = [plan(case, "--seed", seed, "--time-limit", options.time_limit) for seed in seeds]
        dwell = mean(run["mean_dwell_min"] for run in search)
        bounds = search[0]["lower_bound_min"], yardplan.bound(scenario).lower_bound_min
        print(
            case,
            *map(cell, ([plan(case, "--method", "greedy")], ga, search, long)),
            *(f"{bound:.1f}, gap {1 - bound / dwell:.1%}" for bound in bounds),
            f"{min(race(scenario, seed) for seed in seeds):.0f} times",
            sep=" | ",
            flush=True,
        )


if __name__ == "__main__":
    main()
