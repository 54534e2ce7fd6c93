"""Fits a fragility curve to a table from any program: counts at stripes, or capacities."""

import re
import unicodedata
from dataclasses import replace
from pathlib import Path

import numpy as np
from numpy.typing import ArrayLike

from seisverify.arrays import Array
from seisverify.assess.evidence import Evidence
from seisverify.assess.fragility import Fragility, curve_from
from seisverify.assess.lognormal import (
    RESAMPLES,
    Fit,
    NoFit,
    Observations,
    fit_lognormal,
    fit_weighted,
    observe,
    require_both_sides,
)
from seisverify.campaign.assessment import Fitting
from seisverify.campaign.hazard_headings import require_unscaled
from seisverify.errors import InputError, located
from seisverify.table import Table, read_table
from seisverify.text import read_text

MAX_MEGABYTES = 1
MAX_ROWS = 2000
MAX_RUNS = 10**7
_HEADINGS = {
    "intensity": "intensity|intensidad|im|sa|pga|level|nivel",
    "runs": "runs|analyses|records|trials|total|analisis|registros",
    "exceedances": "exceedances?|collapses|failures|excedencias|colapsos|fallas",
    "capacity": "capacity|capacities|capacidad",
    "censored": "censored|censurad[oa]",
}
_FORMS = "Head its columns intensity, runs and exceedances; or capacity, and if needed censored."
_FLAGS = {"1": "true|yes|y|verdadero|s[ií]", "0": "false|no|n|falso"}


def fit(table: str | Path, *, estimator: str = "likelihood", modelling_beta: float = 0.0, seed: int = 0) -> Fragility:
    """The curve of a table with the columns `intensity,runs,exceedances`, or `capacity` and perhaps `censored`."""
    options, path = Fitting(estimator=estimator, modelling_beta=modelling_beta), Path(table)
    if isinstance(seed, bool) or not isinstance(seed, int) or seed < 0:
        raise InputError(f"seed: must be a whole number from 0, not {seed!r}.")
    text = _with_numbered_flags(read_text(path, MAX_MEGABYTES))
    with located(path):
        found = read_table(text.split("\n"))
        if len(found.values) > MAX_ROWS:
            raise InputError(f"has {len(found.values)} rows, and the limit is {MAX_ROWS}.")
        columns, unit = _columns(found)
        try:
            method, curve = _fitted(found, columns, options, seed)
        except NoFit as reason:
            raise InputError(f"the data support no fit: {reason}.") from None
    return replace(curve, limit_state=path.stem, method=method, intensity_unit=unit, estimator=options.estimator)


def _with_numbered_flags(text: str) -> str:
    """With 1 and 0 for true and false, beneath a heading such as censored."""
    if not (heading := re.search(r"(?i)cens[ou]r.*\n", text)):
        return text
    rows = text[heading.end() :]
    for digit, words in _FLAGS.items():
        rows = re.sub(rf'(?im)(?<![^\n,;|\t ])"?(?:{words})"?(?= *(?:[,;|\t]|$))', digit, rows)
    return text[: heading.end()] + rows


def _role(heading: str) -> str | None:
    plain = unicodedata.normalize("NFKD", heading).encode("ascii", "ignore").decode().lower()
    word = re.sub(r"[(\[].*|[_, ]+g$", "", plain).strip()
    return next((role for role, words in _HEADINGS.items() if re.fullmatch(words, word)), None)


def _columns(table: Table) -> tuple[dict[str, Array], str]:
    """By role; and the unit of the intensities, if their heading ends in one."""
    columns, unit = {}, ""
    for heading in table.skipped:
        if _role(heading) in ("runs", "exceedances", "capacity", "intensity"):
            raise InputError(f'the column "{heading}" must hold bare numbers.')
    for heading, values in zip(table.headings, table.values.T, strict=False):
        if (role := _role(heading)) in columns:
            raise InputError(f'two columns could be the {role}, one of them "{heading}". Rename or remove one.')
        if role:
            columns[role] = values
        if role in ("runs", "exceedances") and "%" in heading:
            raise InputError(f'the column "{heading}" holds shares. Give counts of analyses.')
        if role in ("intensity", "capacity"):
            require_unscaled(heading)
        if role in ("intensity", "capacity") and (stated := re.search(r"[(\[ _,](g|c?m(?:/s2?)?|gal)[)\]]?$", heading)):
            unit = stated[1]
    return columns, unit


def _require(table: Table, sound: ArrayLike, fault: str) -> None:
    if not np.all(sound):
        raise InputError(f"line {table.line_numbers[int(np.argmin(sound))]}: {fault}")


def _fitted(table: Table, columns: dict[str, Array], options: Fitting, seed: int) -> tuple[str, Fragility]:
    moments = options.estimator == "moments"
    if columns.keys() == {"intensity", "runs", "exceedances"}:
        if moments:
            raise InputError("counts at stripes cannot be fitted by moments. Use likelihood.")
        data, fitted = _stripes(table, columns["intensity"], columns["runs"], columns["exceedances"], seed)
        notes = ["the bounds take every run as independent, and are too narrow if the stripes share their records"]
        return "stripes", curve_from(fitted, Evidence(data, 0, notes), options.modelling_beta)
    if columns.keys() - {"censored"} != {"capacity"}:
        has = f"has the columns {', '.join(table.headings)}" if table.headings else "has no headings"
        raise InputError(f"{has}. {_FORMS}")
    others = [each for each in (*table.headings, *table.skipped) if not _role(each) or each in table.skipped]
    if doubtful := [each for each in others if re.search(r"(?i)cens|col+aps|trunc|surviv", each)]:
        raise InputError(f'"{doubtful[0]}" may mark censored records. Head it censored, and fill it with 1 and 0.')
    capacities = columns["capacity"]
    censored = np.nan_to_num(columns.get("censored", np.zeros(len(capacities))))
    _require(table, (capacities > 0) & np.isfinite(capacities), "needs a capacity above zero.")
    _require(table, np.isin(censored, (0, 1)), "censored must be 1 or 0, or true or false.")
    if moments and censored.any():
        raise InputError("censored capacities cannot be fitted by moments. Use likelihood.")
    data = observe(range(len(capacities)), capacities, np.where(censored, np.inf, capacities))
    notes = [f"{censored.sum():g} of {len(censored)} records censored"] * bool(censored.any())
    return "ida", curve_from(fit_lognormal(data, seed, moments), Evidence(data, 0, notes), options.modelling_beta)


def _stripes(table: Table, levels: Array, runs: Array, failed: Array, seed: int) -> tuple[Observations, Fit]:
    _require(table, (levels > 0) & np.isfinite(levels), "needs an intensity above zero.")
    _require(
        table, (runs >= 1) & (runs <= MAX_RUNS) & (runs % 1 == 0), f"runs must be a whole number, 1 to {MAX_RUNS}."
    )
    _require(table, (failed >= 0) & (failed <= runs) & (failed % 1 == 0), "exceedances must be a count, up to runs.")
    drawn = np.random.default_rng(seed).binomial(runs.astype(int), failed / runs, (RESAMPLES, len(runs)))
    exceeded = np.vstack([failed, drawn])
    weights = np.hstack([exceeded, runs - exceeded])
    seen = weights[0] > 0
    lows, highs = np.r_[0 * levels, levels][seen], np.r_[levels, levels + np.inf][seen]
    data = Observations(lows, highs, weights[:1, seen], ())
    require_both_sides(data)
    return data, fit_weighted([data], [weights[:, seen]], runs.sum())[0]
