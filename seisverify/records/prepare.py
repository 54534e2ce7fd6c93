"""Prepares a suite: gathers its records, then processes, synthesizes, selects, matches and scales them."""

import math
from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path

import numpy as np

from seisverify.codes.target import Target
from seisverify.errors import InputError, located, suggestion
from seisverify.records.matching import Match, match
from seisverify.records.p695 import SUITES, p695_suite
from seisverify.records.pairing import check_named_pairs, find_pairs, groups_of, vertical_of
from seisverify.records.periods import USUAL_RANGE, range_in_seconds
from seisverify.records.processing import filtered_out, process_paired
from seisverify.records.scaling import LARGE_FACTOR, Goal, best_factors, goal_of, grid_of, scale_factors, spectra_of
from seisverify.records.selection import best_set, nearest
from seisverify.records.sources import horizontals, read_files, require_distinct_names
from seisverify.records.spec import Records, Scaling, Selection, Synthetic
from seisverify.records.suite import Suite
from seisverify.records.synthetic import synthesize
from seisverify.spec import read_toml, validate
from seisverify.text import relative_to
from seisverify.units import G, to_si

DEFAULT_DURATION = 30.0
VERTICALS_LEFT_OUT = "Vertical components are left out"
OWN_PERIOD = 0.05
"""A suite whose own period is further than this from the structure's gets a notice."""


def prepare_suite(suite: Records | str | Path, period: float | None = None) -> Suite:
    """Prepare a suite, or a suite file. `period` is the structure's first, in seconds, if the suite gives none."""
    if period is not None and not (isinstance(period, int | float) and 0 < period < math.inf):
        raise InputError(f"period: must be a positive number of seconds, not {period!r}.")
    if isinstance(suite, str) and suite.lower() in SUITES:
        suite = Records(suite=suite)
    if not isinstance(suite, Records | str | Path):
        raise InputError("give Records(…), the path of a suite file, or the name of a built-in suite.")
    return prepare(suite, Path(), period) if isinstance(suite, Records) else _from_file(Path(suite), period, ())


def _from_file(path: Path, period: float | None, parents: tuple[Path, ...]) -> Suite:
    if path.resolve() in parents:
        raise InputError(f"{path} leads back to itself. Name a built-in suite or files in it.")
    data = read_toml(path)
    if "model" in data:
        raise InputError(f"{path}: is a campaign, not a suite. Name a file that holds the keys of its [records].")
    wanted = validate(Records, data, path)
    with located(path):
        return prepare(wanted, path.parent, period, (*parents, path.resolve()))


def prepare(wanted: Records, folder: Path, period: float | None, parents: tuple[Path, ...] = ()) -> Suite:
    """Paths are taken from `folder`. `parents` are the suite files that led here."""
    notices = []
    if wanted.period:
        written = to_si(wanted.period, "time")
        if period and not math.isclose(written, period, rel_tol=OWN_PERIOD):
            notices.append(
                f"The suite is prepared for its own period of {written:.4g} s, not the structure's {period:.4g} s."
            )
        period = written
    with located("target"):
        target = wanted.target.resolved(folder) if wanted.target else None

    suite = _gathered(wanted, folder, period, parents)
    period = period or suite._period
    with located("scaling"):
        goal = goal_of(wanted.scaling, target, period) if wanted.scaling else None
    if wanted.processing:
        with located("processing"):
            count, used = len(suite.unscaled), {vertical_of(each, suite._verticals) for each in suite.unscaled}
            given = [*suite.unscaled, *(each for each in suite._verticals if each in used)]
            done = tuple(process_paired(given, wanted.processing, suite._pairs))
        suite = replace(suite, unscaled=done[:count], _verticals=done[count:], misfits={}, unmatched=())
    thinned = (wanted.only or wanted.selection) and not _fit_one_by_one(suite)
    changed = thinned or wanted.files or wanted.motions or wanted.processing
    if suite._goal and changed and not goal and not wanted.matching:
        suite = replace(suite, _goal=replace(suite._goal, source=""))
        notices.append(f"The records of {wanted.suite} are changed after it fitted them, so they may no longer fit.")
    for record in suite.unscaled:
        if not record.pga:
            raise InputError(f'record "{record.name}" is zero throughout, so it cannot be scaled. Leave it out.')
    if target:
        notices += target.notices()
        suite = _fitted(suite, wanted, target, goal, period)
    if goal:
        with located("scaling"):
            groups = groups_of(suite.unscaled, suite._pairs, goal.components != "each")
            factors, said = scale_factors(suite.unscaled, groups, goal)
        by_record = {k: float(factor) for group, factor in zip(groups, factors, strict=True) for k in group}
        suite = replace(suite, factors=tuple(factor for _, factor in sorted(by_record.items())), _goal=goal)
        notices += said
    if wanted.processing and suite._goal:
        notices += filtered_out(wanted.processing, suite._goal.periods)
    inputs = (*suite._inputs, wanted.model_dump(mode="json", exclude_none=True))
    return replace(suite, _remarks=(*suite._remarks, *notices), _inputs=inputs, _period=period)


