"""What a file records of each command that wrote it."""

import platform
import sys
import time
from collections.abc import Mapping
from typing import Any

import h5py

from continuation.version import VERSION


def this_writer(settings: Mapping[str, Any]) -> dict[str, Any]:
    versions = {
        "henon-explorer": VERSION,
        "python": platform.python_version(),
        "hdf5": h5py.version.hdf5_version,
    }
    if "flint" in sys.modules:  # proofs use SciPy too, but load it only in their workers
        import scipy  # noqa: F401
    for library in ("numpy", "scipy", "h5py", "flint"):
        if library in sys.modules:  # one that is not loaded had no part in the result
            versions[library] = sys.modules[library].__version__
    return {
        "time": time.strftime("%Y-%m-%dT%H:%M:%SZ", time.gmtime()),
        "platform": f"{sys.platform} {platform.machine()}",
        "versions": versions,
        "settings": settings,
    }
