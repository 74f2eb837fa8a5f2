#!/usr/bin/env python
"""Becomes the compiled command of this script's name. It imports neither itk_tnc nor NumPy, which would take time."""

import os
import signal
import sys
from importlib.util import find_spec

package = find_spec("itk_tnc")
if package is None or package.origin is None:
    sys.exit("The package itk_tnc is missing: install itk-totalnormalcurvature again")
program = os.path.join(os.path.dirname(package.origin), "_bin", os.path.basename(os.path.realpath(__file__)))
# Python ignores this signal, and the command would inherit that.
signal.signal(signal.SIGPIPE, signal.SIG_DFL)
os.execv(program, [program, *sys.argv[1:]])
