"""What the tests of the fixed-width formats share."""

import random

import numpy as np

from seisverify.errors import InputError
from tests.records.formats.common import check_listed, claims, manifest, wrapped


def rows(values, form, per_row):
    return wrapped([format(value, form) for value in values], per_row)


def motion(rng, peak, decimals):
    samples = rng.uniform(-1, 1, rng.integers(40, 120))
    return np.round(samples * peak / abs(samples).max(), decimals)


def read(form, lines):
    assert claims("\n".join(lines)) == [form]
    return form.read([*lines, ""])


def swapped(lines, old, new):
    assert any(old in line for line in lines)
    return [line.replace(old, new) for line in lines]


def check_manifest(form, folder, labels=None):
    listed = [row for row in manifest() if row["path"].startswith(f"{folder}/")]
    assert listed
    for row in listed:
        records = check_listed(form, row, labels)
        assert {record.dt for record in records} == {float(row["dt_s"])}
        assert all(record.station and not record.notices for record in records)


def check_layouts(form, lines):
    """Blank rows, a title and padding change nothing."""
    whole = read(form, lines)
    for changed in (
        [part for line in lines for part in (line, "")],
        ["My copy of the record", "", *lines],
        [*lines, "\x1a\x1a  ", " "],
        [line.rstrip() for line in lines],
        [line.ljust(90) for line in lines],
    ):
        for record, true in zip(read(form, changed), whole, strict=True):
            assert (record.channel, record.dt, record.station) == (true.channel, true.dt, true.station)
            np.testing.assert_array_equal(record.acceleration, true.acceleration)


def check_damage(form, lines, trials=250):
    """Damage is refused or leaves the samples as they were. Only a cut between channels may lose some."""
    whole, text, rng, refused = read(form, lines), "\n".join(lines), random.Random(1), 0
    for _ in range(trials):
        at, row = rng.randrange(len(text)), rng.randrange(len(lines))
        harm = rng.choice(["cut", "garbage", "line", "delete", "repeat"])
        damaged = {
            "cut": text[:at].split("\n"),
            "garbage": (text[:at] + rng.choice(["#?", "NaN", "*****", "é~"]) + text[at + 1 :]).split("\n"),
            "line": [*lines[:row], "lost in transfer", *lines[row + 1 :]],
            "delete": lines[:row] + lines[row + rng.randint(1, 3) :],
            "repeat": lines[: row + 1] + lines[row:],
        }[harm]
        form.recognises(damaged[:200])
        try:
            records = form.read(damaged)
        except InputError:
            refused += 1
            continue
        assert len(records) == len(whole) or (harm == "cut" and records)
        for record, true in zip(records, whole, strict=False):
            assert record.dt == true.dt, (harm, at, row)
            np.testing.assert_array_equal(record.acceleration, true.acceleration, err_msg=f"{harm} {at} {row}")
    assert refused > trials / 3


def check_title_is_not_enough(form, title):
    assert not form.recognises([title, *(f"{k / 100:.2f} {np.sin(k):.4f}" for k in range(100))])
    assert not form.recognises([])
