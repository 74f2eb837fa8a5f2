"""Runs tnc-denoise at a strength near zero on public sample files, and compares with independent readers.

Usage: sample_files.py COMMAND [FOLDER...]

The samples are those in the packages of pydicom, nibabel and ITK's examples, and each DICOM series within the folders.
Each is converted to NIfTI and copied in its own format. It needs dcm2niix, dciodvfy and pydicom's decoders (pylibjpeg
with its plugins, and pyjpegls). Prints all that did not agree and the counts, and fails if a result is wrong.
"""

import gzip
import re
import subprocess
import sys
import tempfile
import warnings
from collections import Counter, defaultdict
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

import nibabel as nib
import numpy as np
import pydicom
import SimpleITK as sitk
from numpy.typing import NDArray
from PIL import Image

Array = NDArray[Any]
ITK_DATA = Path("/usr/share/doc/insighttoolkit5-examples/examples/Data")
TO_RAS = np.diag([-1.0, -1, 1, 1])
LOSSY = {pydicom.uid.JPEGBaseline8Bit, pydicom.uid.JPEGExtended12Bit, pydicom.uid.JPEG2000}
# The standard says of these attributes that they may be present in a derived image (PS3.3, C.8.13.4 and C.7.6.18.3).
ALLOWED_IN_DERIVED = re.compile(
    "present when condition unsatisfied.*Module=<(MRPulseSequence|BulkMotionSynchronization)>"
)


class Refused(Exception):
    """The command gave one line and no result."""


class Wrong(Exception):
    """The result differs from the independent reader's."""


def denoise(source: Path, target: Path, *flags: str) -> Path:
    run = subprocess.run([sys.argv[1], source, target, "--strength", "1e-6", *flags], capture_output=True, check=False)
    lines = run.stderr.decode(errors="replace").splitlines()
    if run.returncode == 1 and len(lines) == 1 and not target.exists():
        raise Refused(lines[0].split("': ", 1)[-1])
    if run.returncode:
        raise Wrong(f"exit code {run.returncode}: {lines}")
    return target


def compare(what: str, got: Array, wanted: Array, slack: float = 0) -> None:
    got, wanted = np.squeeze(got).astype(float), np.squeeze(wanted).astype(float)
    if got.shape != wanted.shape:
        raise Wrong(f"{what}: the shape is {got.shape}, not {wanted.shape}")
    span = np.ptp(wanted[np.isfinite(wanted)])
    if not np.allclose(got, wanted, rtol=1e-6, atol=slack + 1e-5 * span, equal_nan=True):
        raise Wrong(f"{what}: off by up to {np.nanmax(np.abs(got - wanted)):.4g} in a range of {span:.4g}")


def nifti_values(path: Path) -> Array:
    """As [time][z]yx[channel]."""
    values: Array = np.asanyarray(nib.load(path).dataobj)
    if values.dtype.names:
        return np.stack([values[name].T for name in values.dtype.names], axis=-1)
    return np.moveaxis(values.T, 0, -1) if values.ndim == 5 else values.T


def group_item(dataset: Any, frame: int, name: str) -> Any:
    """The item of an enhanced file's functional group, or the data set itself."""
    groups = [*dataset.get("PerFrameFunctionalGroupsSequence", [])[frame : frame + 1]]
    groups += dataset.get("SharedFunctionalGroupsSequence", [])
    return next((group[name][0] for group in groups if name in group), dataset)


def read_dicom(path: Path) -> Any:
    dataset = pydicom.dcmread(path, force=True)
    if "TransferSyntaxUID" not in dataset.file_meta:
        dataset.file_meta.TransferSyntaxUID = {
            (True, True): pydicom.uid.ImplicitVRLittleEndian,
            (False, True): pydicom.uid.ExplicitVRLittleEndian,
            (False, False): pydicom.uid.ExplicitVRBigEndian,
        }[dataset.original_encoding]
    return dataset


