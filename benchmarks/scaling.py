"""Time against the horizon, and the memory of a year, for the whole `plan` command at default effort."""

import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import yardplan
from yardplan.io import scenario_files, write_folder


def plan(days, trains_per_day):
    """Seconds and peak megabytes on the paper's yard."""
    yard = yardplan.example("paper")
    trains = yardplan.generate(days=days, trains_per_day=trains_per_day, directions=yard.directions)
    with tempfile.TemporaryDirectory() as folder:
        write_folder(folder, scenario_files(yard.replace({"horizon_min": days * 1440, "inbound": trains})))
        del trains
        began = time.perf_counter()
        line = [
            sys.executable,
            "-m",
            "yardplan",
            "plan",
            Path(folder) / "scenario.toml",
            "-o",
            Path(folder) / "out",
        ]
        _, status, usage = os.wait4(subprocess.Popen(line, stdout=subprocess.DEVNULL).pid, 0)
        assert status == 0
        return time.perf_counter() - began, usage.ru_maxrss / 1024


def main():
    plan(1, 30)  # compile
    (short, _), (long, _) = plan(5, 30), plan(50, 30)
    print(f"5 days {short:.1f} s, 50 days {long:.1f} s: {long / short:.1f} times", flush=True)
    seconds, megabytes = plan(365, 40)
    print(f"A year at 40 trains a day: {seconds:.0f} s, {megabytes:.0f} MB")


if __name__ == "__main__":
    main()
