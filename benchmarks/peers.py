"""Scratch virtual environments for the programs that the benchmarks compare with. They are never dependencies."""

import hashlib
import os
import subprocess
import sys
import venv
from pathlib import Path

FOLDER = Path(__file__).resolve().parents[1] / "build" / "peers"


def peer_python(*requirements: str) -> Path:
    """The interpreter of an environment under build/ that holds these pip requirements. It is made once."""
    key = "\n".join([sys.version, *sorted(requirements)])
    home = FOLDER / hashlib.sha256(key.encode()).hexdigest()[:12]
    python = home / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
    finished, log = home / "installed.txt", home / "pip.log"
    if not finished.exists():
        print(f"Installing {', '.join(requirements)} in {home}", file=sys.stderr)
        venv.create(home, clear=True, with_pip=True, symlinks=os.name != "nt")
        with log.open("w") as output:
            command = [str(python), "-m", "pip", "install", "--no-compile", *requirements]
            if subprocess.run(command, stdout=output, stderr=subprocess.STDOUT, check=False).returncode:
                raise SystemExit(f"pip could not install {', '.join(requirements)}. See {log}")
        finished.write_text(key)
    return python
