"""Runs inside a worker process. It imports little, so that a worker starts quickly."""

import contextlib
import ctypes
import os
import signal
import sys
import threading
import time
from pathlib import Path

from seisverify.engine import solver
from seisverify.engine.opensees import opensees

_PR_SET_PDEATHSIG = 1


def start(parent: int, log: Path, pulse: Path) -> None:
    """Send the engine's chatter to `log`, touch `pulse` while steps are taken, and never outlive the parent."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # the parent decides what Ctrl-C means
    descriptor = os.open(log, os.O_WRONLY | os.O_APPEND | os.O_CREAT)
    os.dup2(descriptor, 1)
    os.dup2(descriptor, 2)
    if sys.platform == "linux":
        ctypes.CDLL(None).prctl(_PR_SET_PDEATHSIG, signal.SIGKILL)
    threading.Thread(target=_leave_with, args=(parent,), daemon=True).start()
    last_beat = 0.0

    def beat() -> None:
        nonlocal last_beat
        if (now := time.monotonic()) > last_beat + 0.5:
            last_beat = now
            with contextlib.suppress(OSError):
                pulse.touch()

    solver.heartbeat = beat


def _leave_with(parent: int) -> None:
    while sys.platform == "win32" or os.getppid() == parent:
        time.sleep(0.5)
    os._exit(1)


def load_engine() -> str:
    """The version that OpenSees reports of itself."""
    return str(opensees().version())