def _fit_one_by_one(suite: Suite) -> bool:
    """Matched or synthetic records that no code's rule has scaled: any few of them fit as well as all."""
    return bool(suite.misfits) and not (suite._goal and suite._goal.source)


def _gathered(wanted: Records, folder: Path, period: float | None, parents: tuple[Path, ...]) -> Suite:
    with located("suite"):
        inner = _named_suite(str(wanted.suite), folder, period, parents) if wanted.suite else Suite((), ())
    with located("files"):
        own = [*read_files(wanted.files, folder), *wanted.motions]
    records = (*inner.unscaled, *own)
    require_distinct_names(records)
    check_named_pairs(records, wanted.pairs)
    named = {name.lower() for pair in wanted.pairs for name in pair}
    inherited = [[records[k].name for k in pair] for pair in inner._pairs]
    pairs = find_pairs(
        records, [*wanted.pairs, *(pair for pair in inherited if named.isdisjoint(map(str.lower, pair)))]
    )
    suite = replace(inner, unscaled=records, factors=(*inner.factors, *[1.0] * len(own)), _pairs=tuple(pairs))
    suite = replace(suite, _verticals=(*inner._verticals, *(record for record in own if record.vertical)))
    if not records:
        return suite

    index = {record.name.lower(): k for k, record in enumerate(records)}
    if wanted.only is None:
        level = horizontals(records)
        if verticals := [record.name for record in records if record.vertical]:
            suite = _remarked(suite, f"{VERTICALS_LEFT_OUT}: {', '.join(verticals)}.")
        return _kept(suite, (index[record.name.lower()] for record in level))
    for name in wanted.only:
        if name.lower() not in index:
            raise InputError(f'only: there is no record "{name}". {suggestion(name, (r.name for r in records))}')
        if records[index[name.lower()]].vertical:
            raise InputError(f'only: "{name}" is a vertical component, and a suite shakes horizontally. Leave it out.')
    return _kept(suite, dict.fromkeys(index[name.lower()] for name in wanted.only))


def _named_suite(name: str, folder: Path, period: float | None, parents: tuple[Path, ...]) -> Suite:
    if name.lower() in SUITES:
        records = p695_suite(name.lower())
        return Suite(tuple(records), (1.0,) * len(records))
    if not name.lower().endswith(".toml"):
        raise InputError(f'"{name}" is neither a built-in suite nor a .toml file. {suggestion(name, SUITES)}')
    return _from_file(relative_to(folder, name), period, parents)


def _kept(suite: Suite, indices: Iterable[int]) -> Suite:
    new = {old: index for index, old in enumerate(indices)}
    records = tuple(suite.unscaled[k] for k in new)
    names = {record.name for record in records}
    return replace(
        suite,
        unscaled=records,
        factors=tuple(suite.factors[k] for k in new),
        misfits={name: misfit for name, misfit in suite.misfits.items() if name in names},
        unmatched=tuple(name for name in suite.unmatched if name in names),
        _pairs=tuple(tuple(new[k] for k in pair) for pair in suite._pairs if set(pair) <= set(new)),
    )


