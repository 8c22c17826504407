"""SQLite keeps the bookings and each date's tours. Several processes may share one file."""

import datetime as dt
import json
import sqlite3
import threading
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path

from planner.model.booking import Booking, Order
from planner.model.calendar import weekday_of
from planner.model.errors import InputError, PlannerError
from planner.model.schedule import Window

FORMAT = 1
_APPLICATION = 0x534C4F54
"""The file's header holds this id, which spells SLOT."""
_PATIENCE = 30
"""A process waits this many seconds for another's write."""
_TABLES = (
    "CREATE TABLE facts (geographic INTEGER NOT NULL)",
    "CREATE TABLE dates (date TEXT PRIMARY KEY, version INTEGER NOT NULL, tours TEXT NOT NULL)",
    """CREATE TABLE bookings (
        number INTEGER PRIMARY KEY, order_id TEXT NOT NULL UNIQUE, date TEXT NOT NULL,
        earliest REAL NOT NULL, latest REAL NOT NULL, zone TEXT NOT NULL,
        lat_or_x REAL NOT NULL, lon_or_y REAL NOT NULL,
        size REAL NOT NULL, service REAL NOT NULL, service_sd REAL NOT NULL,
        ready REAL NOT NULL, sizes TEXT NOT NULL, skills TEXT NOT NULL)""",
    "CREATE INDEX by_date ON bookings (date)",
)
_FIELDS = (
    "date, earliest, latest, order_id, zone, lat_or_x, lon_or_y, size, service, service_sd, "
    "ready, sizes, skills"
)

Tours = Mapping[str, Sequence[str]]
"""Each vehicle's name maps to its order ids. An empty id is a reload."""


class Store:
    """Use a store inside `transaction`, and briefly, since every other thread waits meanwhile."""

    def __init__(self, path: Path | None, geographic: bool) -> None:
        self.name, self._lock = path or "The bookings", threading.Lock()
        if path and str(path) != ":memory:":
            _create_private(path)
        cure = (
            "Name a store that the planner made, or a new file in a folder that you can write to."
        )
        try:
            self._db = sqlite3.connect(
                path or ":memory:", _PATIENCE, isolation_level=None, check_same_thread=False
            )
        except sqlite3.Error as error:
            raise InputError(f"{path} cannot be opened: {error}. {cure}") from None
        try:
            # With a rollback journal the store is one file, and EXTRA outlasts a power cut too.
            self._db.execute("PRAGMA synchronous = EXTRA")
            self._db.execute("PRAGMA secure_delete = ON")
            with self.transaction(write=True):
                self._open(geographic)
        except (sqlite3.Error, PlannerError) as error:
            self._db.close()
            if isinstance(error, InputError):
                raise
            raise InputError(f"{path} cannot be used: {error.__cause__ or error}. {cure}") from None

    def _open(self, geographic: bool) -> None:
        if not self._one("SELECT count(*) FROM sqlite_master"):
            for table in _TABLES:
                self._db.execute(table)
            self._db.execute("INSERT INTO facts VALUES (?)", [geographic])
            self._db.execute(f"PRAGMA application_id = {_APPLICATION}")
            self._db.execute(f"PRAGMA user_version = {FORMAT}")
        if self._one("PRAGMA application_id") != _APPLICATION:
            raise InputError(f"{self.name} is another program's database. Name another store.")
        if (found := self._one("PRAGMA user_version")) != FORMAT:
            raise InputError(
                f"{self.name} has format {found}, and this version reads format {FORMAT}. "
                "Upgrade slot-planner."
            )
        if self._one("SELECT geographic FROM facts") != geographic:
            own = "x and y" if geographic else "lat and lon"
            raise InputError(
                f"{self.name} places its orders by {own}, and the config's depot does not. "
                "Name another store."
            )

    @contextmanager
    def transaction(self, write: bool = False) -> Iterator[None]:
        """Writers take turns. What one wrote is on disk when its block ends."""
        try:
            with self._lock:
                self._db.execute("BEGIN IMMEDIATE" if write else "BEGIN")
                try:
                    yield
                    self._db.execute("COMMIT")
                finally:
                    self._db.rollback()
        except sqlite3.Error as error:
            raise PlannerError(f"{self.name}: {error}. Nothing was changed.") from error

    def close(self) -> None:
        with self._lock:
            self._db.close()

    def version(self, date: dt.date) -> int:
        """A date's version rises with each change to it."""
        return self._one("SELECT version FROM dates WHERE date = ?", str(date))

    def dates_from(self, first: dt.date) -> list[dt.date]:
        rows = self._db.execute("SELECT DISTINCT date FROM bookings WHERE date >= ?", [str(first)])
        return [dt.date.fromisoformat(date) for (date,) in rows]

    def find(self, order_id: str) -> tuple[dt.date, Booking] | None:
        return next(self._select("order_id", order_id), None)

    def read(self, date: dt.date) -> tuple[list[Booking], Tours]:
        """Read a date's tours, and its bookings in the order in which they came."""
        row = self._db.execute("SELECT tours FROM dates WHERE date = ?", [str(date)]).fetchone()
        bookings = [each for _, each in self._select("date", str(date))]
        return bookings, json.loads(row[0]) if row else {}

    def add(self, date: dt.date, booking: Booking) -> None:
        order, window = booking.order, booking.window
        values = str(date), window.start, window.end, order.order_id, order.zone, *order.point
        named = json.dumps(dict(order.sizes)), json.dumps(order.skills)
        self._db.execute(
            f"INSERT INTO bookings ({_FIELDS}) VALUES ({', '.join('?' * 13)})",
            (*values, order.size, order.service, order.service_sd, order.ready, *named),
        )

    def remove(self, order_id: str) -> None:
        self._db.execute("DELETE FROM bookings WHERE order_id = ?", [order_id])

    def forget(self, before: dt.date) -> int:
        """Delete the bookings of earlier dates, and count them."""
        # The dates keep their rows, so that a version is never used twice.
        query = "UPDATE dates SET version = version + 1, tours = '{}' WHERE date < ?"
        self._db.execute(query, [str(before)])
        return self._db.execute("DELETE FROM bookings WHERE date < ?", [str(before)]).rowcount

    def save_tours(self, date: dt.date, tours: Tours) -> int:
        """Save the tours, and return the date's new version."""
        row = str(date), self.version(date) + 1, json.dumps(tours)
        self._db.execute("INSERT OR REPLACE INTO dates VALUES (?, ?, ?)", row)
        return row[1]

    def _select(self, column: str, value: str) -> Iterator[tuple[dt.date, Booking]]:
        query = f"SELECT {_FIELDS} FROM bookings WHERE {column} = ? ORDER BY number"
        for row in self._db.execute(query, [value]).fetchall():
            date = dt.date.fromisoformat(row[0])
            window = Window(weekday_of(date), *row[1:3])
            sizes, skills = tuple(json.loads(row[11]).items()), tuple(json.loads(row[12]))
            order = Order(row[3], row[4], row[5:7], row[7], row[8], row[9], sizes, skills, row[10])
            yield date, Booking(order, window)

    def _one(self, query: str, *values: object) -> int:
        row = self._db.execute(query, values).fetchone()
        return int(row[0]) if row else 0


def _create_private(path: Path) -> None:
    """Create a new store for its owner alone. SQLite gives its journal the same permissions."""
    with suppress(OSError):  # The file exists, or SQLite will say why it cannot.
        path.resolve().touch(0o600, exist_ok=False)
