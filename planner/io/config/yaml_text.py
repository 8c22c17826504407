"""Read YAML so that every value stays text until the schema says what it is.

PyYAML's own guesses read 18:00 as 1080, 02130 as an octal number and NO as false.
"""

from dataclasses import dataclass
from typing import Any

import yaml

from planner.model.errors import InputError
from planner.model.limits import MAX_YAML_ALIASES, MAX_YAML_DEPTH, MAX_YAML_VALUES

Key = tuple[str | int, ...]

NULLS = {"", "~", "null", "Null", "NULL"}
PLAIN_TAGS = {f"tag:yaml.org,2002:{name}" for name in ("str", "int", "float", "seq", "map")}
CURLY_QUOTES = "“”„‘’"


@dataclass(frozen=True)
class Document:
    """`data` holds nested dicts, lists, text and None, and `lines` has each key's line."""

    data: Any
    lines: dict[Key, int]
    blank: list[Key]
    """These keys have nothing after them, not even `null`."""


def parse_yaml(text: str, source: str) -> Document:
    # Text pasted from a web page or a word processor is often indented with no-break spaces.
    text = text.replace("\u00a0", " ")
    try:
        reader = _Reader(text, source)
        root = reader.get_single_node()
    except yaml.YAMLError as error:
        raise InputError(_syntax_message(error, text, source)) from None
    return Document(None if root is None else reader.plain(root, ()), reader.lines, reader.blank)


def dotted(key: Key) -> str:
    """Spell a key as `--set` does. Entries of a list are counted from 1."""
    parts = (f"[{part + 1}]" if isinstance(part, int) else f".{part}" for part in key)
    return "".join(parts).removeprefix(".")


class _Reader(yaml.BaseLoader):
    def __init__(self, text: str, source: str) -> None:
        super().__init__(text)
        self.source = source
        self.lines: dict[Key, int] = {}
        self.blank: list[Key] = []
        self.depth = self.aliases = self.values = 0

    def compose_node(self, parent: Any, index: Any) -> Any:
        event = self.peek_event()
        self.aliases += isinstance(event, yaml.AliasEvent)
        if self.aliases > MAX_YAML_ALIASES:
            raise self.fault(event, f"more than the limit of {MAX_YAML_ALIASES:,} aliases")
        self.depth += 1
        self.check_depth(event, self.depth)
        node = super().compose_node(parent, index)
        self.depth -= 1
        return node

    def plain(self, node: yaml.Node, key: Key, depth: int = 1) -> Any:
        """Aliases are written out here, so depth and size are bounded once more."""
        self.check_depth(node, depth)
        self.values += 1
        if self.values > MAX_YAML_VALUES:
            raise self.fault(
                node, f"more than the limit of {MAX_YAML_VALUES:,} values, counting aliases in full"
            )
        if node.tag not in PLAIN_TAGS:
            raise self.fault(node, f"the tag {node.tag} is not supported. Write a plain value")
        if isinstance(node, yaml.ScalarNode):
            return None if node.style is None and node.value in NULLS else _text(node)
        if isinstance(node, yaml.SequenceNode):
            return [self.plain(item, (*key, at), depth + 1) for at, item in enumerate(node.value)]
        return self.mapping(node, key, depth)

    def mapping(self, node: yaml.Node, key: Key, depth: int) -> dict[str, Any]:
        merged: dict[str, Any] = {}
        own: dict[str, Any] = {}
        for name_node, value in node.value:
            if not isinstance(name_node, yaml.ScalarNode):
                raise self.fault(name_node, "a key must be a single name. Give each its own entry")
            name = _text(name_node)
            if name == "<<" and name_node.style is None:
                for base in value.value if isinstance(value, yaml.SequenceNode) else [value]:
                    if not isinstance(base, yaml.MappingNode):
                        raise self.fault(name_node, "<< must be followed by a block of keys")
                    merged = self.plain(base, key, depth + 1) | merged
                continue
            if name in own:
                first = self.lines[(*key, name)]
                raise self.fault(
                    name_node,
                    f"{dotted((*key, name))} is given twice (first on line {first}). Keep one",
                )
            self.lines[(*key, name)] = name_node.start_mark.line + 1
            own[name] = self.plain(value, (*key, name), depth + 1)
            if value.value == "" and value.style is None:
                self.blank.append((*key, name))
        return merged | own

    def check_depth(self, place: Any, depth: int) -> None:
        if depth > MAX_YAML_DEPTH:
            raise self.fault(place, f"nested deeper than the limit of {MAX_YAML_DEPTH} levels")

    def fault(self, place: Any, message: str) -> InputError:
        return InputError(f"{self.source}, line {place.start_mark.line + 1}: {message}.")


def _text(node: yaml.ScalarNode) -> str:
    text: str = node.value.strip()
    curled = len(text) > 1 and text[0] in CURLY_QUOTES and text[-1] in CURLY_QUOTES
    return text[1:-1] if curled and node.style is None else text


def _syntax_message(error: yaml.YAMLError, text: str, source: str) -> str:
    if not isinstance(error, yaml.MarkedYAMLError) or error.problem_mark is None:
        return f"{source}: it holds characters that are not text. Save it as plain text."
    mark = error.problem_mark
    problem = ", ".join(filter(None, [error.context, error.problem]))
    if text[mark.index : mark.index + 1] == "\t":
        cure = "YAML does not allow a tab here: use spaces"
    elif text.startswith("```", mark.index):
        cure = "Remove the ``` lines that were pasted with it"
    elif "double-quoted" in problem and "escape" in problem:
        cure = "Put a path with backslashes in single quotes"
    elif "single document" in problem:
        cure = "Remove the --- line"
    else:
        cure = "Check the indentation, brackets and quotes on this line and the one before"
    return f"{source}, line {mark.line + 1}: not valid YAML ({problem}). {cure}."
