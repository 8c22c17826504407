"""These short blocks set the costs, the booking, the routes, the search and the report."""

import re
from typing import Annotated, Literal, Self

from pydantic import BeforeValidator, Field, model_validator

from planner.io.config.block import Block, KeyFault
from planner.io.config.values import (
    Clock,
    FilePath,
    NotNegative,
    Positive,
    PositiveCount,
)
from planner.model.limits import MAX_SCENARIOS
from planner.model.search import SearchSettings

ScenarioCount = Annotated[PositiveCount, Field(le=MAX_SCENARIOS)]


class CostsConfig(Block):
    unserved: Positive = 1e6
    distance: Positive = 1.0
    first_choice: NotNegative | None = None
    wait: NotNegative | None = None
    left: NotNegative | None = None
    turned_away: NotNegative | None = None
    currency: Annotated[str, Field(min_length=1, max_length=8)] | None = None


class BookingConfig(Block):
    caps: Literal["none", "day", "window", "both"] | None = None
    horizon: Annotated[PositiveCount, Field(le=366)] | None = None
    system: Literal["none", "woocommerce", "zapiet"] | None = None
    cutoff: Clock | None = None


def _share(value: object) -> float:
    """A bare number is a share, so 2 would be 200%, which is refused."""
    found = re.fullmatch(r"(\d+\.?\d*|\.\d+) ?(%?)", str(value).strip())
    if not found or (share := float(found[1]) / (100 if found[2] else 1)) >= 1:
        raise ValueError(f"'{value}' is not a share of the cost. Write one below 100%, such as 2%")
    return share


class RoutesConfig(Block):
    balance: Annotated[float, BeforeValidator(_share)] | None = None


class SearchConfig(Block):
    method: Literal["race", "paper"] = SearchSettings.method
    replications: Annotated[PositiveCount, Field(le=1_000)] | None = None
    scenarios: ScenarioCount | None = None
    effort: Annotated[Positive, Field(le=1e6)] = SearchSettings.effort
    final_scenarios: Annotated[ScenarioCount, Field(ge=2)] | None = None
    final_rounds: Annotated[PositiveCount, Field(le=10**7)] | None = None
    cache_mb: Annotated[PositiveCount, Field(le=16_384)] = SearchSettings.cache_mb

    @property
    def settings(self) -> SearchSettings:
        return SearchSettings(**dict(self))


class ReportConfig(Block):
    outlines: FilePath | None = None
    name_property: str | None = None
    tiles: str | None = None
    tiles_credit: str | None = None

    @model_validator(mode="after")
    def _tiles_are_credited(self) -> Self:
        if not self.tiles:
            return self
        if not (re.match("https?://", self.tiles) and all(f"{{{n}}}" in self.tiles for n in "zxy")):
            example = "https://tiles.example.org/{z}/{x}/{y}.png"
            raise KeyFault("tiles", f"this must be a tile server's address, such as {example}")
        if not self.tiles_credit:
            raise KeyFault(
                "tiles_credit", "this key is missing. Give the credit that the map needs"
            )
        return self
