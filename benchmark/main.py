"""The benchmark, the paper's experiments and the manual's pictures. benchmark/run prepares and starts this."""

import argparse
from pathlib import Path

import paper_figures
import paper_tables
import peers
import pictures
import speed
from images import Folder
from tables import describe_machine


def main() -> None:
    parser = argparse.ArgumentParser(prog="benchmark/run", description=__doc__)
    parser.add_argument(
        "part",
        nargs="?",
        default="all",
        choices=["all", "peers", "speed", "paper", "pictures"],
        help="all, the default, is peers and speed",
    )
    parser.add_argument("--images", type=Path, help="a folder of clean 8-bit images; scikit-image's serve without it")
    parser.add_argument("--output", type=Path, default=Path("build/figures"), help="where figures go")
    arguments = parser.parse_args()
    try:
        folder = Folder(arguments.images)
    except OSError as error:
        parser.error(str(error))

    if arguments.part in {"paper", "pictures"}:
        arguments.output.mkdir(parents=True, exist_ok=True)
    else:
        print(describe_machine())
    if arguments.part in {"all", "peers"}:
        peers.compare(folder)
    if arguments.part in {"all", "speed"}:
        speed.measure(folder)
    if arguments.part == "paper":
        paper_figures.draw(arguments.output)
        paper_tables.compare(folder)
    if arguments.part == "pictures":
        pictures.draw(arguments.output)


if __name__ == "__main__":
    main()
