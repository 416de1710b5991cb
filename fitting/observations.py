"""Runs pcl_ia_measure_case on folders of cases, and turns what it prints into labelled arrays."""
import json
import lzma
import re
import subprocess
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from os import cpu_count
from pathlib import Path
from typing import Any, Optional

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Flags = NDArray[np.bool_]

TABLE = Path(__file__).resolve().parent / "measurements"
JUDGE = Path(__file__).resolve().parents[1] / "pcl_ia_registration" / "judge"
MEASURES = re.findall(r"^  (\w+),", (JUDGE / "evidence.h").read_text(), re.MULTILINE)
# In tolerances or spacings. Such a pose is at the right place, and off through the noise or a rough truth.
# It is reported as wrong, but teaches the fit nothing.
NEAR_MISS = 2.5
ON_TARGET = 0.9  # The share of the probes that a right pose of a symmetric kind lays on the target.


@dataclass
class Snapshot:
    """The best minima at one moment of one alignment. In an answer, the first is the winner."""

    kind: str
    case: str
    is_answer: bool
    was_searched: bool
    is_planar: bool
    is_unrelated: bool
    evidence: Floats  # A row for each minimum, and NaN where a measurement does not apply.
    arrivals: Floats
    are_rivals: Flags
    is_right: Flags
    is_near_miss: Flags
    log_odds: Optional[float]  # Of an answer, by the library's weights.


def commands_for(program: Path, folder: Path) -> list[list[str]]:
    """One for each case, and a second with a local search where there is a guess.

    A case with a file of further true poses is searched for all instances.
    """
    commands = []
    for line in (folder / "cases.tsv").read_text().splitlines():
        name, *numbers = line.split("\t")
        files = [str(next(folder.glob(f"{name}_{role}.*"))) for role in ("source", "target", "probe")]
        guess, copies = folder / f"{name}_guess.txt", folder / f"{name}_copies.txt"
        scopes = ["global", "local"] if guess.exists() and not (folder / "far").exists() else ["global"]
        if copies.exists():
            scopes, numbers = ["instances"], numbers + copies.read_text().split()
        for scope in scopes:
            commands.append([str(program), *files, str(guess) if guess.exists() else "-", scope, *numbers])
    return commands


def measure(program: Path, folder: Path) -> list[dict[str, Any]]:
    """What the judge saw in each case of a folder, with the kind and the case added."""
    def run(command: list[str]) -> list[dict[str, Any]]:
        done = subprocess.run(command, capture_output=True, text=True, check=False)
        if done.returncode != 0:
            raise RuntimeError(f"{command[1]}: {done.stderr.strip()}")
        labels = {"kind": folder.name + ("/local" if command[5] == "local" else ""),
                  "case": Path(command[1]).name.split("_")[0],
                  "symmetric": (folder / "symmetric").exists(), "partly": (folder / "partly").exists()}
        records = [json.loads(line) | labels for line in done.stdout.splitlines()]
        return [record for record in records if record["answer"] or not (folder / "fine").exists()]

    with ThreadPoolExecutor(cpu_count()) as pool:
        return [record for records in pool.map(run, commands_for(program, folder)) for record in records]


def store(records: list[dict[str, Any]], path: Path) -> None:
    """A record a line, compressed."""
    text = "".join(json.dumps(record, separators=(",", ":")) + "\n" for record in records)
    path.write_bytes(lzma.compress(text.encode(), preset=9 | lzma.PRESET_EXTREME))


def snapshot_of(record: dict[str, Any]) -> Snapshot:
    def column(key: str) -> Floats:
        return np.array([candidate[key] for candidate in record["candidates"]], dtype=float)

    # A minimum on the samples is right if the final fit can be expected to make it so.
    error, reach = column("error"), max(1, record["spacing"] or 0)
    is_right = error <= (1 if record["answer"] and not record["free"] else reach)
    if record["symmetric"]:
        is_right |= column("on_target") >= ON_TARGET
    are_rivals = np.array([[flag == "1" for flag in candidate["rivals"]] for candidate in record["candidates"]])
    return Snapshot(record["kind"], record["case"], bool(record["answer"]), bool(record["searched"]),
                    bool(record["planar"]), bool(np.isnan(error).all()), column("evidence"),
                    column("arrivals"), are_rivals, is_right, ~is_right & (error <= NEAR_MISS * reach),
                    record["log_odds"])


def load(path: Path) -> list[Snapshot]:
    records = (json.loads(line) for line in lzma.decompress(path.read_bytes()).splitlines())
    snapshots = [(snapshot_of(record), record.get("partly")) for record in records if record["candidates"]]
    # Where only some copies have a true pose, a pose that is none of them may be right all the same.
    return [one for one, is_partly in snapshots if not is_partly or (one.is_answer and one.is_right[0])]
