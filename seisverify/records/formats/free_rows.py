"""Reads samples from rows whose numbers have no fixed width."""

import re
from collections.abc import Iterator, Sequence

import numpy as np

from seisverify.arrays import Array
from seisverify.errors import InputError
from seisverify.records.formats.parsing import DOWNLOAD_AGAIN, fields, number

_SEPARATORS = str.maketrans({",": " ", ";": " ", '"': " ", "−": "-"})
Row = tuple[int, list[float]]


def _tokens(line: str) -> list[str]:
    if "." not in line:
        line = re.sub(r",(?=\d)", ".", line)
    tokens = fields(line.translate(_SEPARATORS), None)
    return tokens if line.count(".") <= len(tokens) else [part for token in tokens for part in _untouch(token)]


def _untouch(token: str) -> list[str]:
    """Fields that touch have one format, which the last of them shows."""
    if token.count(".") > 1 and (last := re.search(r"\.(\d+)(?:[EeDd][+-](\d+))?$", token)):
        decimals = rf"\.\d{{{len(last[1])}}}"
        form = rf"\d*{decimals}[EeDd][+-]\d{{{len(last[2])}}}" if last[2] else rf"\d+{decimals}"
        if "".join(parts := re.findall(rf"[+-]?{form}", token)) == token:
            return parts
    return [token]


def read_rows(lines: Sequence[str], start: int, stop: int) -> Iterator[Row]:
    """The index and numbers of each line that is not blank."""
    for index in range(start, stop):
        if tokens := _tokens(lines[index]):
            yield index, [number(token, index) for token in tokens]


def refuse_cut_number(lines: Sequence[str], rows: Sequence[Row]) -> None:
    """A file cut inside its last number has the right count, but may have lost an exponent."""
    tokens = [token for index, _ in rows[-200:] for token in _tokens(lines[index])]
    *others, last = (re.sub(r"[\d+-]", "0", token.upper().lstrip("+-0123456789")) for token in tokens)
    if len(others) >= 10 and len(set(others)) == 1 and others[0] != last and others[0].startswith(last):
        raise InputError(f'line {rows[-1][0] + 1}: ends inside the number "{tokens[-1][:30]}". {DOWNLOAD_AGAIN}')


def check_count(found: int, declared: int, rows: Sequence[Row], start: int, spare: int = 0) -> None:
    if not declared <= found <= declared + spare:
        line = rows[-1][0] + 1 if rows else start
        raise InputError(f"line {line}: ends after {found} samples, but its header says {declared}. {DOWNLOAD_AGAIN}")


def read_series(lines: Sequence[str], start: int, count: int) -> Array:
    """The `count` consecutive samples that fill the rest of the file."""
    rows = list(read_rows(lines, start, len(lines)))
    samples = np.array([value for _, values in rows for value in values])
    check_count(len(samples), count, rows, start)
    refuse_cut_number(lines, rows)
    return samples


def read_columns(lines: Sequence[str], start: int, counts: Sequence[int], spare: int = 0) -> list[Array]:
    """The columns that fill the rest of the file, with these lengths or up to `spare` more rows."""
    columns: list[list[float]] = [[] for _ in counts]
    rows = list(read_rows(lines, start, len(lines)))
    for done, (index, values) in enumerate(rows):
        live = columns
        if len(values) != len(live):  # a short channel may end before the others
            live = [column for column, count in zip(columns, counts, strict=True) if done < count]
        if len(values) != len(live) or any(len(column) != done for column in live):
            raise InputError(f"line {index + 1}: has {len(values)} values for {len(counts)} columns. {DOWNLOAD_AGAIN}")
        for column, value in zip(live, values, strict=True):
            column.append(value)
    check_count(len(rows), max(counts), rows, start, spare)
    refuse_cut_number(lines, rows)
    return [np.array(column) for column in columns]
