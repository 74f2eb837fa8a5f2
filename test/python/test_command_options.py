"""The flags of tnc-denoise and tnc-curvature."""

import csv
import json
import os
import pty
import subprocess

import numpy as np
import pytest
from support import APART, PROGRAMS, SOLVERS, denoise, noisy, read_mha, refuse, rms, scene, succeed, write_mha

both_solvers = pytest.mark.parametrize("solver", SOLVERS)


def report_of(folder, image, *options):
    denoise(folder, image, "--report", folder / "report.json", *options)
    return json.loads((folder / "report.json").read_text())


@both_solvers
@pytest.mark.parametrize("dtype", ["u1", "i2", "u2", "i4", "f4", "f8"])
def test_pixel_type_is_kept_and_noise_is_removed(tmp_path, solver, dtype):
    result = denoise(tmp_path, noisy((50, 60), dtype=dtype), "--solver", solver)
    assert result.dtype == dtype
    assert rms(result, scene((50, 60))) < 3


@both_solvers
def test_integer_output_is_the_float_output_rounded_and_clamped(tmp_path, solver):
    step = np.clip(255 * (np.indices((64, 64))[1] > 31) + noisy((64, 64), 20) - scene((64, 64)), 0, 255).astype("u1")
    real = denoise(tmp_path, step, "--solver", solver, "--output-type", "float")
    assert real.dtype == np.float32
    assert np.abs(denoise(tmp_path, step, "--solver", solver) - np.clip(real, 0, 255)).max() <= 0.5
    assert real[:, :32].max() < 50 < 205 < real[:, 32:].min()


def test_it_runs_without_a_home(tmp_path):
    expected = denoise(tmp_path, noisy((50, 60)))
    write_mha(tmp_path / "a.mha", noisy((50, 60)))
    succeed(tmp_path / "a.mha", tmp_path / "b.mha", env={k: v for k, v in os.environ.items() if k != "HOME"})
    assert (tmp_path / "b.mha").read_bytes().endswith(expected.tobytes())


def test_report_gives_the_automatic_values(tmp_path):
    report = report_of(tmp_path, noisy((90, 90)))
    assert report["solver"] == "fast"
    assert report["automatic"]
    assert report["converged"]
    assert report["noise_sigma"] == pytest.approx(8, rel=0.1)
    assert report["energy"] == pytest.approx(sum(report["energy_terms"].values()))
    assert 0 < report["seconds"] < 60
    stronger = report_of(tmp_path, noisy((90, 90)), "--sigma", report["noise_sigma"], "--strength", 2)
    assert stronger["alpha"] == pytest.approx(2 * report["alpha"])


def test_unset_weights_are_the_papers_on_the_images_range(tmp_path):
    image = noisy((40, 40), dtype="f8")
    report = report_of(tmp_path, image, "--solver", "splitting", "--gamma", 12)
    assert [report[key] for key in ("alpha", "beta", "gamma", "tau")] == [0.1, 0.4, 12, 0.01]
    assert report["intensity_scale"] == np.ptp(image)
    assert report["relative_change"] <= 1e-5
    limited = report_of(tmp_path, image, "--alpha", 0.1, "--max-iterations", 3)
    assert (limited["iterations"], limited["converged"]) == (3, False)


def test_history_has_a_row_for_each_iteration(tmp_path):
    report = report_of(tmp_path, noisy((40, 40)), "--alpha", 0.1, "--history", tmp_path / "history.csv")
    rows = list(csv.DictReader((tmp_path / "history.csv").read_text().splitlines()))
    assert [int(row["iteration"]) for row in rows] == list(range(1, report["iterations"] + 1))
    assert float(rows[-1]["energy"]) == pytest.approx(report["energy"])
    assert float(rows[-1]["relative_change"]) == pytest.approx(report["relative_change"])


@both_solvers
def test_threads_do_not_change_a_bit(tmp_path, solver):
    results = [denoise(tmp_path, noisy((200, 210)), "--solver", solver, "--threads", n) for n in (1, 2, 5)]
    assert all(np.array_equal(result, results[0]) for result in results)


def test_periodic_result_moves_with_the_image(tmp_path):
    options = ("--boundary", "periodic", "--alpha", 0.1, "--solver", "splitting")
    image = noisy((40, 50))
    moved = denoise(tmp_path, np.roll(image, (7, 11), (0, 1)), *options)
    np.testing.assert_allclose(moved, np.roll(denoise(tmp_path, image, *options), (7, 11), (0, 1)), atol=0.02)


