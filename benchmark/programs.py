"""Runs a denoiser in a process of its own, for its time and its peak memory."""

import csv
import json
import os
import subprocess
import tempfile
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from images import Array, read, write

PROGRAMS = Path(os.environ.get("TNC_PROGRAMS", "build/bin"))


@dataclass
class Measured:
    image: Array
    seconds: float
    peak_bytes: int


@dataclass
class Denoised(Measured):
    report: dict[str, Any]
    history: dict[str, list[float]]


def execute(command: Sequence[object], threads: int | None = None) -> tuple[str, int]:
    """The standard output, and the peak memory in bytes."""
    environment = os.environ | ({"ITK_GLOBAL_DEFAULT_NUMBER_OF_THREADS": str(threads)} if threads else {})
    # A child of this process would start its count from this process's size.
    done = subprocess.run(
        ["/usr/bin/time", "-f", "%M", *map(str, command)], capture_output=True, text=True, env=environment, check=False
    )
    if done.returncode:
        raise RuntimeError(f"{command[0]} failed: {done.stderr}")
    return done.stdout, 1024 * int(done.stderr.split()[-1])


def time_filter(
    name: str,
    image: Array,
    parameters: Sequence[float] = (),
    *,
    repeats: int = 1,
    threads: int | None = None,
    program: Sequence[object] = (PROGRAMS / "tnc-time-filter",),
) -> Measured:
    with tempfile.TemporaryDirectory() as folder:
        source, result = write(Path(folder, "in.mha"), image), Path(folder, "out.mha")
        output, peak = execute([*program, image.ndim, name, source, result, repeats, *parameters], threads)
        return Measured(read(result), float(output.split()[-1]), peak)


def denoise(image: Array | Path, flags: str = "", *, history: bool = False) -> Denoised:
    """By tnc-denoise."""
    with tempfile.TemporaryDirectory() as folder:
        source = image if isinstance(image, Path) else write(Path(folder, "in.mha"), image)
        result, table = Path(folder, "out.mha"), Path(folder, "h.csv")
        extra: list[object] = ["--history", table] if history else []
        output, peak = execute(
            [PROGRAMS / "tnc-denoise", source, result, "--report", "/dev/stdout", *flags.split(), *extra]
        )
        rows = list(csv.reader(table.read_text().splitlines())) if history else []
        columns = {name: list(map(float, values)) for name, *values in zip(*rows, strict=True)}
        report = json.loads(output)
        return Denoised(read(result), report["seconds"], peak, report, columns)
