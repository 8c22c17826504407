"""The `travel` block."""

from pathlib import Path
from typing import Annotated, Literal, Self
from urllib.parse import urlsplit

from pydantic import AfterValidator, Field, model_validator

from planner.files.config.block import Block, KeyFault
from planner.files.config.values import Count, FilePath, Number, Positive
from planner.files.limits import MAX_SITES

Spread = Annotated[Number, Field(ge=0, le=2)]


def _server_address(address: str) -> str:
    parts = urlsplit(address)
    plain = address.isascii() and address.isprintable() and not set(address) & set(" ?#@")
    if parts.scheme not in ("http", "https") or not parts.hostname or parts.port == 0 or not plain:
        raise ValueError("this must be a server's address, of the form http://HOST:PORT")
    return address.rstrip("/")


class TravelConfig(Block):
    speed: Annotated[Positive, Field(ge=1e-6)] | None = None
    detour: Annotated[Number, Field(ge=1, le=100)] | None = None
    spread: Spread | None = None
    """A leg's standard deviation, as a share of its mean."""
    shared_spread: Spread | None = None
    """The standard deviation of a factor that slows or speeds all legs of a trip alike."""
    law: Literal["normal", "lognormal", "weibull", "gamma", "triangular"] | None = None
    matrix: FilePath | None = None
    distance_matrix: FilePath | None = None
    osrm: Annotated[str, AfterValidator(_server_address)] | None = None
    sites: Annotated[Count, Field(ge=2, le=MAX_SITES)] | None = None
    max_snap: Positive | None = None
    cache: FilePath | None = None

    @model_validator(mode="after")
    def _keys_that_go_together(self) -> Self:
        self.only_one("matrix", "osrm")
        needs = {"distance_matrix": "matrix", "shared_spread": "spread"}
        needs |= dict.fromkeys(("sites", "max_snap", "cache"), "osrm")
        for key, needed in needs.items():
            if getattr(self, key) is not None and getattr(self, needed) is None:
                raise KeyFault(key, f"this has no effect without travel.{needed}. Add that")
        return self

    @property
    def files(self) -> tuple[Path, ...]:
        return tuple(path for path in (self.matrix, self.distance_matrix) if path)
