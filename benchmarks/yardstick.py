"""Runs one time history through the direct OpenSeesPy script, or through seisverify."""

import json
import subprocess
import sys
import tempfile
from pathlib import Path

import pandas as pd

import seisverify as sv

CONTRACT = Path(__file__).parents[1] / "tests" / "contract"


def direct(model: Path, record: str, sa: float, *options: str) -> dict:
    command = [sys.executable, CONTRACT / "plain_frame.py", model, "history", "--record", record, "--sa", str(sa)]
    return json.loads(subprocess.run([*command, *options], capture_output=True, check=True).stdout)


def results_of(campaign: sv.Campaign | Path, *tables: str) -> list[pd.DataFrame]:
    with tempfile.TemporaryDirectory() as folder:
        results = sv.run(campaign, Path(folder) / "results.h5", workers=1)
        return [results.table(name) for name in tables]


def ours(model: Path, record: str, sa: float) -> pd.Series:
    records = sv.Records(suite="p695-far-field", only=[record])
    campaign = sv.Campaign(model=model, records=records, stripes=sv.Stripes(levels=[f"{sa} g"]))
    return results_of(campaign, "runs")[0].iloc[0]
