"""Ask an OSRM server's table service for times and distances."""

import json
import re
import time
from http.client import HTTPException
from typing import Any

import numpy as np

from planner.io.config.server_address import is_hidden, public_address, without_path
from planner.io.roads.cache import Tile, TileCache
from planner.io.roads.fetching import Fetch
from planner.io.roads.request import get
from planner.model.arrays import Floats
from planner.model.errors import InputError, PlannerError

TILE = 100
"""By default, a server allows a table with at most this many places on a side."""
PAUSES = (0.5, 2.0)
"""Each further try of a request waits this many seconds, unless the server asks for more."""
LONGEST_PAUSE = 300


class NoRoadError(Exception):
    """The server has no road to put a point on."""

    def __init__(self, point: Floats) -> None:
        self.point = point


class _TooBig(Exception):
    pass


class _NoSegment(Exception):
    pass


class Osrm:
    """Points are (lat, lon), as everywhere else. Only the request has the longitude first."""

    def __init__(self, address: str, cache: TileCache | None) -> None:
        self.address = public_address(address)
        self._whole_address = address
        self._cache = cache
        self._side = TILE
        self._used: list[str] = []
        self._count = Fetch(0, 0)

    def table(self, origins: Floats, destinations: Floats) -> Tile:
        starts, ends = _split(origins, TILE), _split(destinations, TILE)
        blocks = [(start, end) for start in starts for end in ends]
        requests = [self.address + _query(*block) for block in blocks]
        self._used += requests
        tiles = {
            at: tile
            for at, (start, end) in enumerate(blocks)
            if self._cache
            and (
                tile := self._cache.load(requests[at])
                or self._cache.load(self._whole(requests[at]))
            )
            and tile.fits(len(start), len(end))
        }
        self._count = Fetch(len(blocks), len(tiles))
        for at in sorted(set(range(len(blocks))) - set(tiles)):
            if self._cache:
                self._count.show()
            tiles[at] = self._fetch(*blocks[at])
            if self._cache:
                self._cache.store(requests[at], tiles[at])
            self._count.done += 1
        rows = range(0, len(blocks), len(ends))
        return _join([[tiles[row + at] for at in range(len(ends))] for row in rows])

    def _whole(self, request: str) -> str:
        """The first release keyed its tiles by the whole address."""
        return self._whole_address + request.removeprefix(self.address)

    def forget(self) -> None:
        """Drop the tables given so far. Where one place is off the map, the map may be wrong."""
        if self._cache:
            for request in self._used:
                self._cache.drop(request)
                self._cache.drop(self._whole(request))

    def _fetch(self, origins: Floats, destinations: Floats) -> Tile:
        """A server does not tell its limit, so the requests are halved until it takes them."""
        while True:
            try:
                rows = [
                    [self._ask(start, end) for end in _split(destinations, self._side)]
                    for start in _split(origins, self._side)
                ]
                return _join(rows)
            except _TooBig:
                if self._side < 4:
                    raise self._failure("refuses even the smallest table") from None
                self._side //= 2

    def _ask(self, origins: Floats, destinations: Floats) -> Tile:
        try:
            body = self._get(_query(origins, destinations))
        except _NoSegment as refusal:
            places = np.vstack([origins, destinations])
            raise NoRoadError(self._off_road(places, str(refusal))) from None
        try:
            answer = json.loads(body)
            tile = Tile(
                np.array(answer["durations"], dtype=float),
                np.array(answer["distances"], dtype=float),
                np.array([place["distance"] for place in answer["destinations"]], dtype=float),
            )
        except (ValueError, KeyError, TypeError):
            raise self._failure("did not answer with an OSRM table") from None
        if not tile.fits(len(origins), len(destinations)):
            raise self._failure("answered with a table of the wrong size")
        return tile

    def _off_road(self, places: Floats, message: str) -> Floats:
        """Find the place that the message numbers. If it numbers none, halving finds one."""
        number = re.search(r"coordinate (\d+)", message)
        if number and int(number[1]) < len(places):
            return places[int(number[1])]
        while len(places) > 1:
            half, rest = np.array_split(places, 2)
            try:
                self._get(_query(half[:1], half))
                places = rest
            except _NoSegment:
                places = half
            except _TooBig:
                raise self._failure("finds no road near a place, and does not say which") from None
        return places[0]

    def _get(self, query: str) -> bytes:
        if is_hidden(self._whole_address):
            raise InputError(
                f"travel.osrm is {self.address}: a run hides the address's path, which may hold a "
                "key. Give the whole address, in the config or with --set travel.osrm=ADDRESS."
            )
        deadline = self._count.deadline
        for pause in (*PAUSES, None):
            if deadline.passed:
                raise self._out_of_time()
            try:
                answer = get(self._whole_address + query, deadline.remaining)
            except (OSError, HTTPException) as error:
                asked, cause = 0.0, self._quoted(getattr(error, "reason", error))
            else:
                if answer.status < 300:
                    return answer.body
                refusal = _refusal(answer.body)
                message = refusal.get("message", answer.reason)
                if answer.status == 414 or refusal.get("code") == "TooBig":
                    raise _TooBig
                if refusal.get("code") == "NoSegment":
                    raise _NoSegment(message)
                asked, cause = answer.retry_after, f"HTTP {answer.status}, {self._quoted(message)}"
                if answer.status < 500 and answer.status != 429:
                    raise self._failure(f"refused the request ({cause})")
            if deadline.passed:
                raise self._out_of_time()
            if pause is not None:
                self._wait(pause, asked, cause)
        raise self._failure(f"gave no table in {len(PAUSES) + 1} tries ({cause})")

    def _wait(self, pause: float, asked: float, cause: str) -> None:
        wish = f"asks for a wait of {asked:,.0f} s ({cause})"
        if asked > LONGEST_PAUSE:
            raise PlannerError(f"The OSRM server at {self.address} {wish}. Run this again then.")
        if max(pause, asked) >= self._count.deadline.remaining:
            raise self._out_of_time(f" It {wish}." if asked else f" Its last try failed ({cause}).")
        if asked > pause:
            self._count.say(f"The OSRM server {wish}.")
        time.sleep(max(pause, asked))

    def _quoted(self, words: object) -> str:
        return without_path(str(words), self._whole_address)

    def _out_of_time(self, why: str = "") -> PlannerError:
        return PlannerError(
            f"The OSRM server at {self.address} gave only {self._count.done} of "
            f"{self._count.tiles} tiles of road times within --time-limit.{why} Raise the limit, "
            "or run this again: tiles in the cache are not fetched twice."
        )

    def _failure(self, what: str) -> PlannerError:
        return PlannerError(
            f"The OSRM server at {self.address} {what}. Check travel.osrm, and that it is running."
        )


def _query(origins: Floats, destinations: Floats) -> str:
    places = ";".join(f"{lon:.6f},{lat:.6f}" for lat, lon in (*origins, *destinations))
    numbers = [str(at) for at in range(len(origins) + len(destinations))]
    return (
        f"/table/v1/driving/{places}?annotations=duration,distance"
        f"&sources={';'.join(numbers[: len(origins)])}"
        f"&destinations={';'.join(numbers[len(origins) :])}&generate_hints=false"
    )


def _refusal(body: bytes) -> dict[str, Any]:
    try:
        return dict(json.loads(body))
    except (ValueError, TypeError):
        return {}


def _split(points: Floats, size: int) -> list[Floats]:
    return [points[at : at + size] for at in range(0, len(points), size)]


def _join(rows: list[list[Tile]]) -> Tile:
    # OSRM can give a small negative figure for two points on one stretch of road.
    return Tile(
        np.block([[tile.seconds for tile in row] for row in rows]).clip(min=0),
        np.block([[tile.metres for tile in row] for row in rows]).clip(min=0),
        np.concatenate([tile.snap_metres for tile in rows[0]]),
    )
