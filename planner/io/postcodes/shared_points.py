"""Find the postcodes that a postal file cannot tell apart, since it has one point for them all.

GeoNames puts every postcode of some cities, such as Oslo, at the city's centre.
"""

from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from pathlib import Path

import pandas as pd

from planner.io.tables import Source
from planner.model.arrays import Floats
from planner.model.errors import InputError
from planner.model.listing import some

MANY = 5
"""A point with fewer postcodes may well be that of one of them, beside its PO boxes."""
NEARLY_ALL = 0.8
"""With this share of the orders or zones on one point, there is no map left to plan on."""
FEWEST_REFUSED = 3
"""One or two postcodes on a point may be all of a village, so they are never refused."""


def sharing_a_point(keys: Sequence[str], points: Floats) -> dict[str, list[str]]:
    """Give all the postcodes at the point of each that has one point only, and not to itself."""
    rows = pd.DataFrame({"key": keys, "point": pd.factorize(points[:, 0] + 1j * points[:, 1])[0]})
    rows = rows.drop_duplicates().drop_duplicates("key", keep=False)
    at: dict[int, list[str]] = defaultdict(list)
    for key, point in rows[rows.duplicated("point", keep=False)].itertuples(index=False):
        at[point].append(key)
    return {key: together for together in at.values() for key in together}


def shared_note(
    orders: Mapping[tuple[str, str], int],
    sharing: Mapping[str, Sequence[str]],
    placed: int,
    source: Source,
    file: Path,
) -> str | None:
    """Count the orders on shared points, and refuse them if nearly all are on one.

    `orders` are counted by their area in the file and their postcode. `placed` orders have a
    place of any kind.
    """
    at: dict[str, Counter[str]] = defaultdict(Counter)
    for (area, postcode), count in sorted(orders.items()):
        at[sharing.get(area, [area])[0]][postcode] += count
    shared = [own for area, own in at.items() if len(own) > 1 or len(sharing.get(area, ())) >= MANY]
    if not shared:
        return None
    most = max(shared, key=Counter.total)
    if len(most) >= FEWEST_REFUSED and most.total() >= NEARLY_ALL * placed:
        raise InputError(
            f"{source}: {most.total():,} of {placed:,} orders have {len(most):,} postcodes that "
            f"all lie on one point in {file.name} ({some(list(most))}). The file is too coarse "
            "to tell where in the town they are. Give the orders coordinates, as lat and lon, or "
            "set demand.postcodes to a file with a point for each postcode."
        )
    counts = Counter({postcode: count for own in shared for postcode, count in own.items()})
    named = some(counts.most_common(), text=lambda pair: f"{pair[0]} ({pair[1]:,})")
    return (
        f"{counts.total():,} of {placed:,} orders have a postcode that shares one point with "
        f"others in {file.name}: {named}. They were spread around that point, and may be far "
        "from there. Give those orders coordinates, as lat and lon."
    )
