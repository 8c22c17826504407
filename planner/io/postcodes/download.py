"""A country's postal file is fetched once and then kept."""

import atexit
import logging
import os
import shutil
import tempfile
from email.message import Message
from http import HTTPStatus
from http.client import HTTPException
from pathlib import Path
from urllib.error import HTTPError

from planner.io.postcodes.geonames import HOME, parse_postal_file
from planner.io.roads.cache import default_folder, may_write
from planner.io.roads.fetching import Fetch
from planner.io.roads.request import get
from planner.io.runs.disk import write_whole
from planner.model.errors import InputError, PlannerError

ADDRESS_VARIABLE = "PLANNER_POSTCODES_URL"
MAX_SECONDS = 120
MAX_BYTES = 50_000_000

_stand_ins: dict[Path, Path] = {}


def country_file(country: str) -> Path:
    """Where the cache may not or cannot be written, the file lasts as long as the process."""
    kept = default_folder().with_name("postcodes") / f"{country}.zip"
    if os.path.isfile(kept):  # noqa: PTH113 (Path.is_file raises in a folder that is closed to us)
        return kept
    if kept in _stand_ins:
        return _stand_ins[kept]
    content = _download(country)
    if may_write():
        try:
            kept.parent.mkdir(parents=True, exist_ok=True)
            write_whole(kept, content)
        except (OSError, PlannerError):
            logging.getLogger("planner").warning(
                f"Postcodes cannot be kept in {kept.parent}, so the next run will fetch them "
                "again. Set XDG_CACHE_HOME to a folder that you can write to."
            )
        else:
            return kept
    folder = tempfile.mkdtemp(prefix="slot-planner-")
    atexit.register(shutil.rmtree, folder, ignore_errors=True)
    write_whole(Path(folder, kept.name), content)
    return _stand_ins.setdefault(kept, Path(folder, kept.name))


def _download(country: str) -> bytes:
    url = f"{(os.environ.get(ADDRESS_VARIABLE) or HOME).rstrip('/')}/{country}.zip"
    fetch = Fetch(tiles=1, done=0)
    fetch.say(f"Fetching postcodes from {url} (GeoNames, CC BY 4.0).")
    try:
        content = _get(url, min(MAX_SECONDS, fetch.deadline.remaining))
        parse_postal_file(content, url)
    except InputError:
        fault = "the answer is not a postal file"
    except HTTPError as error:
        if error.code == HTTPStatus.NOT_FOUND:
            raise InputError(
                f"demand.postcodes: there is no postal file for {country} at {url}. Give the "
                "country's two-letter ISO code, or a file of your own in GeoNames' format."
            ) from None
        fault = f"the server answered {error.code} {error.reason}"
    except (OSError, HTTPException, ValueError) as error:
        fault = str(getattr(error, "reason", error))
        fault = "the time limit ran out" if fetch.deadline.passed else fault
    else:
        return content
    raise PlannerError(
        f"Cannot fetch {url}: {fault}. Get {HOME}/{country}.zip some other way, put it beside "
        f"the config, and set demand.postcodes to {country}.zip."
    )


def _get(url: str, seconds: float) -> bytes:
    if seconds <= 0:
        raise TimeoutError("timed out")
    answer = get(url, seconds, MAX_BYTES + 1)
    if answer.status != HTTPStatus.OK:
        raise HTTPError(url, answer.status, answer.reason, Message(), None)
    if len(answer.body) > MAX_BYTES:
        raise ValueError(f"it is over the limit of {MAX_BYTES:,} bytes")
    return answer.body
