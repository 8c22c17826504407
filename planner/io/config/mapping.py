"""A config that is given as a Python mapping, in the form that YAML is read into."""

import os
from collections.abc import Mapping
from typing import Any

import pandas as pd

from planner.io.config.yaml_text import Key, dotted
from planner.io.tables.frame import cell_text
from planner.model.errors import InputError
from planner.model.limits import MAX_YAML_DEPTH


def as_text(value: Any, key: Key = ()) -> Any:
    """A copy made of dicts, lists, text and None. DataFrames stay as they are."""
    if len(key) > MAX_YAML_DEPTH:
        raise InputError(f"config: nested deeper than the limit of {MAX_YAML_DEPTH} levels.")
    if value is None or isinstance(value, pd.DataFrame):
        return value
    if isinstance(value, Mapping):
        block = {}
        for given, item in value.items():
            name = cell_text(given).strip()
            if name in block:
                raise InputError(f"config: {dotted((*key, name))} is given twice. Keep one.")
            block[name] = as_text(item, (*key, name))
        return block
    if isinstance(value, os.PathLike):
        return os.fspath(value)
    if pd.api.types.is_list_like(value):
        return [as_text(item, (*key, at)) for at, item in enumerate(value)]
    return (cell_text(value) or str(value)).strip()
