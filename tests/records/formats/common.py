"""What the tests of all text formats share."""

import csv

import pytest

from seisverify.records.files import FORMATS
from seisverify.text import read_text
from tests.support import G, shared_data


def wrapped(texts, across):
    return ["".join(texts[k : k + across]) for k in range(0, len(texts), across)]


def claims(text):
    return [format for format in FORMATS if format.recognises(text.split("\n")[:200])]


def manifest():
    with shared_data("records/manifest.csv").open(encoding="utf-8") as file:
        return list(csv.DictReader(file))


def published(form, name):
    text = read_text(shared_data(f"records/{name}"), 100)
    assert claims(text) == [form]
    return form.read(text.split("\n"))


def check_listed(form, row, labels=None):
    """The records of a row of the manifest, which must have its channels, counts and peaks.

    `labels` stands in for the manifest's where that gives a channel's number.
    """
    records = published(form, row["path"])
    assert [record.channel for record in records] == (labels or {}).get(row["channels"], row["channels"]).split(";")
    counts = [int(count) for count in row["npts"].split(";")]
    assert [len(record.acceleration) for record in records] == counts * (len(records) // len(counts))
    if row["pga_g_measured"]:
        peaks = [float(peak) for peak in row["pga_g_measured"].split(";")]
        assert [record.pga / G for record in records] == pytest.approx(peaks, rel=1e-3)
    assert all(record.event and record.description for record in records)
    return records
