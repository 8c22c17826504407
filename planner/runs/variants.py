"""The variants of a config that `compare` plans."""

import itertools
import math
from collections.abc import Mapping, Sequence

from planner.files.config import ConfigLike
from planner.files.config.server_address import public_value
from planner.model.errors import InputError
from planner.model.limits import MAX_VARIANTS, check_limit
from planner.problems.case import Case, load_case


def combinations(vary: Mapping[str, Sequence[object]]) -> list[dict[str, object]]:
    for key, values in vary.items():
        if isinstance(values, str) or not len(values):
            raise InputError(f"--vary {key}: give a list of one value or more.")
        if len(set(map(str, values))) < len(values):
            raise InputError(f"--vary {key}: a value is given twice. Remove one.")
        if key.startswith("search.final_"):
            raise InputError(
                f"--vary {key}: every variant is scored alike. Use --set for this key."
            )
    count = math.prod(map(len, vary.values()))
    check_limit("--vary", "variants", count, MAX_VARIANTS, "Vary fewer keys or values at a time.")
    return [dict(zip(vary, values, strict=True)) for values in itertools.product(*vary.values())]


def shown_values(choice: Mapping[str, object]) -> dict[str, object]:
    return {key: public_value(value) for key, value in choice.items()}


def variant_label(choice: Mapping[str, object]) -> str:
    return (
        ", ".join(f"{key}={value}" for key, value in shown_values(choice).items())
        or "as configured"
    )


def load_variant(
    config: ConfigLike, overrides: Mapping[str, object], choice: Mapping[str, object]
) -> Case:
    try:
        return load_case(config, {**overrides, **choice})
    except InputError as error:
        if not choice:
            raise
        raise InputError(f"In the variant {variant_label(choice)}: {error}") from error
