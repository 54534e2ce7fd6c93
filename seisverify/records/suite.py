"""The [records] table of a campaign: which records to use."""

import glob
import re
from collections import Counter
from collections.abc import Sequence
from pathlib import Path
from typing import Annotated, Self

from pydantic import Field, model_validator

from seisverify.errors import InputError, located, suggestion
from seisverify.records.p695 import SUITES, p695_suite
from seisverify.records.formats.peer import read_at2
from seisverify.records.record import Record
from seisverify.spec import Spec, read_toml, validate

MAX_RECORDS = 2000


class Records(Spec):
    """A built-in `suite` or a suite file, your own `files`, or both; `only` keeps some of them by name."""

    suite: str | None = None
    files: Sequence[str | Path] = ()
    only: Annotated[Sequence[str], Field(min_length=1)] | None = None

    @model_validator(mode="after")
    def _names_records(self) -> Self:
        if not self.suite and not self.files:
            raise InputError('names no records. Give suite = "p695-far-field", or files = ["folder/*.AT2"].')
        return self


def read_records(wanted: Records, folder: Path, parents: tuple[Path, ...] = ()) -> list[Record]:
    """The records, with paths taken from `folder`. `parents` are the suite files that led here."""
    with located("suite"):
        records = _suite(wanted.suite, folder, parents) if wanted.suite else []
    with located("files"):
        paths = list(dict.fromkeys(path for pattern in wanted.files for path in _matches(str(pattern), folder)))
        if len(paths) > MAX_RECORDS:
            raise InputError(f"match {len(paths)} files, and the limit is {MAX_RECORDS}. Narrow the pattern.")
        records += [read_at2(path) for path in paths]
    require_distinct_names(records)
    if wanted.only is None:
        return records
    by_name = {record.name.lower(): record for record in records}
    for name in wanted.only:
        if name.lower() not in by_name:
            raise InputError(f'only: there is no record "{name}". {suggestion(name, (r.name for r in records))}')
    return [by_name[name] for name in dict.fromkeys(name.lower() for name in wanted.only)]


def require_distinct_names(records: Sequence[Record]) -> None:
    for name, count in Counter(record.name.lower() for record in records).items():
        if count > 1:
            raise InputError(f'{count} records are named "{name}". Rename or leave out all but one.')


def _suite(name: str, folder: Path, parents: tuple[Path, ...]) -> list[Record]:
    if name.lower() in SUITES:
        return p695_suite(name.lower())
    if not name.lower().endswith(".toml"):
        raise InputError(f'"{name}" is neither a built-in suite nor a .toml file. {suggestion(name, SUITES)}')
    path = relative_to(folder, name)
    if path.resolve() in parents:
        raise InputError(f"{path} leads back to itself. Name a built-in suite or files in it.")
    wanted = validate(Records, read_toml(path), path)
    with located(path):
        return read_records(wanted, path.parent, (*parents, path.resolve()))


def relative_to(folder: Path, name: str | Path) -> Path:
    """A path written in a file in `folder`, with either kind of slash."""
    return folder / Path(str(name).replace("\\", "/").replace("\0", "")).expanduser()


def _matches(pattern: str, folder: Path) -> list[Path]:
    if (literal := relative_to(folder, pattern)).is_file():
        return [literal]
    # "*.AT2" must not silently pass over "b.at2".
    wanted = relative_to(Path(), pattern)
    any_case = re.sub(r"\[.*?\]|([a-zA-Z])", lambda m: f"[{m[1].lower()}{m[1].upper()}]" if m[1] else m[0], wanted.name)
    parent = glob.escape(str(wanted.parent)) if (folder / wanted.parent).is_dir() else wanted.parent
    found = glob.glob(str(Path(parent, any_case)), root_dir=folder, recursive=True)  # noqa: PTH207
    if paths := sorted(folder / name for name in found if (folder / name).is_file()):
        return paths
    raise InputError(
        f'"{pattern}" matches no file in {folder.resolve()}. Write a path or a pattern like "folder/*.AT2".'
    )
