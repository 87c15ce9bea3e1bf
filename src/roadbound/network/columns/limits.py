"""The limits that a model sets on a field, applied to a whole column."""

from __future__ import annotations

import numpy as np
from pydantic import BaseModel

from roadbound.arrays import Floats, Mask

_BEYOND = {"ge": np.less, "gt": np.less_equal, "le": np.greater, "lt": np.greater_equal}


def beyond_limits(model: type[BaseModel], name: str, values: Floats) -> Mask:
    """The values that the field would refuse. NaN stands for none, and passes."""
    field, beyond = model.model_fields[name], np.isinf(values)
    for rule in field.metadata:
        for kind, breaks in _BEYOND.items():
            if hasattr(rule, kind):
                beyond |= breaks(values, getattr(rule, kind))
    refused: Mask = beyond | (np.floor(values) < values) if field.annotation is int else beyond
    return refused
