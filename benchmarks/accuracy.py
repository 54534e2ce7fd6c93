"""Peak drifts and collapse capacities against the direct script at a step of 0.005 s."""

import argparse
import json
from pathlib import Path

import numpy as np
from yardstick import CONTRACT, direct, ours, results_of

RECORDS = ("FF11a", "FF01a", "FF07a")  # sampled at 0.02, 0.01 and 0.01 s
LEVELS = (0.832, 2.0)


def contract() -> None:
    expected = json.loads((CONTRACT / "expected.json").read_text())
    modes, curve, runs = results_of(CONTRACT / "stripes.toml", "modes", "pushover", "runs")
    print(f"periods: worst {abs(modes.period_s[:3] / expected['periods_s'] - 1).max():.2%}")
    shears = expected["pushover_base_shear_kN"]
    errors = [np.interp(float(at), curve.roof_drift, curve.base_shear_kN) / shear - 1 for at, shear in shears.items()]
    print(f"pushover shear: worst {np.abs(errors).max():.2%}")
    drifts = runs.set_index(["record", "intensity"]).peak_drift
    for stripe in expected["stripes"]:
        error = drifts[stripe["record"], stripe["sa_g"]] / max(stripe["peak_drifts"]) - 1
        print(f"peak drift, {stripe['record']} at {stripe['sa_g']} g: {error:+.2%}")
    capacities = results_of(CONTRACT / "ida.toml", "capacities")[0].set_index(["limit_state", "record"]).intensity
    for bracket in expected["ida"]:
        found = capacities["collapse", bracket["record"]]
        print(f"collapse, {bracket['record']}: {found:.3f} g, {found / bracket['collapses_g'] - 1:+.1%}", flush=True)


def frames() -> None:
    errors: dict[float, list[float]] = {level: [] for level in LEVELS}
    for model in sorted(Path(__file__).with_name("frames").glob("*.toml")):
        for record in RECORDS:
            for level in LEVELS:
                run = ours(model, record, level)
                truth = direct(model, record, level, "--style", "careful", "--max-dt", "0.005")
                error = run.peak_drift / max(truth["peak_drifts"]) - 1
                if "completed" in (run.outcome, truth["outcome"]):
                    errors[level].append(abs(error))
                outcomes = f"{run.outcome} and {truth['outcome']}"
                print(
                    f"{model.stem}, {record} at {level} g: {outcomes}, {run.peak_drift:.5f}, {error:+.2%}", flush=True
                )
    for level, found in errors.items():
        print(f"At {level} g, {len(found)} analyses: median error {np.median(found):.2%}, worst {max(found):.2%}")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", choices=["contract", "frames"])
    only = parser.parse_args().only
    for part in (contract, frames):
        if only in (None, part.__name__):
            part()
