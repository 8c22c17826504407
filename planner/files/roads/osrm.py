"""A client for an OSRM server's table service."""

import json
import time
import urllib.request
from http.client import HTTPException
from typing import Any
from urllib.error import HTTPError
from urllib.parse import urlsplit

import numpy as np

from planner.files.roads.cache import Tile, TileCache
from planner.model.arrays import Floats
from planner.model.errors import PlannerError

TILE = 100
"""The side of the largest table that a server allows by default."""
PAUSES = (0.5, 2.0)
"""The seconds before each further try of a request."""
TIMEOUT = 30
LOOPBACK = ("localhost", "127.0.0.1", "::1")


class _TooBig(Exception):
    pass


class Osrm:
    """Points are (lat, lon), as everywhere else. Only the request has the longitude first."""

    def __init__(self, address: str, cache: TileCache) -> None:
        self.address = address
        self._cache = cache
        self._side = TILE
        proxies: dict[str, str] | None = {} if urlsplit(address).hostname in LOOPBACK else None
        self._opener = urllib.request.build_opener(urllib.request.ProxyHandler(proxies))

    def table(self, origins: Floats, destinations: Floats) -> Tile:
        rows = [
            [self._cached(start, end) for end in _split(destinations, TILE)]
            for start in _split(origins, TILE)
        ]
        return _join(rows)

    def _cached(self, origins: Floats, destinations: Floats) -> Tile:
        request = self._url(origins, destinations)
        tile = self._cache.load(request)
        if tile is None or not tile.fits(len(origins), len(destinations)):
            tile = self._fetch(origins, destinations)
            self._cache.store(request, tile)
        return tile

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

    def _url(self, origins: Floats, destinations: Floats) -> str:
        places = ";".join(f"{lon:.6f},{lat:.6f}" for lat, lon in (*origins, *destinations))
        numbers = [str(at) for at in range(len(origins) + len(destinations))]
        return (
            f"{self.address}/table/v1/driving/{places}?annotations=duration,distance"
            f"&sources={';'.join(numbers[: len(origins)])}"
            f"&destinations={';'.join(numbers[len(origins) :])}&generate_hints=false"
        )

    def _ask(self, origins: Floats, destinations: Floats) -> Tile:
        body = self._get(self._url(origins, destinations))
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

    def _get(self, url: str) -> bytes:
        for pause in (0.0, *PAUSES):
            time.sleep(pause)
            try:
                with self._opener.open(url, timeout=TIMEOUT) as response:
                    return bytes(response.read())
            except HTTPError as error:
                refusal = _refusal(error)
                if error.code == 414 or refusal.get("code") == "TooBig":
                    raise _TooBig from None
                cause = f"HTTP {error.code}, {refusal.get('message', error.reason)}"
                if error.code < 500 and error.code != 429:
                    raise self._failure(f"refused the request ({cause})") from None
            except (OSError, HTTPException) as error:
                cause = str(getattr(error, "reason", error))
        raise self._failure(f"gave no table in {len(PAUSES) + 1} tries ({cause})")

    def _failure(self, what: str) -> PlannerError:
        return PlannerError(
            f"The OSRM server at {self.address} {what}. Check travel.osrm, and that it is running."
        )


def _refusal(error: HTTPError) -> dict[str, Any]:
    try:
        with error:
            return dict(json.load(error))
    except (OSError, HTTPException, ValueError, TypeError):
        return {}


def _split(points: Floats, size: int) -> list[Floats]:
    return [points[at : at + size] for at in range(0, len(points), size)]


def _join(rows: list[list[Tile]]) -> Tile:
    return Tile(
        np.block([[tile.seconds for tile in row] for row in rows]),
        np.block([[tile.metres for tile in row] for row in rows]),
        np.concatenate([tile.snap_metres for tile in rows[0]]),
    )