def _fitted(suite: Suite, wanted: Records, target: Target, goal: Goal | None, period: float | None) -> Suite:
    """The suite after the steps that change which records it has, or their shapes."""
    ends = next((step.range for step in (wanted.matching, wanted.synthetic, wanted.selection) if step), None)
    if wanted.synthetic:
        with located("synthetic"):
            if wanted.synthetic.count % 2 and goal and goal.components != "each":
                raise InputError("count: must be even, since the scaling is of pairs.")
            matches = _synthesized(suite, wanted.synthetic, target, period)
        suite = _replaced(replace(suite, _pairs=tuple((k - 1, k) for k in range(1, len(matches), 2))), matches)
    if wanted.selection:
        spec = wanted.selection.model_copy(update={"range": wanted.selection.range or ends})
        with located("selection"):
            suite = _selected(suite, spec, target, goal, period, will_be_matched=bool(wanted.matching))
    if wanted.matching:
        with located("matching"):
            options = (
                *range_in_seconds(wanted.matching.range, period),
                target.damping_ratio,
                wanted.matching.tolerance,
            )
            matches = [match(r, lambda periods: target.elastic(periods) * G, *options) for r in suite.unscaled]
        limit = goal.max_factor if goal and goal.max_factor < math.inf else LARGE_FACTOR
        if large := [f"{each.record.name} ({each.scale:.3g})" for each in matches if each.scale > limit]:
            suite = _remarked(suite, f"Scaled by more than {limit:g} before matching: {', '.join(large)}.")
        suite = _replaced(suite, matches)
    if goal:
        return suite
    # Without a scaling, the target is only shown beside the suite.
    compared = Scaling(method="least-squares", range=ends or (USUAL_RANGE if period else ("0.1 s", "3 s")))
    try:
        return replace(suite, _goal=goal_of(compared, target, period))
    except InputError as error:
        return _remarked(suite, f"The suite is not compared with its target: {error}")


def _remarked(suite: Suite, remark: str) -> Suite:
    return replace(suite, _remarks=(*suite._remarks, remark))


def _replaced(suite: Suite, matches: list[Match]) -> Suite:
    return replace(
        suite,
        unscaled=tuple(each.record for each in matches),
        factors=(1.0,) * len(matches),
        _verticals=(),
        misfits={each.record.name: each.misfit for each in matches},
        unmatched=tuple(each.record.name for each in matches if not each.converged),
    )


def _synthesized(suite: Suite, spec: Synthetic, target: Target, period: float | None) -> list[Match]:
    duration = (
        to_si(spec.duration, "time") if spec.duration else None if spec.envelope == "records" else DEFAULT_DURATION
    )
    matches = [
        synthesize(
            f"SYN{number + 1:02d}",
            lambda periods: target.elastic(periods) * G,
            *range_in_seconds(spec.range, period),
            seed=(spec.seed, number),
            duration=duration,
            dt=to_si(spec.dt, "time"),
            envelope=suite.unscaled[number % len(suite.unscaled)] if spec.envelope == "records" else spec.envelope,
            damping=target.damping_ratio,
            tolerance=spec.tolerance,
        )
        for number in range(spec.count)
    ]
    return [
        replace(
            each, record=replace(each.record, station=f"pair {k // 2 + 1}", channel=f"H{k % 2 + 1}", vertical=False)
        )
        for k, each in enumerate(matches)
    ]


def _selected(
    suite: Suite, spec: Selection, target: Target, goal: Goal | None, period: float | None, will_be_matched: bool
) -> Suite:
    """Each candidate is judged at its own best factor, and passed over if that is more than the cap."""
    components = goal.components if goal else "each"
    groups = groups_of(suite.unscaled, suite._pairs, components != "each")
    own_range = goal and len(goal.periods) > 1 and not spec.range
    periods = (goal.periods if goal and own_range else grid_of(spec.range or USUAL_RANGE, period))[::-4][::-1]
    sa, spectra = target.elastic(periods), spectra_of(suite.unscaled, groups, periods, target.damping_ratio, components)
    if goal and goal.sa.size:
        factors = best_factors(spectra_of(suite.unscaled, groups, goal.periods, goal.damping, components), goal.sa)
    elif goal or will_be_matched:
        factors = best_factors(spectra, sa)
    else:
        factors = np.array([suite.factors[group[0]] for group in groups])
    allowed = np.flatnonzero(factors * goal.ratio <= goal.max_factor if goal else factors > 0)
    if len(allowed) < spec.count:
        kind, capped = (
            "records" if components == "each" else "pairs",
            " within max_factor" * (len(allowed) < len(groups)),
        )
        raise InputError(
            f"count: is {spec.count}, but the suite has {len(allowed)} {kind}{capped}. Lower it, or add records."
        )
    misfits = np.log(factors[:, None] * spectra / sa)[allowed]
    dispersion = target.dispersion(periods) if spec.dispersion is None else np.full(len(periods), spec.dispersion)
    if dispersion is not None and spec.count < 2:
        raise InputError("count: must be at least 2 to fit a dispersion.")
    chosen = nearest(misfits, spec.count) if dispersion is None else best_set(misfits, spec.count, dispersion)
    if dispersion is not None:
        reached = misfits[chosen].std(axis=0, ddof=1).mean()
        suite = _remarked(
            suite, f"The selected set has a mean dispersion of {reached:.2f}; {dispersion.mean():.2f} was asked."
        )
    return _kept(suite, (k for choice in chosen for k in groups[allowed[choice]]))
