import datetime as dt

import pytest

from planner.io.config.load import config_yaml, load_config
from planner.model.errors import InputError
from planner.model.rules import AutoVisits, VisitRange
from planner.model.search import SearchSettings

BASE = """\
version: 1
days: [Mon, Tue, Wed]
depot: {lat: 41.84, lon: -87.68, opens: "08:00", closes: "18:00"}
fleet: {vehicles: 7, capacity: 1100}
windows: {width: 180, step: 60, visits: 2}
demand: {orders: orders.csv, service: 22}
travel: {speed: 30}
"""


@pytest.fixture
def load(tmp_path):
    def load(text=BASE, overrides=None, encoding="utf-8"):
        path = tmp_path / "config.yaml"
        path.write_bytes(text.encode(encoding))
        return load_config(path, overrides)

    return load


def test_yaml_does_not_guess_at_times_postcodes_countries_or_exponents(load):
    zones = "zones: {02130: {visits: 1}, NO: {visits: 1}, null: {}, 1.10: {}}\n"
    config = load(BASE.replace('"18:00"', "18:00") + zones + "costs: {unserved: 1e6}")
    assert config.home.closes == {"default": 18 * 60}
    assert list(config.zones) == ["02130", "NO", "null", "1.10"]
    assert config.costs.unserved == 1_000_000


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be", "cp1252"])
def test_encodings_and_windows_line_ends(load, encoding):
    text = BASE + "zones: {Café: {visits: 1}}\n"
    assert load(text.replace("\n", "\r\n"), encoding=encoding) == load(text)


def test_pasted_quotes_and_spaces(load):
    assert load(BASE.replace('"08:00"', "“08:00”").replace(" ", "\u00a0")) == load()


@pytest.mark.parametrize(
    ("text", "minutes"),
    [("90", 90), ("3h", 180), ("90min", 90), ("1h30", 90), ("1.5 hours", 90), ("2:30", 150)],
)
def test_durations(load, text, minutes):
    assert load(overrides={"windows.width": text}).windows.width == minutes


@pytest.mark.parametrize(
    ("text", "minutes"),
    [("9:05", 545), ("6pm", 1080), ("12:30 AM", 30), ("18:00:00", 1080), ("24:00", 1440)],
)
def test_times_of_day(load, text, minutes):
    assert load(overrides={"depot.closes": text}).depot.closes == {"default": minutes}


@pytest.mark.parametrize("days", ["Mon-Wed", "[wednesday, MON, Tues]", "Mon, Tue, Wed"])
def test_spellings_of_days(load, days):
    assert load(overrides={"days": days}).days == ("Mon", "Tue", "Wed")


def test_anchors_and_merges(load):
    zones = "zones:\n  a: &few {visits: 1, width: 2h}\n  b: {<<: *few, width: 1h}\n"
    rules = load(BASE + zones).zones["b"]
    assert (rules.visits, rules.width) == (VisitRange(1, 1), 60)


def test_overrides_as_text_or_as_python_values(load):
    typed = {"windows.visits": "{min: 1, max: 3}", "demand.until": "2013-03-31", "days": "[Mon]"}
    python = {
        "windows.visits": {"min": 1, "max": 3},
        "demand.until": dt.date(2013, 3, 31),
        "days": ["Mon"],
    }
    assert load(overrides=typed) == load(overrides=python)
    assert load(overrides=typed).windows.visits == VisitRange(1, 3)


def test_an_override_keeps_what_a_short_form_stood_for(load):
    config = load(
        BASE + "zones: {02130: {visits: 1}}",
        {
            "fleet.vehicles.Tue": "3",
            "demand.service.sd": "5",
            "zones.2130.width": "1h",
            "zones.St. Mary.visits": "auto+1",
        },
    )
    assert config.fleet.vehicles == {"default": 7, "Tue": 3}
    assert (config.demand.service.mean, config.demand.service.sd) == (22, 5)
    assert (config.zones["02130"].visits, config.zones["02130"].width) == (VisitRange(1, 1), 60)
    assert config.zones["St. Mary"].visits == AutoVisits(1)


def test_an_empty_key_takes_its_default_with_a_warning(load, caplog):
    assert load(BASE.replace("1100", "null")).fleet.capacity is None
    assert not caplog.text
    assert load(BASE.replace("1100", "")).fleet.capacity is None
    assert "line 4: fleet.capacity is empty" in caplog.text


def test_search_block(load):
    assert load().search.settings == SearchSettings()
    config = load(BASE + "search: {effort: 0.5, scenarios: 1e2, method: paper}")
    assert config.search.settings == SearchSettings(method="paper", scenarios=100, effort=0.5)


def test_paths_are_relative_to_the_config_and_overrides_to_the_shell(load, tmp_path, monkeypatch):
    elsewhere = tmp_path / "elsewhere"
    elsewhere.mkdir()
    (elsewhere / "orders.csv").touch()
    monkeypatch.chdir(elsewhere)
    assert load().demand.orders == tmp_path / "orders.csv"
    assert load(overrides={"demand.orders": "orders.csv"}).demand.orders == elsewhere / "orders.csv"


