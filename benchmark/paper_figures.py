"""The paper's figures, drawn from runs of the real filters on synthetic images and a public-domain photograph."""

from pathlib import Path

import numpy as np
from images import Array, add_noise, cameraman, psnr
from peers import total_variation
from plotting import grid, save, show
from programs import denoise
from tables import print_table

import itk_tnc

PAPER = "--solver splitting --alpha 0.1 --beta 0.4 --gamma 10 --tau 0.01 --intensity-scale 255 --boundary periodic"
FAST = "--solver fast --alpha 0.1 --beta 0.4 --gamma 10 --intensity-scale 255 --boundary periodic"


def draw_curvatures(path: Path) -> None:
    y, x = np.indices((41, 41)) - 20
    patterns = {"Line": x == 0, "Square": np.maximum(abs(x), abs(y)) < 11, "Disk": np.hypot(x, y) < 13}
    figure, axes = grid(3, 4, (2.6, 2.3))
    for row, (name, pattern) in zip(axes, patterns.items(), strict=True):
        heights = pattern.astype(np.float32)
        show(row[0], heights, name, 0, 1)
        maps = {
            "Mean": itk_tnc.height_field_curvature_image_filter(heights, measure="mean"),
            "Gaussian": itk_tnc.height_field_curvature_image_filter(heights, measure="gaussian"),
            "Total normal": itk_tnc.height_field_curvature_image_filter(heights, measure="total-normal"),
        }
        for cell, (title, curvature), limit in zip(row[1:], maps.items(), (1, 0.5, 6), strict=True):
            figure.colorbar(show(cell, curvature, title, -limit, limit, "RdBu_r"), shrink=0.8)
    save(figure, path)


def square() -> Array:
    y, x = np.indices((60, 60)) - 29.5
    return np.asarray(60 + 1.2 * x + 120 * (np.maximum(abs(x), abs(y)) < 15), np.float32)


def rings() -> Array:
    radius = np.hypot(*(np.indices((100, 100)) - 49.5))
    return np.asarray(128 + 90 * np.cos(np.minimum(radius, 45) * np.pi / 9), np.float32)


def draw_synthetic(path: Path) -> None:
    figure, axes = grid(2, 5, (2.3, 2.5))
    rows = []
    for row, (name, clean) in zip(axes, {"Square": square(), "Rings": rings()}.items(), strict=True):
        noisy = add_noise(clean, 10)
        tv = total_variation(10)
        results = {
            "TV, tuned": tv.apply(noisy, tv.tune([(noisy, clean)])),
            "TV, beta 0.4": denoise(noisy, f"{FAST} --alpha 0").image,
            "TNC, the paper's weights": denoise(noisy, PAPER).image,
            "TNC, no settings": denoise(noisy).image,
        }
        show(row[0], noisy, f"{name}, noisy")
        for cell, (title, result) in zip(row[1:], results.items(), strict=True):
            error = np.abs(result - clean) / 255
            show(cell, result, title)
            rows.append([name, title, f"{error.sum():.1f}", f"{error.max():.4f}"])
    save(figure, path)
    print_table("Square and Rings, noise 10/255", ["Image", "Method", "l1", "l-infinity"], rows)


def draw_histories(path: Path, noisy: Array) -> None:
    solvers = {"Plain loop": f"{PAPER} --no-acceleration", "Accelerated loop": PAPER, "Fast solver": FAST}
    columns = ["energy", "curvature", "total_variation", "fidelity", "relative_change"]
    figure, (axes,) = grid(1, 5, (2.7, 2.9))
    rows = []
    for name, flags in solvers.items():
        run = denoise(noisy, flags, history=True)
        rows.append([name, run.report["iterations"], f"{run.report['energy']:.1f}"])
        for cell, column in zip(axes, columns, strict=True):
            cell.semilogx(run.history["iteration"], run.history[column], label=name)
            cell.set(title=column.replace("_", " ").capitalize(), xlabel="Iteration")
    axes[-1].set_yscale("log")
    axes[0].legend()
    save(figure, path)
    print_table("Convergence on the photograph", ["Solver", "Iterations", "Energy"], rows)


def draw_weights(path: Path, noisy: Array, clean: Array) -> None:
    studies = {"alpha": ("--beta 0.5", (0, 0.1, 0.4)), "beta": ("--gamma 5", (0, 0.3, 0.8)), "gamma": ("", (3, 10, 30))}
    figure, axes = grid(3, 3, (3, 3.2))
    for row, (name, (others, values)) in zip(axes, studies.items(), strict=True):
        for cell, value in zip(row, values, strict=True):
            result = denoise(noisy, f"{PAPER} {others} --{name} {value}").image
            show(cell, result[30:190, 60:220], f"{name} {value}: {psnr(result, clean):.2f} dB")
    save(figure, path)


def draw_inner_iterations(path: Path, noisy: Array, clean: Array) -> None:
    figure, ((cell,),) = grid(1, 1, (5, 3.2))
    rows = []
    for count in (1, 5, 10, 15, 20):
        run = denoise(noisy, f"{PAPER} --no-acceleration --inner-iterations {count}", history=True)
        cell.semilogx(run.history["iteration"], run.history["curvature"], label=f"{count} inner")
        rows.append(
            [
                count,
                run.report["iterations"],
                f"{run.report['energy']:.1f}",
                f"{psnr(run.image, clean):.3f}",
                f"{run.seconds:.2f}",
            ]
        )
    cell.set(title="Curvature term, plain loop", xlabel="Iteration")
    cell.legend()
    save(figure, path)
    print_table("Inner iterations", ["Inner", "Outer", "Energy", "PSNR", "Seconds"], rows)


def draw(output: Path) -> None:
    clean = cameraman()[40:296, 100:356].copy()
    noisy = add_noise(clean, 20)
    draw_curvatures(output / "curvatures.png")
    draw_synthetic(output / "square-and-rings.png")
    draw_histories(output / "histories.png", noisy)
    draw_weights(output / "weights.png", noisy, clean)
    draw_inner_iterations(output / "inner-iterations.png", noisy, clean)