def dicom_values(dataset: Any) -> Array:
    values: Array = dataset.pixel_array
    if dataset.PhotometricInterpretation == "PALETTE COLOR":
        colours: Array = pydicom.pixels.apply_color_lut(values, dataset)
        return colours >> 8 * (colours.itemsize - 1)
    rescale = group_item(dataset, 0, "PixelValueTransformationSequence")
    slope = rescale.get("RescaleSlope") or dataset.get("DoseGridScaling") or 1
    return values * float(slope) + float(rescale.get("RescaleIntercept") or 0)


def dicom_errors(path: Path) -> set[str]:
    lines = subprocess.run(["dciodvfy", path], capture_output=True, check=False).stderr.decode(errors="replace")
    return {line for line in lines.splitlines() if line.startswith("Error")}


def check_derived(source: Path, copy: Path, slack: float = 0) -> None:
    before, after = read_dicom(source), read_dicom(copy)
    compare("the copy", dicom_values(after), dicom_values(before), slack)
    for element in before:
        kept = element.tag.is_private or element.tag.group in {0x10, 0x18, 0x20, 0x40}
        if (
            kept
            and element.tag.element
            and element.keyword != "SeriesInstanceUID"
            and after.get(element.tag) != element
        ):
            raise Wrong(f"the copy changed {element.tag}")
    if after.ImageType[0] != "DERIVED" or after.SOPInstanceUID == before.get("SOPInstanceUID"):
        raise Wrong("the copy is not marked as a new, derived image")
    known = dicom_errors(source)
    errors = {error for error in dicom_errors(copy) - known if not ALLOWED_IN_DERIVED.search(error)}
    if errors and "Error - Information Object Not found" not in known:
        raise Wrong(f"new errors under dciodvfy: {sorted(errors)}")


def check_against_dcm2niix(sources: list[Path], result: Path, work: Path) -> None:
    (work / "links").mkdir()
    for i, source in enumerate(sources):
        (work / "links" / f"{i}.dcm").symlink_to(source.resolve())
    subprocess.run(["dcm2niix", "-p", "n", "-f", "peer", "-o", work, work / "links"], capture_output=True, check=True)
    ours, theirs = (nib.as_closest_canonical(nib.load(path)) for path in (result, work / "peer.nii"))
    compare("the values", ours.get_fdata(), theirs.get_fdata())
    compare("the affine", ours.affine, theirs.affine, 0.02)


def check_dicom(source: Path, work: Path) -> None:
    result = denoise(source, work / "out.nii")
    dataset = read_dicom(source)
    # Decoders may round differently, and may smooth subsampled colours or repeat them.
    slack = 3 if dataset.file_meta.TransferSyntaxUID in LOSSY else float(dataset.get("SamplesPerPixel") == 3)
    if "MOSAIC" in dataset.get("ImageType", []):
        check_against_dcm2niix([source], result, work)
    else:
        compare("the values", nifti_values(result), dicom_values(dataset), slack)
        position = group_item(dataset, 0, "PlanePositionSequence").get("ImagePositionPatient")
        cosines = group_item(dataset, 0, "PlaneOrientationSequence").get("ImageOrientationPatient")
        spacing = group_item(dataset, 0, "PixelMeasuresSequence").get("PixelSpacing")
        if position and cosines and spacing:
            steps = np.array(cosines, float).reshape(2, 3) * np.array(spacing, float)[::-1, None]
            columns = (TO_RAS @ nib.load(result).affine)[:3, [0, 1, 3]].T
            compare("the geometry", columns, np.vstack([steps, np.array(position, float)]), 1e-3)
    check_derived(source, denoise(source, work / "out.dcm"), slack)


def check_series(folder: Path, uid: str, files: list[Path], work: Path) -> None:
    check_against_dcm2niix(files, denoise(folder, work / "out.nii", "--series", uid), work)
    copies = denoise(folder, work / "copies", "--series", uid)
    if len(list(copies.iterdir())) != len(files):
        raise Wrong("the copy has another number of files")
    for file in files:
        check_derived(file, copies / file.name)