@pytest.mark.parametrize("name", ["town", "grid", "rules"])
def test_the_resolved_config_reads_back_the_same_from_another_folder(load, root, name):
    config = load_config(root / "configs" / f"{name}.yaml", {"zones.02130.visits": "auto-1"})
    assert load(config_yaml(config)).model_dump() == config.model_dump()
    assert dict(load(config_yaml(config))) == dict(config)


def test_the_benchmark_cases_load_unedited(shared):
    configs = [load_config(path) for path in (shared / "cases").rglob("*.yaml")]
    assert len(configs) > 40
    assert all(config.demand.grid or config.demand.orders.exists() for config in configs)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("7,", "7, driver_break: 30,", "line 4: fleet.driver_break: unknown key. It is not supp"),
        ("version: 1", "breaks: [{at: 12:00}]", "line 1: breaks: unknown key. It is not supported"),
    ],
)
def test_field_case_10_an_unsupported_key_is_refused_by_name(load, old, new, message):
    with pytest.raises(InputError, match=message):
        load(BASE.replace(old, new))


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("width", "widht", r"line 5: windows.widht: unknown key. Did you mean 'width'\?"),
        ("travel: {speed: 30}", "travel:\nspeed: 30", "Did you mean 'travel.speed'"),
        ("version: 1", "fleet: {}", r"line 4: fleet is given twice \(first on line 1\)"),
        ("version: 1", "version: 2\nnovelty: 1", "version: this release reads version 1"),
        ("41.84", "41,84", "depot.84: .*decimal point"),
        ("speed: 30", "speed:30", "space after the colon"),
        ("speed: 30", "speed: nan", "travel.speed: this must be"),
        ("speed: 30", "speed: 0", "travel.speed: this must be above 0"),
        ("speed: 30", "speed: !!python/name:os.getcwd x", "line 7: the tag .* is not supported"),
        ("speed: 30", "osrm: 'file:///roads'", "travel.osrm: .*http://HOST:PORT"),
        ("speed: 30", "sites: 30", "travel.sites: .*without travel.osrm"),
        ("vehicles: 7", "vehicles: 2.5", "fleet.vehicles: this must be a whole number"),
        ("vehicles: 7", "vehicles: {Mon: 7}", "fleet.vehicles: there is no value for Tue, Wed"),
        ("vehicles: 7", "vehicles: {Sat: 1, default: 7}", "Sat is not one of the days"),
        ('"08:00"', "8", "depot.opens: '8' is not a time of day"),
        (', closes: "18:00"', "", "line 3: depot.closes: this key is missing"),
        ("lat:", "x:", "depot: it has lon and x"),
        ("visits: 2", "visits: 0", "windows.visits: '0' is not a number of visits"),
        ("visits: 2", "visits: {min: 3, max: 2}", "min is 3, which is above the max"),
        ("width: 180", "width: wide", "windows.width: 'wide' is not a duration"),
        ("Tue", "Mon", "days: Mon is listed twice"),
        ("service: 22", "until: 03/04/2025", "demand.until: .*year-month-day"),
        ("service: 22", "scale: 2, weekly: 9", "demand.weekly: .*together with scale"),
        ("service: 22", "columns: {zip: a}", "demand.columns.zip: unknown key"),
        ("version: 1", "search: {scenarios: 1e9}", "search.scenarios: this must be at most"),
        ("travel: {speed: 30}", "travel:\n\tspeed: 30", "line 8: .*use spaces"),
        ("speed: 30}", "speed: 30", "not valid YAML"),
        (BASE, "# nothing", "is empty"),
        (BASE, "date,zone\n1,2", "is not a config"),
    ],
)
def test_faults_name_the_file_and_the_key(load, old, new, message):
    with pytest.raises(InputError, match=f"config.yaml.*{message}"):
        load(BASE.replace(old, new))


def test_a_fault_in_an_override_is_not_blamed_on_a_line(load):
    with pytest.raises(InputError, match=r"with --set: fleet\.vehicle: .*'vehicles'"):
        load(overrides={"fleet.vehicle": "8"})


LAUGHS = "a0: &a0 [x, x]\n" + "".join(
    f"a{n}: &a{n} [{', '.join([f'*a{n - 1}'] * 9)}]\n" for n in range(1, 12)
)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("a: " + "[" * 5000, "limit of 20 levels"),
        ("a: &a [*a]", "limit of 20 levels"),
        ("a: &a 1\nb: [" + "*a," * 6000 + "]", "aliases"),
        (LAUGHS, "counting aliases in full"),
        ("#" * 2_000_000, "bytes of config is over the limit"),
    ],
    ids=["deep", "endless", "aliases", "expanding", "large"],
)
def test_limits(load, text, message):
    with pytest.raises(InputError, match=message):
        load(text)
