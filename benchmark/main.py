"""The benchmark, the paper's experiments and the manual's pictures. benchmark/run prepares and starts this."""

import argparse
from pathlib import Path

import fit_deblurring
import fit_refinement
import fit_rule
import pairs
import paper_figures
import paper_tables
import peers
import pictures
import restoration
import speed
from images import Folder
from tables import describe_machine

FITS = {"fit": fit_rule.fit, "fit-refinement": fit_refinement.fit, "fit-deblurring": fit_deblurring.fit}


def main() -> None:
    parser = argparse.ArgumentParser(prog="benchmark/run", description=__doc__)
    parser.add_argument(
        "part",
        nargs="?",
        default="all",
        choices=["all", "peers", "speed", "restoration", "pairs", "paper", "pictures", *FITS],
        help="all, the default, is peers, speed and restoration",
    )
    parser.add_argument("--images", type=Path, help="a folder of clean 8-bit images; scikit-image's serve without it")
    parser.add_argument("--pairs", type=Path, help="for pairs: a folder of NAME_noisy and NAME_reference images")
    parser.add_argument("--baseline", type=Path, help="for speed: the bin folder of another version's benchmark build")
    parser.add_argument("--output", type=Path, default=Path("build/figures"), help="where figures go")
    arguments = parser.parse_args()
    if (arguments.part == "pairs") != bool(arguments.pairs):
        parser.error("pairs and --pairs FOLDER go together")
    try:
        folder = Folder(arguments.images)
        groups = pairs.find(arguments.pairs) if arguments.pairs else {}
    except OSError as error:
        parser.error(str(error))

    if arguments.part in {"paper", "pictures"}:
        arguments.output.mkdir(parents=True, exist_ok=True)
    else:
        print(describe_machine())
    if arguments.part in {"all", "peers"}:
        peers.compare(folder)
    if arguments.part in {"all", "speed"}:
        speed.measure(folder, arguments.baseline)
    if arguments.part in {"all", "restoration"}:
        restoration.compare(folder)
    if arguments.part == "pairs":
        pairs.compare(groups)
    if arguments.part in FITS:
        FITS[arguments.part]()
    if arguments.part == "paper":
        paper_figures.draw(arguments.output)
        paper_tables.compare(folder)
    if arguments.part == "pictures":
        pictures.draw(arguments.output)


if __name__ == "__main__":
    main()
