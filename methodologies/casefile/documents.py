"""YAML or JSON text to plain mappings, lists and scalars, with nothing guessed and nothing dropped.

YAML's own typing is not used: it reads `010` as 8, `1:30` as 90 and `no` as false, and keeps the last of two
equal keys without a word.
"""

import codecs
import json
import re
from collections.abc import Iterator
from typing import Any

import yaml

from methodologies.engine.errors import InputError, quoted

MAX_BYTES = 200 * 1024 * 1024
MAX_DEPTH = 20
MAX_ALIASED_NODES = 200_000

_INTEGER = re.compile(r"[-+]?(0|[1-9]\d{0,17})")
_DECIMAL = re.compile(r"[-+]?((0|[1-9]\d*)(\.\d*)?|\.\d+)([eE][-+]?\d+)?")
_NOT_WESTERN = re.compile(rb"[\x80-\xff]{2}|[\x81\x8d\x8f\x90\x9d]")
_CODE_FENCE = re.compile(r"^```\w*[ \t]*(?=\r?$)", re.MULTILINE)
_WORDS = {"true": True, "false": False, "null": None, "~": None, "": None}
_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def check_size(size: int) -> None:
    if size > MAX_BYTES:
        raise InputError(
            f"A case file may be at most {MAX_BYTES // 2**20} MB. Keep dense readings in meter files."
        )


def parse_document(data: bytes) -> dict[str, Any]:
    check_size(len(data))
    text = _decode(data)
    document = _parse_json(text) if text.lstrip().startswith("{") else None
    document = _parse_yaml(text) if document is None else document
    if not isinstance(document, dict):
        raise InputError(
            "This is not a case file. One is YAML or JSON, with keys such as format and methodology."
        )
    return document


def dump_document(document: dict[str, Any]) -> str:
    """YAML that `parse_document` reads back as the same document."""
    return str(yaml.dump(document, Dumper=_Dumper, sort_keys=False, allow_unicode=True, width=110))


def _decode(data: bytes) -> str:
    encoding = next((name for mark, name in _BYTE_ORDER_MARKS if data.startswith(mark)), "utf-8-sig")
    if encoding == "utf-8-sig" and b"\0" in data[:2]:
        encoding = "utf-16-be" if data[0] == 0 else "utf-16-le"
    try:
        text = data.decode(encoding)
    except UnicodeDecodeError as error:
        # Western text has its accents one at a time. Any other code page could only be guessed.
        if encoding != "utf-8-sig" or _NOT_WESTERN.search(data):
            line = data.count(b"\n", 0, error.start) + 1
            raise InputError("The text is not in UTF-8. Save the file as UTF-8.", f"line {line}") from None
        text = data.decode("cp1252")
    return _CODE_FENCE.sub("", text.replace("\N{NO-BREAK SPACE}", " "))  # both come with pasted text


def _parse_json(text: str) -> Any:
    """None where the text is not JSON, since YAML may start with a brace too."""

    def without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        mapping = dict(pairs)
        if len(mapping) < len(pairs):
            raise json.JSONDecodeError("repeated key", "", 0)  # the YAML parser then names its line
        return mapping

    try:
        return json.loads(text, object_pairs_hook=without_repeats, parse_constant=str)
    except (ValueError, RecursionError):
        return None


def _parse_yaml(text: str) -> Any:
    try:
        events = yaml.parse(text, Loader=getattr(yaml, "CSafeLoader", yaml.SafeLoader))
        builder = _Builder(events)
        documents = [
            builder.build(next(events), 0)[0]
            for event in events
            if isinstance(event, yaml.DocumentStartEvent)
        ]
    except yaml.MarkedYAMLError as error:
        mark = error.problem_mark
        place = f"line {mark.line + 1}, column {mark.column + 1}" if mark else None
        cure = "Check the indentation (spaces, not tabs), and put text that holds : or % in quotes."
        raise InputError(f"{error.problem}. {cure}", place) from None
    except (yaml.YAMLError, UnicodeError):
        raise InputError("The case file holds characters that are not text. Save it as UTF-8.") from None
    found = [document for document in documents if document is not None]
    if len(found) > 1:
        raise InputError("The file holds several documents. Keep one case in a file.")
    return found[0] if found else None


class _Builder:
    """Builds values from YAML events, counting the nodes that aliases would copy."""

    def __init__(self, events: Iterator[Any]) -> None:
        self._events = events
        self._anchors: dict[str, tuple[Any, int]] = {}
        self._aliased = 0

    def build(self, event: Any, depth: int) -> tuple[Any, int]:
        """The value that starts with an event, and its number of nodes."""
        if depth > MAX_DEPTH:
            raise InputError(f"Values are nested more than {MAX_DEPTH} deep.", _line(event))
        if isinstance(event, yaml.AliasEvent):
            return self._alias(event)
        if isinstance(event, yaml.ScalarEvent):
            built = (_scalar(event.value) if event.implicit[0] else event.value), 1
        elif isinstance(event, yaml.SequenceStartEvent):
            items = [self.build(item, depth + 1) for item in self._until(yaml.SequenceEndEvent)]
            built = [item for item, _ in items], 1 + sum(size for _, size in items)
        else:
            built = self._mapping(depth)
        if event.anchor:
            self._anchors[event.anchor] = built
        return built

    def _until(self, end: type) -> Iterator[Any]:
        while not isinstance(event := next(self._events), end):
            yield event

    def _alias(self, event: yaml.AliasEvent) -> tuple[Any, int]:
        if event.anchor not in self._anchors:
            raise InputError(f"The alias {quoted(event.anchor)} has no anchor before it.", _line(event))
        built = self._anchors[event.anchor]
        self._aliased += built[1]
        if self._aliased > MAX_ALIASED_NODES:
            raise InputError(
                f"Aliases expand to more than {MAX_ALIASED_NODES:,} values. Write them out.", _line(event)
            )
        return built

    def _mapping(self, depth: int) -> tuple[dict[str, Any], int]:
        mapping: dict[str, Any] = {}
        merged: dict[str, Any] = {}
        nodes = 1
        for event in self._until(yaml.MappingEndEvent):
            if not isinstance(event, yaml.ScalarEvent):
                raise InputError("A key must be plain text.", _line(event))
            key = event.value.strip()
            value, size = self.build(next(self._events), depth + 1)
            nodes += size
            if key == "<<" and all(
                isinstance(part, dict) for part in (value if isinstance(value, list) else [value])
            ):
                for part in reversed(value if isinstance(value, list) else [value]):
                    merged |= part
            elif key in mapping:
                raise InputError(f"The key {quoted(key)} is repeated. Keep one of the two.", _line(event))
            else:
                mapping[key] = value
        return merged | mapping if merged else mapping, nodes


def _line(event: Any) -> str:
    return f"line {event.start_mark.line + 1}"


def _scalar(text: str) -> Any:
    if _INTEGER.fullmatch(text):
        return int(text)
    return float(text) if _DECIMAL.fullmatch(text) else _WORDS.get(text.lower(), text)


class _Dumper(getattr(yaml, "CSafeDumper", yaml.SafeDumper)):  # type: ignore[misc]
    def ignore_aliases(self, data: Any) -> bool:
        return True


def _represent_text(dumper: Any, text: str) -> Any:
    style = None if _scalar(text) is text else "'"
    return dumper.represent_scalar("tag:yaml.org,2002:str", str(text), style=style)


_Dumper.add_representer(str, _represent_text)
