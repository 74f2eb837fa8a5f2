"""The paper's table of PSNR, SSIM and iterations, measured beside the figures that it prints."""

from images import Array, Folder, add_noise, psnr, ssim
from paper_figures import FAST, PAPER
from peers import total_variation
from programs import denoise
from tables import print_table

METHODS = ["TV", "Euler's elastica", "Mean curvature", "TAC", "GCTV", "TNC"]

# From Lu, Chen and Duan: the noise, then PSNR and SSIM for each method, and the iterations of the last two.
QUOTED = {
    "zelda": (
        10,
        [33.16, 33.57, 33.85, 34.19, 34.45, 34.76],
        [0.8692, 0.8706, 0.8729, 0.8726, 0.8870, 0.8936],
        [407, 172],
    ),
    "parrot": (
        10,
        [32.80, 33.35, 33.98, 34.20, 34.32, 34.64],
        [0.8968, 0.9047, 0.9056, 0.9096, 0.9098, 0.9176],
        [393, 222],
    ),
    "peppers": (
        20,
        [28.98, 29.37, 29.67, 29.83, 30.01, 30.38],
        [0.8413, 0.8525, 0.8671, 0.8644, 0.8698, 0.8829],
        [747, 347],
    ),
    "plane": (
        20,
        [29.46, 30.10, 30.32, 30.45, 30.53, 30.92],
        [0.8485, 0.8564, 0.8718, 0.8732, 0.8673, 0.8793],
        [604, 310],
    ),
}


def measured_rows(clean: Array, sigma: float) -> list[list[object]]:
    noisy = add_noise(clean, sigma)
    paper, fast = (f"{PAPER} --gamma 12 --tau 0.02", f"{FAST} --gamma 12") if sigma == 10 else (PAPER, FAST)
    runs = {
        "TNC, plain loop": f"{paper} --no-acceleration",
        "TNC, accelerated": paper,
        "TNC, fast solver": fast,
        "TNC, no settings": "",
    }
    tv = total_variation(sigma)
    tuned = tv.apply(noisy, tv.tune([(noisy, clean)]))
    rows: list[list[object]] = [
        ["TV, tuned", "measured", f"{psnr(tuned, clean):.2f}", f"{ssim(tuned, clean):.4f}", "", ""]
    ]
    for name, flags in runs.items():
        run = denoise(noisy, flags)
        energy = f"{run.report['energy']:.0f}" if flags else ""
        rows.append(
            [
                name,
                "measured",
                f"{psnr(run.image, clean):.2f}",
                f"{ssim(run.image, clean):.4f}",
                run.report["iterations"],
                energy,
            ]
        )
    return rows


def compare(folder: Folder) -> None:
    for name, clean in folder.images.items():
        sigma, psnrs, ssims, iterations = next(
            (figures for key, figures in QUOTED.items() if key in name.lower()), (20, [], [], [])
        )
        quoted: list[list[object]] = [
            [method, "quoted", f"{a:.2f}", f"{b:.4f}", count, ""]
            for method, a, b, count in zip(METHODS, psnrs, ssims, ["", "", "", "", *iterations], strict=bool(psnrs))
        ]
        print_table(
            f"{name}, noise {sigma}/255",
            ["Method", "Source", "PSNR", "SSIM", "Iterations", "Energy"],
            quoted + measured_rows(clean, sigma),
        )
