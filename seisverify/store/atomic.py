"""Changes an HDF5 file so that it is whole at every instant, even under `kill -9`.

HDF5 cannot promise that of a file open for writing, so the visible file is never opened for writing.
Each change goes to a hidden twin, which is flushed to disk and renamed into place. The file that it
replaces becomes the next twin and only has to catch up, so a change does not cost a copy.
"""

import contextlib
import os
import shutil
import time
from collections.abc import Callable, Iterator
from pathlib import Path

import filelock
import h5py

from seisverify.errors import InputError

Change = Callable[[h5py.File], None]


class AtomicFile:
    def __init__(self, path: Path) -> None:
        self._path = path
        self.twin, self._spare = _beside(path, "twin"), _beside(path, "spare")
        self._missed: Change | None = None
        """What the twin lacks, or None if there is no usable twin."""

    def commit(self, change: Change) -> None:
        """Apply `change`, which must do the same to any equal file, wholly or not at all."""
        missed, self._missed = self._missed, None
        try:
            with self._open_twin(missed) as file:
                change(file)
            with self.twin.open("r+b") as written:
                os.fsync(written.fileno())
            if self._swap():
                self._missed = change
        except (OSError, RuntimeError) as error:
            raise InputError(
                f"{self._path}: cannot be written ({getattr(error, 'strerror', None) or error}). It keeps what was "
                "stored before. Free some disk space or close programs that hold it, then run again to resume."
            ) from None

    def _open_twin(self, missed: Change | None) -> h5py.File:
        if missed and self.twin.stat().st_nlink == 1:
            try:
                file = h5py.File(self.twin, "r+")
            except OSError:
                pass  # a reader still holds it from when it was the visible file
            else:
                missed(file)
                return file
        self.discard_twin()
        if not self._path.exists() or not self._path.stat().st_size:
            return h5py.File(self.twin, "w")
        shutil.copy(self._path, self.twin)
        return h5py.File(self.twin, "r+")

    def _swap(self) -> bool:
        """Put the twin in the file's place. Says whether the old file could be kept as the next twin."""
        try:
            self._spare.hardlink_to(self._path)
        except OSError:  # no file yet, or a file system without hard links
            kept = False
        else:
            kept = True
        for patience in range(50, -1, -1):
            try:
                self.twin.replace(self._path)
                break
            except PermissionError:  # Windows, while a reader has the file open
                if not patience:
                    raise
                time.sleep(0.2)
        if kept:
            self._spare.replace(self.twin)
        return kept

    def discard_twin(self) -> None:
        self.twin.unlink(missing_ok=True)
        self._spare.unlink(missing_ok=True)


def _beside(path: Path, role: str) -> Path:
    return path.with_name(f".{path.name}.{role}")


def require_writable(path: Path) -> None:
    """Make the folder of an output file, and refuse a path that cannot be written."""
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        if path.is_dir():
            raise InputError(f"{path}: is a folder. Name a file for the output.")
        if path.exists() and not os.access(path, os.W_OK):
            raise InputError(f"{path}: is read-only. Allow writing to it, or choose another output.")
        probe = _beside(path, f"{os.getpid()}")
        probe.touch()
        probe.unlink()
    except OSError as error:
        raise InputError(f"{path}: cannot be written ({error.strerror}). Choose another output.") from None


@contextlib.contextmanager
def sole_writer(path: Path) -> Iterator[AtomicFile]:
    """The file, for one writer at a time. The system frees the lock of a writer that is killed."""
    require_writable(path)
    path = path.resolve()
    lock = filelock.FileLock(_beside(path, "lock"))
    try:
        lock.acquire(timeout=0)
    except filelock.Timeout:
        raise InputError(
            f"{path}: another run is writing to it. Wait for that run, or choose another output."
        ) from None
    file = AtomicFile(path)
    try:
        yield file
    finally:
        with contextlib.suppress(OSError):
            file.discard_twin()
        lock.release()
