"""All blocks of a config are frozen, and refuse keys that they do not know."""

import difflib
import re
from collections.abc import Iterator, Mapping
from typing import Any, get_args

from pydantic import BaseModel, ConfigDict, model_validator


class KeyFault(ValueError):
    """The fault lies at `key`, below the block that found it."""

    def __init__(self, key: str, message: str) -> None:
        super().__init__(message)
        self.key = key


class Block(BaseModel):
    model_config = ConfigDict(
        frozen=True,
        extra="forbid",
        allow_inf_nan=False,
        coerce_numbers_to_str=True,
        defer_build=True,
    )

    @model_validator(mode="before")
    @classmethod
    def _known_keys(cls, data: Any) -> Any:
        data = cls.spelt_out(data)
        if not isinstance(data, Mapping):
            return data
        for key in data:
            if key not in cls.key_names():
                raise KeyFault(str(key), f"unknown key. {cls._advice(str(key), data[key])}")
        # A key with nothing after it, as when its entries are commented out, takes its default.
        return {key: value for key, value in data.items() if value is not None}

    @classmethod
    def key_names(cls) -> list[str]:
        """List the block's keys. One that is a Python keyword is a field's alias."""
        return [field.alias or name for name, field in cls.model_fields.items()]

    @classmethod
    def spelt_out(cls, data: Any) -> Any:
        """Expand a block's short form into the keys that it stands for."""
        return {} if data is None else data

    @classmethod
    def _advice(cls, key: str, value: object) -> str:
        if ":" in key:
            return "Put a space after the colon"
        if value is None and re.match(r"\d", key):
            return "Write numbers with a decimal point and no commas"
        near = difflib.get_close_matches(key.lower(), cls.key_names(), n=1)
        near = near or [path for path in _paths(cls) if path.endswith(f".{key}")]
        if near:
            return f"Did you mean '{near[0]}'?"
        return f"It is not supported: remove it. The keys here are {', '.join(cls.key_names())}"

    def only_one(self, *keys: str) -> None:
        given = [key for key in keys if key in self.model_fields_set]
        if len(given) > 1:
            raise KeyFault(given[1], f"this cannot be given together with {given[0]}. Keep one")


def _paths(block: type[BaseModel]) -> Iterator[str]:
    """Yield the keys of the blocks one level down, where a wrongly indented key belongs."""
    for name, field in block.model_fields.items():
        for kind in (field.annotation, *get_args(field.annotation)):
            yield from (f"{name}.{key}" for key in getattr(kind, "model_fields", ()))
