"""Finished runs on disk, a line each, so that an interrupted study can go on."""

import json
import os
from pathlib import Path

from yardplan.io.versions import FORMAT, check_format
from yardplan.study.execution.run import Outcome

FILE_NAME = "saved-runs.jsonl"


def read_saved(folder: Path) -> dict[str, Outcome]:
    """Outcomes by key. A line that a kill or a full disk cut short is just a run that is not saved."""
    path = folder / FILE_NAME
    outcomes = {}
    for line in path.read_bytes().splitlines() if path.exists() else ():
        try:
            record = json.loads(line)
        except ValueError:
            continue
        if isinstance(record, dict) and "format" in record:
            check_format(record["format"], str(path))
            if isinstance(record.get("outcome"), dict) and "status" in record["outcome"]:
                outcomes[str(record.get("key"))] = record["outcome"]
    return outcomes


def save(folder: Path, key: str, outcome: Outcome) -> None:
    """Append one run, and return only when it is on the disk."""
    folder.mkdir(parents=True, exist_ok=True)
    line = json.dumps({"format": FORMAT, "key": key, "outcome": outcome}).encode() + b"\n"
    with (folder / FILE_NAME).open("ab+") as file:
        if file.tell():
            file.seek(-1, os.SEEK_END)
            if file.read(1) != b"\n":
                line = b"\n" + line
        file.write(line)
        file.flush()
        os.fsync(file.fileno())
