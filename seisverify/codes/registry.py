"""The `[target]` table of a suite: any of the targets, chosen by its `code`."""

import re
from typing import Annotated, Any

from pydantic import BeforeValidator, Discriminator, Tag

from seisverify.codes.asce7 import Asce7
from seisverify.codes.e030 import E030
from seisverify.codes.eurocode8 import Eurocode8
from seisverify.codes.ncse02 import Ncse02
from seisverify.codes.ntc2004 import Ntc2004
from seisverify.codes.ntc2017 import Ntc2017
from seisverify.codes.ntc2023 import Ntc2023
from seisverify.codes.spectrum_table import SpectrumTable
from seisverify.codes.target import Target
from seisverify.errors import InputError, suggestion

_CODES: dict[str, type[Target]] = {
    "ntc-2004": Ntc2004,
    "ntc-2017": Ntc2017,
    "ntc-2023": Ntc2023,
    "e030": E030,
    "ncse-02": Ncse02,
    "eurocode-8": Eurocode8,
    "asce-7": Asce7,
    "table": SpectrumTable,
}


def _bare(name: object) -> str:
    return re.sub(r"[\W_]", "", str(name).lower())


def _known_code(target: Any) -> Any:
    if type(target) in _CODES.values():
        return target
    if not isinstance(target, dict):
        raise InputError('must be a table with a code and its site, such as [target] with code = "e030".')
    if "code" not in target:
        raise InputError(f'needs the key "code". {suggestion("", _CODES)}')
    given = _bare(target["code"])
    for code in _CODES:
        if given == _bare(code):
            return {**target, "code": code}
    # The nearest spelling would pick an edition for the user.
    if given.startswith("ntc"):
        hint = suggestion("", [code for code in _CODES if code.startswith("ntc")])
    else:
        hint = suggestion("eurocode-8" if given.startswith(("ec8", "en1998")) else str(target["code"]), _CODES)
    raise InputError(f'code "{target["code"]}" is not known. {hint}')


def _class_name(target: Any) -> str:
    return (_CODES[target["code"]] if isinstance(target, dict) else type(target)).__name__


AnyTarget = Annotated[
    Annotated[Ntc2004, Tag("Ntc2004")]
    | Annotated[Ntc2017, Tag("Ntc2017")]
    | Annotated[Ntc2023, Tag("Ntc2023")]
    | Annotated[E030, Tag("E030")]
    | Annotated[Ncse02, Tag("Ncse02")]
    | Annotated[Eurocode8, Tag("Eurocode8")]
    | Annotated[Asce7, Tag("Asce7")]
    | Annotated[SpectrumTable, Tag("SpectrumTable")],
    Discriminator(_class_name),
    BeforeValidator(_known_code),
]