def check_volume(source: Path, work: Path) -> None:
    for target in (work / "out.nii", work / source.name):
        denoise(source, target)
        before, after = nib.load(source), nib.load(target)
        wanted, got = before.get_fdata(), after.get_fdata()
        affine = before.affine
        if source.suffix == ".mnc" and target.suffix == ".nii":
            # nibabel lists MINC's axes from the slowest on.
            wanted, affine = wanted.T, affine[:, [2, 1, 0, 3]]
        compare(f"the values in {target.suffix}", got, wanted)
        compare(f"the affine in {target.suffix}", after.affine, affine, 1e-3)


def check_itk_sample(source: Path, work: Path) -> None:
    for target in (work / "out.nii", work / source.name):
        denoise(source, target)
        if source.suffix == ".png":
            picture = Image.open(source)
            got = nifti_values(target) if target.suffix == ".nii" else np.asarray(Image.open(target))
            shown = picture.convert("RGBA" if got.shape[-1] == 4 else "RGB") if picture.mode == "P" else picture
            # Pillow gives 8 bits of deep colours.
            got = got >> 8 if got.itemsize == 2 and shown.mode == "RGB" else got
            compare("the values", got, np.asarray(shown.convert("L") if shown.mode == "1" else shown))
            continue
        before, after = sitk.ReadImage(source), sitk.ReadImage(target)
        compare("the values", sitk.GetArrayFromImage(after), sitk.GetArrayFromImage(before))
        for part in ("GetSpacing", "GetOrigin", "GetDirection"):
            compare(part, np.array(getattr(after, part)()), np.array(getattr(before, part)()), 1e-4)


def has_pixels(path: Path) -> bool:
    try:
        return path.is_file() and "PixelData" in pydicom.dcmread(path, force=True)
    except Exception:
        return False


def samples(scratch: Path) -> Iterator[tuple[str, Path, Callable[[Path], None]]]:
    def bind(check: Callable[..., None], *arguments: object) -> Callable[[Path], None]:
        return lambda work: check(*arguments, work)

    of_nibabel = sorted(path for path in Path(nib.__file__).parent.glob("**/tests/data/*") if path.is_file())
    for path in [*sorted((Path(pydicom.__file__).parent / "data").rglob("*")), *of_nibabel]:
        if path.name.endswith(".dcm.gz"):
            (scratch / path.stem).write_bytes(gzip.decompress(path.read_bytes()))
            path = scratch / path.stem
        if has_pixels(path):
            yield "DICOM files", path, bind(check_dicom, path)
        elif re.search(r"\.(nii|nii\.gz|hdr|mnc|mgz|REC|HEAD|v)$", path.name):
            yield "nibabel's volumes", path, bind(check_volume, path)
    for path in sorted(ITK_DATA.rglob("*")):
        if path.suffix in {".png", ".mha", ".mhd", ".nhdr"} or path.name.endswith(".nii.gz"):
            yield "ITK's examples", path, bind(check_itk_sample, path)
    series = defaultdict(list)
    for path in sorted(path for folder in sys.argv[2:] for path in Path(folder).rglob("*") if has_pixels(path)):
        series[path.parent, str(read_dicom(path).SeriesInstanceUID)].append(path)
    for (folder, uid), files in series.items():
        yield "DICOM series", folder, bind(check_series, folder, uid, files)


def main() -> None:
    warnings.simplefilter("ignore")
    counts: dict[str, Counter[str]] = defaultdict(Counter)
    with tempfile.TemporaryDirectory() as scratch:
        for kind, path, check in samples(Path(scratch)):
            verdict = "agree"
            with tempfile.TemporaryDirectory() as work:
                try:
                    check(Path(work))
                except Exception as error:
                    verdict = {Refused: "refused", Wrong: "WRONG"}.get(type(error), "the other reader fails")
                    print(f"{verdict}: {path.name}: {' '.join(str(error).split())[:300]}", flush=True)
            counts[kind][verdict] += 1
    for kind, verdicts in counts.items():
        print(f"{kind}: {dict(verdicts)}")
    sys.exit(any(verdicts["WRONG"] for verdicts in counts.values()))


if __name__ == "__main__":
    main()
