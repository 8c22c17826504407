"""Turn a file or a mapping, with its overrides, into a checked `Config`, and that into YAML."""

import logging
import os
from collections.abc import Mapping
from os import PathLike
from pathlib import Path
from typing import Any

import pandas as pd
import yaml
from pydantic import ValidationError

from planner.io.config.faults import describe
from planner.io.config.overrides import apply_overrides
from planner.io.config.schema import NO_FILE, Config
from planner.io.config.yaml_text import Document, Key, dotted, parse_yaml
from planner.io.tables.decoding import opening, read_text
from planner.io.tables.frame import cell_text
from planner.model.errors import InputError
from planner.model.limits import MAX_YAML_BYTES, MAX_YAML_DEPTH, check_limit

ConfigLike = str | PathLike[str] | Mapping[str, Any]


def load_config(source: ConfigLike, overrides: Mapping[str, object] | None = None) -> Config:
    """Read and check a config. An override's value is text as typed, or a Python value.

    Paths are taken from the file's folder or, in a mapping, from the current folder.
    """
    if isinstance(source, Mapping):
        return _checked(Document(as_text(source), {}, []), None, overrides)
    if not isinstance(source, str | PathLike):
        raise InputError(
            f"config is of type {type(source).__name__}. Give the path of a file, or a mapping."
        )
    path = Path(source)
    with opening(path):
        cure = "If it holds orders, `planner init` drafts a config from it."
        check_limit(path, "bytes of config", path.stat().st_size, MAX_YAML_BYTES, cure)
    document = parse_yaml(read_text(path), str(path))
    if not isinstance(document.data, dict):
        found = "is empty" if document.data is None else "is not a config"
        raise InputError(f"{path} {found}. `planner init ORDERS` drafts one from an order history.")
    return _checked(document, path, overrides)


def _checked(
    document: Document, file: Path | None, overrides: Mapping[str, object] | None
) -> Config:
    path = file or NO_FILE
    overridden = apply_overrides(document.data, overrides or {})
    try:
        config = Config.model_validate(document.data, context={"folder": path.absolute().parent})
    except ValidationError as error:
        raise InputError(describe(error, path, document.lines, overridden)) from None
    for key in (key for key in document.blank if key not in overridden):
        logging.getLogger("planner").warning(
            f"{path}, line {document.lines[key]}: {dotted(key)} is empty, so it takes its default."
        )
    config = config.model_copy(update={"travel": config.travel.with_key_hidden()})
    config._file = file
    return config


def config_yaml(config: Config) -> str:
    """Write the config with its overrides, defaults and absolute paths, to run from anywhere."""
    data = _tidy(config.model_dump(mode="json", exclude_none=True, by_alias=True))
    return yaml.safe_dump(data, sort_keys=False, default_flow_style=None, allow_unicode=True)


def _tidy(value: Any) -> Any:
    if isinstance(value, dict):
        return {key: _tidy(item) for key, item in value.items() if item != {}}
    return int(value) if isinstance(value, float) and value.is_integer() else value


def as_text(value: Any, key: Key = ()) -> Any:
    """Copy a value into dicts, lists, text and None. DataFrames stay as they are."""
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
