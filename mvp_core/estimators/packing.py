"""An object's numbers and arrays as JSON values, and back into a fresh object of its kind.

What is stored names no class and no code: the fresh object alone says what is made.
"""

import base64
import math
import zlib
from typing import Any

import numpy as np


def pack(value: Any, fresh: Any) -> Any:
    """Arrays that are as in `fresh`, such as tables of constants, are stored as null."""
    if isinstance(value, np.ndarray):
        if np.array_equal(value, fresh):
            return None
        raw = value.astype(value.dtype.newbyteorder("<"), order="C").tobytes()
        return {"shape": value.shape, "data": base64.b64encode(zlib.compress(raw, 1)).decode()}
    if isinstance(value, tuple | list):
        return [pack(item, fresh_item) for item, fresh_item in zip(value, fresh, strict=True)]
    if hasattr(value, "__dict__"):
        parts = {name: part for name, part in vars(value).items() if not isinstance(part, dict)}
        return {name: pack(part, getattr(fresh, name)) for name, part in parts.items()}
    value = value.item() if isinstance(value, np.generic) else value
    return str(value) if isinstance(value, float) and not math.isfinite(value) else value


def unpack(stored: Any, fresh: Any) -> Any:
    if isinstance(fresh, np.ndarray):
        if stored is None:
            return fresh
        raw = zlib.decompress(base64.b64decode(stored["data"]))
        return (
            np.frombuffer(raw, fresh.dtype.newbyteorder("<"))
            .reshape(stored["shape"])
            .astype(fresh.dtype)
        )
    if isinstance(fresh, tuple | list):
        items = [unpack(item, fresh_item) for item, fresh_item in zip(stored, fresh, strict=True)]
        return getattr(fresh, "_make", type(fresh))(items)
    if hasattr(fresh, "__dict__"):
        vars(fresh).update(
            {name: unpack(part, getattr(fresh, name)) for name, part in stored.items()}
        )
        return fresh
    return float(stored) if isinstance(fresh, float) else stored
