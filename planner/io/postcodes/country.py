"""Find the country that a table's postcodes are in, where that can be told."""

import logging
import re
from collections import Counter
from collections.abc import Callable

import numpy as np

from planner.io.tables import Column, Table, read_table
from planner.io.tables.headers import squash
from planner.model.arrays import Records
from planner.model.errors import InputError

_SAMPLE = 5_000
_CLEAR_SHARE = 0.8
_COUNTRY = Column(
    "shipping_country",
    aliases=tuple(
        f"{whose} {name}"
        for whose in ("shipping", "shipping address", "ship to", "ship", "delivery", "", "billing")
        for name in ("country code", "country", "land", "pays", "país")
    ),
)
_FORMS = {
    "GB": r"[A-Z]{1,2}\d[A-Z\d]? ?\d[A-Z]{2}"
    # One letter and a number is as likely a firm's own name for a zone.
    r"|[A-Z]{1,2}\d[A-Z\d]?(?<!^.\d)(?<!^.\d.)",
    "CA": r"[A-Z]\d[A-Z] ?\d[A-Z]\d",
    "NL": r"[1-9]\d{3} ?[A-Z]{2}",
    "IE": r"[A-Z]\d[\dW] ?[A-Z][A-Z\d]{3}",
    "AR": r"[A-Z]\d{4} ?[A-Z]{3}",
    "MT": r"[A-Z]{3} ?\d{4}",
    "US": r"\d{5}-\d{4}",
    "BR": r"\d{5}-\d{3}",
    "PT": r"\d{4}-\d{3}",
    "JP": r"\d{3}-\d{4}",
    "PL": r"\d{2}-\d{3}",
}
_NAMES = {
    "AR": "Argentina, ARG",
    "AT": "Austria, Österreich, AUT",
    "AU": "Australia, AUS",
    "BE": "Belgium, België, Belgique, BEL",
    "BR": "Brazil, Brasil, BRA",
    "CA": "Canada, CAN",
    "CH": "Switzerland, Schweiz, Suisse, CHE",
    "CL": "Chile, CHL",
    "CO": "Colombia, COL",
    "CZ": "Czechia, Czech Republic, CZE",
    "DE": "Germany, Deutschland, DEU",
    "DK": "Denmark, Danmark, DNK",
    "ES": "Spain, España, ESP",
    "FI": "Finland, Suomi, FIN",
    "FR": "France, FRA",
    "GB": "United Kingdom, UK, Great Britain, England, Scotland, Wales, Northern Ireland, GBR",
    "HU": "Hungary, Magyarország, HUN",
    "IE": "Ireland, IRL",
    "IN": "India, IND",
    "IT": "Italy, Italia, ITA",
    "JP": "Japan, JPN",
    "MT": "Malta, MLT",
    "MX": "Mexico, MEX",
    "NL": "Netherlands, The Netherlands, Nederland, NLD",
    "NO": "Norway, Norge, NOR",
    "NZ": "New Zealand, NZL",
    "PL": "Poland, Polska, POL",
    "PT": "Portugal, PRT",
    "SE": "Sweden, Sverige, SWE",
    "US": "United States, United States of America, USA",
    "ZA": "South Africa, ZAF",
}
_CODES = {squash(name): code for code, names in _NAMES.items() for name in names.split(", ")}


def suggested_country(table: Table) -> str | None:
    """Go by a country column, or else by the postcodes' form. Five digits could be anywhere."""
    postcodes = [code.upper().lstrip("'") for code in _sample(table.get("zone", ""))]
    if sum(bool(re.search(r"\d", code)) for code in postcodes) <= len(postcodes) / 2:
        return None
    if country := _most(_sample(_countries(table)), _named):
        return country
    if any(_formed(code) == "US" for code in postcodes):
        postcodes = [re.sub(r"^\d{4,5}$", "00000-0000", code) for code in postcodes]
    if any(_formed(code) == "GB" for code in postcodes):
        postcodes = [re.sub(r"^[BEGLMNSW]\d[A-Z\d]?$", "SE1", code) for code in postcodes]
    return _most(postcodes, _formed)


def _sample(cells: Records) -> list[str]:
    filled = cells[cells != ""]
    return list(filled[:: len(filled) // _SAMPLE + 1])


def _most(cells: list[str], country: Callable[[str], str | None]) -> str | None:
    counts = Counter(map(country, cells))
    return next((code for code, n in counts.items() if n >= _CLEAR_SHARE * len(cells)), None)


def _named(cell: str) -> str | None:
    name = squash(re.sub(r"\(\w\w\)$", "", cell))
    return _CODES.get(name, name.upper() if re.fullmatch(r"[a-z]{2}", name) else None)


def _formed(postcode: str) -> str | None:
    return next((code for code, form in _FORMS.items() if re.fullmatch(form, postcode)), None)


def _countries(table: Table) -> Records:
    """The file has been read once, so what there is to say about it has been said."""
    log = logging.getLogger("planner")

    def quiet(_: logging.LogRecord) -> bool:
        return False

    log.filters.insert(0, quiet)
    try:
        return read_table(table.path, [_COUNTRY], lenient=True)[_COUNTRY.name]
    except InputError:
        return np.array([], dtype=object)
    finally:
        log.removeFilter(quiet)
