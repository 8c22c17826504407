"""Reword Pydantic's errors to name the file, the line, the key and the cure."""

from collections.abc import Sequence
from pathlib import Path

from pydantic import ValidationError
from pydantic_core import ErrorDetails

from planner.io.config.block import KeyFault
from planner.io.config.by_day import DEFAULT
from planner.io.config.yaml_text import Key, dotted

SHOWN = 10

EXPECTED = {
    "float_parsing": "a number, with a decimal point and no unit or commas",
    "float_type": "a number",
    "finite_number": "a finite number",
    "int_parsing": "a whole number",
    "int_parsing_size": "a smaller number",
    "int_from_float": "a whole number",
    "string_type": "a single name",
    "model_type": "a block of keys and values",
    "dict_type": "a block of keys and values",
    "tuple_type": "a list",
    "greater_than": "above {gt:,.10g}",
    "greater_than_equal": "at least {ge:,.10g}",
    "less_than_equal": "at most {le:,.10g}",
    "literal_error": "{expected}",
}


def describe(
    error: ValidationError, path: Path, lines: dict[Key, int], overridden: Sequence[Key]
) -> str:
    messages = []
    for fault in error.errors()[:SHOWN]:
        key = _key(fault, lines)
        line = next((lines[key[:n]] for n in range(len(key), 0, -1) if key[:n] in lines), None)
        if any(key[: len(other)] == other[: len(key)] for other in overridden):
            place = f"{path}, with --set"
        else:
            place = f"{path}, line {line}" if line else str(path)
        message = _message(fault)
        messages.append(f"{place}: {dotted(key)}: {message}{'' if message[-1] == '?' else '.'}")
    if error.error_count() > SHOWN:
        messages.append(f"There are {error.error_count() - SHOWN} more faults.")
    return "\n".join(messages)


def _key(fault: ErrorDetails, lines: dict[Key, int]) -> Key:
    key = fault["loc"]
    cause = fault.get("ctx", {}).get("error")
    if isinstance(cause, KeyFault):
        return (*key, *cause.key.split("."))
    # Short forms are spelt out before they are checked, which adds a key that nobody wrote.
    implied = key and key[-1] in (DEFAULT, "mean") and key not in lines
    return key[:-1] if implied and fault["type"] != "missing" else key


def _message(fault: ErrorDetails) -> str:
    kind, context = fault["type"], fault.get("ctx", {})
    if kind == "value_error":
        return str(context["error"])
    if kind == "missing":
        return "this key is missing. Add it"
    if kind in EXPECTED:
        value = fault["input"]
        shown = f"{value:.10g}" if isinstance(value, float) else str(value)[:60]
        return f"this must be {EXPECTED[kind].format(**context)}, not '{shown}'"
    return fault["msg"]
