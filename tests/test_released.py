"""Every released function, class, argument, flag and route still works as it did.

released.json is what this file prints when it is run as a script with the release on the path.
Commit d8c758e had its two apps in `planner.cli.main` and `planner.server.app`.
"""

import inspect
import json
from pathlib import Path

import pytest
from typer.main import get_command

import planner
from planner.jobs.checkout.server.app import create_app
from planner.jobs.cli import app

RECORD = Path(__file__).with_name("released.json")
REQUIRED = "required"
PROTOCOLS = ("__enter__", "__exit__", "_repr_html_")


def arguments(function):
    """Each argument's kind, its position unless it is a keyword only, and its default."""
    found = {}
    for position, each in enumerate(inspect.signature(function).parameters.values()):
        default = getattr(each.default, "__name__", repr(each.default))
        place = "" if each.kind is each.KEYWORD_ONLY else f" {position}"
        optional = each.default is not each.empty
        found[each.name] = [each.kind.description + place, default if optional else REQUIRED]
    return found


def python_interface():
    found = {}
    for name in planner.__all__:
        value = getattr(planner, name)
        if inspect.isclass(value) and issubclass(value, Exception):
            found[name] = {base.__name__: ["base class", ""] for base in value.__mro__[1:-1]}
            continue
        found[name] = arguments(value)
        for member, held in inspect.getmembers(value) if inspect.isclass(value) else ():
            if member.startswith("_") and member not in PROTOCOLS:
                continue
            if inspect.isfunction(held):
                found[f"{name}.{member}"] = arguments(held)
            elif isinstance(held, property):
                found[f"{name}.{member}"] = {"value": ["property", ""]}
    return found


def flags(command):
    """What each flag and argument takes, and its default. A flag is listed by every spelling."""
    found = {}
    for position, each in enumerate(p for p in command.params if p.param_type_name == "argument"):
        found[f"argument {position}"] = ["value", REQUIRED if each.required else repr(each.default)]
    for each in (p for p in command.params if p.param_type_name == "option"):
        kind = "switch" if each.is_flag else "values" if each.multiple else "value"
        for flag in (*each.opts, *each.secondary_opts):
            found[flag] = [kind, REQUIRED if each.required else repr(each.default)]
    return found


def routes():
    """Give each route's parameters, the fields of its body, and its answers with their fields."""
    api, found = create_app(None, None).openapi(), {}

    def fields(schema, prefix):
        if "$ref" in schema:
            schema = api["components"]["schemas"][schema["$ref"].rpartition("/")[2]]
        if "items" in schema:
            yield from fields(schema["items"], f"{prefix}[]")
        for name, inner in schema.get("properties", {}).items():
            needed = name in schema.get("required", ())
            yield f"{prefix}.{name}", REQUIRED if needed else repr(inner.get("default"))
            yield from fields(inner, f"{prefix}.{name}")

    def content(part, prefix):
        return fields(part.get("content", {}).get("application/json", {}).get("schema", {}), prefix)

    for path, methods in api["paths"].items():
        for method, route in methods.items():
            own = found[f"{method.upper()} {path}"] = {}
            for each in route.get("parameters", ()):
                default = REQUIRED if each["required"] else repr(each["schema"].get("default"))
                own[each["name"]] = [each["in"], default]
            for name, default in content(route.get("requestBody", {}), "body"):
                own[name] = ["field", default]
            for status, answer in route["responses"].items():
                own[status] = ["status", ""]
                own |= {name: ["answer", ""] for name, _ in content(answer, status)}
    return found


def interface():
    main = get_command(app)
    commands = {f"planner {name}": flags(command) for name, command in main.commands.items()}
    return python_interface() | {"planner": flags(main)} | commands | routes()


def breaks(released, today):
    """The names that an old caller would trip on. What was required may gain a default."""
    broken = [name for name in today if name not in released and today[name][1] == REQUIRED]
    for name, (kind, default) in released.items():
        kind_now, default_now = today.get(name, (None, None))
        if kind_now != kind or default not in (default_now, REQUIRED):
            broken.append(name)
    return broken


def test_the_released_interface_still_stands():
    today = interface()
    released = json.loads(RECORD.read_text("utf-8"))
    assert released.keys() <= today.keys()
    assert not {name: found for name in released if (found := breaks(released[name], today[name]))}


@pytest.mark.parametrize(
    ("today", "broken"),
    [
        (lambda a=0, b=1, new=2, *, newer=3, c=2: None, []),
        (lambda a, b=1: None, ["c"]),
        (lambda a, b=5, *, c=2: None, ["b"]),
        (lambda a, b, *, c=2: None, ["b"]),
        (lambda a, *, b=1, c=2: None, ["b"]),
        (lambda a, new=0, b=1, *, c=2: None, ["b"]),
        (lambda a, b=1, *, c=2, new: None, ["new"]),
    ],
)
def test_only_additions_count_as_compatible(today, broken):
    assert breaks(arguments(lambda a, b=1, *, c=2: None), arguments(today)) == broken


if __name__ == "__main__":
    blocks = [
        f'  "{name}": {{\n'
        + ",\n".join(f'    "{key}": {json.dumps(value)}' for key, value in entries.items())
        + "\n  }"
        for name, entries in interface().items()
    ]
    print("{\n" + ",\n".join(blocks) + "\n}")
