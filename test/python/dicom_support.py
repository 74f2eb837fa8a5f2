"""Small DICOM files, made from pydicom's CT slice, and ways to read results back."""

import struct
import subprocess
from pathlib import Path

import nibabel as nib
import numpy as np
import pydicom
from pydicom.dataset import Dataset

SAMPLES = Path(pydicom.__file__).parent / "data" / "test_files"
CT = SAMPLES / "CT_small.dcm"
AXIAL = [1, 0, 0, 0, 1, 0]


def item(**tags):
    data = Dataset()
    for name, value in tags.items():
        setattr(data, name, value)
    return data


def make(stored, z=0, **tags):
    """A slice at height z, or frames without a place if z is None. A tag that is None is left out."""
    data = pydicom.dcmread(CT)
    data.SOPInstanceUID = data.file_meta.MediaStorageSOPInstanceUID = pydicom.uid.generate_uid()
    colours = tags.get("SamplesPerPixel") == 3
    *frames, data.Rows, data.Columns = stored.shape[:-1] if colours else stored.shape
    data.PixelData = stored.astype(stored.dtype.newbyteorder("<")).tobytes()
    usual = {
        "BitsAllocated": 8 * stored.itemsize,
        "BitsStored": 8 * stored.itemsize,
        "HighBit": tags.get("BitsStored", 8 * stored.itemsize) - 1,
        "PixelRepresentation": int(stored.dtype.kind == "i"),
        "PlanarConfiguration": 0 if colours else None,
        "NumberOfFrames": frames[0] if frames else None,
        "RescaleIntercept": 0,
        "PixelPaddingValue": None,
        "PixelSpacing": [1, 1],
        "SliceThickness": 1,
        "SpacingBetweenSlices": None,
        "ImageOrientationPatient": None if z is None else AXIAL,
        "ImagePositionPatient": None if z is None else [-4, -3, z],
    }
    for name, value in (usual | tags).items():
        if name in data:
            delattr(data, name)
        if value is not None:
            setattr(data, name, value)
    return data


def save(data, path):
    path.parent.mkdir(parents=True, exist_ok=True)
    data.save_as(path)
    return path


def save_series(folder, files):
    """Returns the paths, whose names run against the files' order."""
    return [save(data, folder / f"{999 - i}.dcm") for i, data in enumerate(files)]


def values_of(path):
    data = pydicom.dcmread(path)
    return data.pixel_array * float(data.get("RescaleSlope", 1)) + float(data.get("RescaleIntercept", 0))


def nifti_values(path):
    return nib.load(path).get_fdata().T


def errors_of(path):
    lines = subprocess.run(["dciodvfy", path], capture_output=True, check=False).stderr.decode(errors="replace")
    return {line for line in lines.splitlines() if line.startswith("Error")}


def siemens_mosaic(volume, normal=(0, 0, 1), **tags):
    across = int(np.ceil(np.sqrt(len(volume))))
    tiles = np.concatenate([volume, np.zeros((across**2 - len(volume), *volume.shape[1:]), volume.dtype)])
    whole = np.block([list(tiles[row * across : (row + 1) * across]) for row in range(across)])
    data = make(whole, ImageType=["ORIGINAL", "PRIMARY", "M", "MOSAIC"], SpacingBetweenSlices=2, **tags)
    header = b"SV10\4\3\2\1" + struct.pack("<II", 2, 77)
    for name, numbers in (("NumberOfImagesInMosaic", [len(volume)]), ("SliceNormalVector", normal)):
        header += name.encode().ljust(64, b"\0") + struct.pack("<i4siii", len(numbers), b"DS", 3, len(numbers), 77)
        for number in numbers:
            header += struct.pack("<iiii", 6, 6, 77, 6) + str(number).encode().ljust(8, b"\0")
    data.private_block(0x29, "SIEMENS CSA HEADER", create=True).add_new(0x10, "OB", header)
    return data


def enhanced(series, order, slopes):
    """The frames of a [time, z] array in the given order, each stored with its time's slope."""
    groups = [
        item(
            FrameContentSequence=[item(StackID="1", InStackPositionNumber=z + 1, TemporalPositionIndex=t + 1)],
            PlanePositionSequence=[item(ImagePositionPatient=[0, 0, 2 * z])],
            PixelValueTransformationSequence=[item(RescaleSlope=slopes[t], RescaleIntercept=0, RescaleType="US")],
        )
        for t, z in order
    ]
    shared = item(
        PlaneOrientationSequence=[item(ImageOrientationPatient=AXIAL)],
        PixelMeasuresSequence=[item(PixelSpacing=[2, 2], SliceThickness=2)],
        CTImageFrameTypeSequence=[item(FrameType=["ORIGINAL", "PRIMARY", "VOLUME", "NONE"])],
    )
    return make(
        np.stack([series[t, z] / slopes[t] for t, z in order]).astype("i2"),
        None,
        SOPClassUID="1.2.840.10008.5.1.4.1.1.2.1",
        PixelSpacing=None,
        RescaleSlope=None,
        RescaleIntercept=None,
        SharedFunctionalGroupsSequence=[shared],
        PerFrameFunctionalGroupsSequence=groups,
    )
