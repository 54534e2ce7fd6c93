"""Prints results to standard output, and progress and messages to standard error."""

import math
import sys
import time
from collections import Counter
from collections.abc import Iterable
from typing import Any, Self

import rich.console
import rich.progress

from seisverify.assess.results import Results, stored_in
from seisverify.campaign.runner import Progress
from seisverify.engine.results import Modes
from seisverify.records.measures import COMBINATIONS
from seisverify.records.suite import Suite
from seisverify.units import G

LOG_SECONDS = 10
"""Between lines of progress, where standard error is not a terminal."""
MAX_LISTED = 10


def notices(lines: Iterable[str]) -> None:
    for line in lines:
        print(f"Notice: {line}", file=sys.stderr)


def caveats(results: Results) -> None:
    if not results.finished:
        notices(["the campaign is unfinished, so these numbers will change."])
    if results.unresolved:
        notices([f"unresolved analyses: {len(results.unresolved)}. They count as neither collapses nor survivals."])


def modes(name: str, found: Modes) -> None:
    print(f"{name}\nMode  Period, s  Mass ratio")
    for number, (period, ratio) in enumerate(zip(found.periods, found.mass_ratios, strict=True), 1):
        print(f"{number:4}  {period:9.4f}  {ratio:10.3f}")


def record_file(description: dict[str, Any]) -> None:
    channels, periods = description["channels"], description["periods_s"]
    for line in dict.fromkeys(", ".join(filter(None, (each["event"], each["station"]))) for each in channels):
        print(line)
    rows = {
        "Samples": "npts",
        "Step, s": "dt_s",
        "Azimuth, °": "azimuth_deg",
        "PGA, g": "pga_g",
        "PGV, cm/s": "pgv_cm_s",
        "PGD, cm": "pgd_cm",
        "Arias, m/s": "arias_m_s",
        "CAV, m/s": "cav_m_s",
        "Housner, cm": "housner_cm",
        "D5-95, s": "d5_95_s",
    }
    _row("Channel", [each["name"][:13] for each in channels])
    for title, key in rows.items():
        _row(title, ["vertical" if key == "azimuth_deg" and each["vertical"] else each[key] for each in channels])
    for k, period in enumerate(periods):
        _row(f"Sa({period:g} s), g", [each["sa_g"][k] for each in channels])
    for pair in description["pairs"]:
        print(f"Pair {' and '.join(pair['records'])}")
        _row("", list(COMBINATIONS.values()))
        for k, period in enumerate(periods):
            _row(f"Sa({period:g} s), g", [pair[f"sa_{how}_g"][k] for how in COMBINATIONS])


def _row(title: str, cells: list[Any], width: int = 16) -> None:
    texts = ("-" if cell is None else f"{cell:.4g}" if isinstance(cell, float) else str(cell) for cell in cells)
    print(f"{title:{width}}" + "".join(f"{text:>15}" for text in texts))


def suite(prepared: Suite) -> None:
    width = max(8, *(len(record.name) for record in prepared.unscaled))
    shown = 3 if prepared.misfits else 2
    _row("Record", ["Factor", "PGA, g", "Misfit"][:shown], width)
    for record, factor in zip(prepared.unscaled, prepared.factors, strict=True):
        _row(record.name, [factor, factor * record.pga / G, prepared.misfits.get(record.name)][:shown], width)
    if spectra := prepared.spectra:
        margins, periods = spectra.margins[spectra.in_range], spectra.periods[spectra.in_range]
        print(f"Target: {spectra.target_label}" + (f"\nRule: {spectra.rule}" if spectra.rule else ""))
        wanted = "the target" if spectra.ratio == 1 else f"{spectra.ratio:g} times the target"
        print(
            f"Mean spectrum over {wanted}: from {margins.min():.3f} at {periods[margins.argmin()]:.3g} s "
            f"to {margins.max():.3f} at {periods[margins.argmax()]:.3g} s"
        )


def summary(results: Results) -> None:
    stored = stored_in(results)
    print(f"{stored.manifest.model_name}: first period {stored.modes.periods[0]:.4g} s")
    for direction, curve in stored.pushovers.items():
        if curve.base_shear.size:
            peak = abs(curve.base_shear).argmax()
            print(
                f"Pushover {direction}: peak base shear {abs(curve.base_shear[peak]) / 1e3:.5g} kN at a roof drift of "
                f"{abs(curve.roof_drift[peak]):.2%}, followed to {abs(curve.roof_drift[-1]):.2%}"
                + (f": {curve.message}" if curve.message else "")
            )
    if stored.runs:
        outcomes = Counter(run.history.outcome for run in stored.runs).most_common()
        reruns = sum(bool(run.history.reruns) for run in stored.runs)
        rerun = f" ({reruns} suspect, and rerun finer)" if reruns else ""
        print(f"Time histories: {', '.join(f'{count} {outcome}' for outcome, count in outcomes)}{rerun}")
        print(f"Fragility in {stored.manifest.measure}:")
    for fit in results.fragilities:
        numbers = (
            f"median {fit.median:.3g} {fit.intensity_unit} (90 %: {fit.median_low:.3g} to {fit.median_high:.3g}), "
            f"beta {fit.beta:.2f}"
        )
        parts = ["" if math.isnan(fit.median) else numbers, fit.note]
        print(f"  {fit.limit_state} ({fit.method}): {'; '.join(filter(None, parts))}")
    if unresolved := results.unresolved:
        print(f"Unresolved analyses: {len(unresolved)}. They count as neither collapses nor survivals.")
        more = ["… the report lists them all"] if len(unresolved) > MAX_LISTED else []
        for line in unresolved[:MAX_LISTED] + more:
            print(f"  {line}")


class ProgressDisplay:
    """A bar on a terminal, and now and then a line in a log."""

    def __init__(self) -> None:
        console = rich.console.Console(stderr=True)
        columns = (rich.progress.BarColumn(), rich.progress.TextColumn("{task.description}"))
        self._bar = rich.progress.Progress(*columns, console=console, transient=True) if console.is_terminal else None
        self._task = self._bar.add_task("starting", total=None) if self._bar else None
        self._last_line: float | None = None
        self._latest: Progress | None = None

    def __enter__(self) -> Self:
        if self._bar:
            self._bar.start()
        return self

    def __exit__(self, *_: object) -> None:
        if self._bar:
            self._bar.stop()
        if self._latest:
            print(f"Analyses run: {self._latest.finished}. Already stored: {self._latest.reused}.", file=sys.stderr)

    def __call__(self, progress: Progress) -> None:
        before, self._latest = self._latest, progress
        if before is None:
            notices(progress.notices)
        total = progress.finished + progress.left
        text = f"{progress.finished} of about {total} analyses"
        if progress.seconds_left is not None:
            text += f", about {_duration(progress.seconds_left)} left"
        if self._bar and self._task is not None:
            self._bar.update(self._task, completed=progress.finished, total=total, description=text)
        elif progress.left and (before is None or progress.finished > before.finished):
            due = self._last_line is None or time.monotonic() > self._last_line + LOG_SECONDS
            if due:
                self._last_line = time.monotonic() if progress.seconds_left is not None else None
                print(text, file=sys.stderr, flush=True)


def _duration(seconds: float) -> str:
    return (
        f"{seconds:.0f} s"
        if seconds < 90
        else f"{seconds / 60:.0f} min"
        if seconds < 5400
        else f"{seconds / 3600:.1f} h"
    )
