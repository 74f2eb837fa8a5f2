"""add_licences.py UNPACKED_WHEEL: adds Debian's copyright file for each library that the wheel holds."""

import re
import shutil
import subprocess
import sys
from pathlib import Path

COMPILED_IN = ["libcli11-dev", "libinsighttoolkit5-dev", "nlohmann-json3-dev", "pybind11-dev"]
NOTICE = """This wheel holds TotalNormalCurvature (Apache-2.0) and the libraries of these Debian packages. FFTW is
among them, so the wheel as a whole is under the GNU General Public License, version 3. Each package's terms are in
bundled/, and its source is Debian's source package of that name and version.

"""


def output(*command: str) -> str:
    return subprocess.run(command, stdout=subprocess.PIPE, text=True, check=True).stdout


def package_of(library: Path) -> str:
    """auditwheel has put a hash into its name."""
    return output("dpkg-query", "--search", "*/" + re.sub(r"-[0-9a-f]{8}(?=\.)", "", library.name)).partition(":")[0]


wheel = Path(sys.argv[1])
(licences,) = wheel.glob("*.dist-info/licenses")
(bundled := licences / "bundled").mkdir()
packages = sorted({*map(package_of, wheel.glob("*.libs/*")), *COMPILED_IN})
texts = {"GPL-3"}
for package in packages:
    copyright_file = Path(shutil.copy(f"/usr/share/doc/{package}/copyright", bundled / f"{package}.txt"))
    texts.update(re.findall(r"common-licenses/([\w.-]*\w)", copyright_file.read_text(errors="replace")))
for text in Path("/usr/share/common-licenses").iterdir():
    if text.name in texts:
        shutil.copy(text, bundled)
sources = output("dpkg-query", "--show", "--showformat=${Package}: ${source:Package} ${source:Version}\n", *packages)
(licences / "NOTICE").write_text(NOTICE + sources)
