"""`demand.postcodes`: where the places of postcodes come from."""

import re
from pathlib import Path
from typing import Annotated

from pydantic import PlainSerializer, PlainValidator, ValidationInfo

from planner.io.config.values import parse_path


def parse_postcodes(value: object, info: ValidationInfo) -> Path | str:
    """A file, or a country's code in capitals."""
    if value is False:  # what most YAML readers make of Norway
        return "NO"
    if isinstance(value, str) and re.fullmatch(r"[A-Za-z]{2}", value):
        return "GB" if value.upper() == "UK" else value.upper()
    if not isinstance(value, str | Path) or not str(value):
        raise ValueError("this must be a GeoNames postal file, or a country code such as US")
    return parse_path(value, info)


Postcodes = Annotated[Path | str, PlainValidator(parse_postcodes), PlainSerializer(str)]
