"""Loads OpenSeesPy, and explains it where it cannot."""

import contextlib
import ctypes
import importlib.metadata
import importlib.util
import platform
import sys
from functools import cache
from pathlib import Path
from typing import Any

from seisverify.errors import EngineError

_BINARIES = {"linux": "openseespylinux", "win32": "openseespywin", "darwin": "openseespymac"}


@cache
def engine_version() -> str:
    """The version of the installed OpenSees binary, found without loading it."""
    try:
        return importlib.metadata.version(_BINARIES.get(sys.platform, "openseespy"))
    except importlib.metadata.PackageNotFoundError:
        return "not installed"


@cache
def opensees() -> Any:
    """The `openseespy.opensees` module."""
    wheel = importlib.util.find_spec("openseespylinux") if sys.platform == "linux" else None
    if wheel and wheel.origin:
        # The wheel bundles BLAS where its own LAPACK does not look. If this fails, the import says why.
        with contextlib.suppress(OSError):
            ctypes.CDLL(str(Path(wheel.origin).parent / "lib" / "libblas.so.3"), mode=ctypes.RTLD_GLOBAL)
    try:
        import openseespy.opensees as ops  # type: ignore[import-untyped]
    except Exception as error:  # its loader hides the real error behind a RuntimeError
        raise EngineError(explain_failure(error, sys.platform, platform.machine())) from None
    return ops


def explain_failure(error: BaseException, system: str, machine: str) -> str:
    while error.__context__:
        error = error.__context__
    if system == "linux" and machine != "x86_64":
        cure = (
            f"Its Linux build is for x86-64 only, and this processor is {machine}: run analyses on an x86-64 machine."
        )
    elif "cannot open shared object" in str(error):
        cure = "Reinstall it: pip install --force-reinstall openseespylinux==3.7.1.2. It needs glibc and libstdc++."
    else:
        cure = "Install seisverify again in a new environment with 64-bit Python 3.11 or 3.12."
    return f"OpenSeesPy does not load ({error}). {cure} Stored results can be exported and reported without it."