@both_solvers
def test_slices_volumes_and_channels_are_filtered_apart(tmp_path, solver):
    planes = np.stack([noisy((40, 48), 4 + 5 * i, seed=i) for i in range(3)])
    alone = np.stack([denoise(tmp_path, plane, "--solver", solver) for plane in planes])
    assert np.array_equal(denoise(tmp_path, planes, "--solver", solver, "--slicewise"), alone)
    vectors = denoise(tmp_path, np.moveaxis(planes, 0, -1), "--solver", solver, APART, channels=3)
    assert np.array_equal(np.moveaxis(vectors, -1, 0), alone)
    series = np.stack([noisy((6, 32, 32), 4 + 9 * i, seed=i) for i in range(2)])
    assert np.array_equal(
        denoise(tmp_path, series, "--solver", solver)[1], denoise(tmp_path, series[1], "--solver", solver)
    )


@both_solvers
def test_mask_of_one_volume_serves_a_series_and_acts_like_missing_data(tmp_path, solver):
    series = np.stack([noisy((6, 40, 40), seed=i) for i in range(2)])
    mask = (np.indices((6, 40, 40))[2] > 12) * np.int16(256)
    masked = denoise(
        tmp_path, series, "--solver", solver, "--mask", write_mha(tmp_path / "mask.mha", mask.astype("i2"))
    )
    holed = denoise(tmp_path, np.where(mask, series, np.nan).astype("f4"), "--solver", solver)
    assert np.array_equal(masked, np.where(mask, holed, series))
    assert np.array_equal(np.isnan(holed[0]), mask == 0)


@pytest.mark.parametrize("shape", [(1, 1), (2, 2), (1, 9), (1, 1, 1)])
def test_tiny_images_keep_their_mean(tmp_path, shape):
    assert denoise(tmp_path, noisy(shape), "--sigma", 8).mean() == pytest.approx(noisy(shape).mean(), abs=0.01)


def test_progress_shows_on_a_terminal_only(tmp_path):
    arguments = [write_mha(tmp_path / "in.mha", noisy((40, 40))), tmp_path / "out.mha"]
    assert succeed(*arguments).stderr == b""
    ours, theirs = pty.openpty()
    subprocess.run([PROGRAMS / "tnc-denoise", *arguments], stderr=theirs, check=True)
    assert b"####] 100%" in os.read(ours, 65536)


def test_help_names_the_flags_and_an_idle_one_is_pointed_out(tmp_path):
    assert b"--max-memory" in succeed("--help").stdout
    source = write_mha(tmp_path / "in.mha", noisy((40, 40)))
    assert b"--tau has no effect" in succeed(source, tmp_path / "out.mha", "--tau", 0.1).stderr


@pytest.mark.parametrize(
    ("measure", "expected"), [("mean", -1 / 50), ("gaussian", 1 / 2500), ("total-normal", np.pi / 25)]
)
def test_curvature_of_a_sphere(tmp_path, measure, expected):
    y, x = np.ogrid[-20:21, -30:31]
    source = write_mha(tmp_path / "in.mha", np.sqrt(2500 - (0.5 * x) ** 2 - (0.25 * y) ** 2), ElementSpacing="0.5 0.25")
    succeed(source, tmp_path / "out.mha", "--measure", measure, program="tnc-curvature")
    result, header = read_mha(tmp_path / "out.mha")
    assert (result.dtype, header["ElementSpacing"]) == (np.float32, "0.5 0.25")
    np.testing.assert_allclose(result, expected, rtol=1e-3)


def test_curvature_refuses_volumes_and_formats_without_float(tmp_path):
    volume, plane = write_mha(tmp_path / "v.mha", noisy((3, 9, 9))), write_mha(tmp_path / "p.mha", noisy((9, 9)))
    assert "a height field is 2D" in refuse(volume, tmp_path / "out.mha", program="tnc-curvature")
    assert "cannot hold" in refuse(plane, tmp_path / "out.png", program="tnc-curvature")
    assert "--directions must be" in refuse(plane, tmp_path / "out.mha", "--directions", 1, program="tnc-curvature")


def test_threads_default_to_the_allowed_processors_or_a_queues_slots(tmp_path):
    def threads(**options):
        succeed(source, tmp_path / "out.mha", "--report", tmp_path / "report.json", **options)
        return json.loads((tmp_path / "report.json").read_text())["threads"]

    source = write_mha(tmp_path / "in.mha", noisy((9, 9)))
    assert threads(env=os.environ | {"NSLOTS": "5"}) == 5
    assert threads(preexec_fn=lambda: os.sched_setaffinity(0, [min(os.sched_getaffinity(0))])) == 1
