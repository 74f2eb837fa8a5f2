"""Uses an installed package with nothing but NumPy. With a scan as its argument, it uses the commands on that too."""

import importlib.util
import json
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np

import itk_tnc

clean = np.repeat([0.0, 100.0], 32) * np.ones((64, 1))
result = itk_tnc.fast_total_normal_curvature_image_filter(clean + np.random.default_rng(0).normal(0, 10, clean.shape))
assert np.std(result - clean) < 3
assert (spec := importlib.util.find_spec("itk")) is None or spec.origin, "there is an empty itk package"

for scan in sys.argv[1:]:
    denoise, curvature = (Path(sys.executable).with_name(f"tnc-{name}") for name in ("denoise", "curvature"))
    assert itk_tnc.__version__ in subprocess.check_output([curvature, "--version"], text=True)
    with tempfile.TemporaryDirectory() as folder:
        volumes = []
        for name, strength in (("before", "0"), ("after", "1")):
            flags = ["--strength", strength, "--output-type", "float", "--report", "report.json"]
            subprocess.run([denoise, scan, f"{name}.mhd", *flags], cwd=folder, check=True)
            header = dict(line.split(" = ") for line in Path(folder, f"{name}.mhd").read_text().splitlines())
            shape, spacing = (np.array(header[key].split(), float)[::-1] for key in ("DimSize", "ElementSpacing"))
            volumes.append(np.fromfile(Path(folder, header["ElementDataFile"]), "f4").reshape(shape.astype(int)))
        sigma = json.loads(Path(folder, "report.json").read_text())["noise_sigma"]
    assert np.std(volumes[1] - volumes[0]) > 0.1 * sigma > 0
    in_python = itk_tnc.fast_total_normal_curvature_image_filter(volumes[0], spacing=spacing)
    assert np.std(in_python - volumes[1]) < 0.01 * sigma
print("itk_tnc", itk_tnc.__version__, "works")
