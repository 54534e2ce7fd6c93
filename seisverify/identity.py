"""Names data by its content, so that equal inputs find the same stored result."""

import dataclasses
import hashlib
import json
from typing import Any

import numpy as np


def canonical(value: Any) -> Any:
    """`value` as JSON data that is the same on every machine.

    Floats keep 12 digits, which hides last-bit differences between maths libraries. Fields at their
    default are left out, so that a field added later does not rename older results.
    """
    if dataclasses.is_dataclass(value):
        fields = ((field, getattr(value, field.name)) for field in dataclasses.fields(value))
        named = {
            field.name: canonical(item)
            for field, item in fields
            if field.compare and (isinstance(item, np.ndarray) or item != field.default)
        }
        return {"type": type(value).__name__, **named}
    if isinstance(value, np.ndarray):
        return hashlib.sha256(np.ascontiguousarray(value, dtype="<f8").tobytes()).hexdigest()
    if isinstance(value, tuple | list):
        return [canonical(item) for item in value]
    if isinstance(value, float):
        return float(f"{value:.12g}") + 0.0
    return value


def digest(*values: Any) -> str:
    """A 128-bit hash of frozen data, as hexadecimal text."""
    return hashlib.sha256(json.dumps(canonical(values), sort_keys=True).encode()).hexdigest()[:32]
