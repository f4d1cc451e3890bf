"""Reading requests: nothing is guessed, and nothing is dropped unseen."""

import json
import math
import sys
from collections import Counter
from collections.abc import Iterable, Mapping
from typing import IO, Any

from django.conf import settings
from django.core.exceptions import RequestDataTooBig
from rest_framework import parsers, serializers
from rest_framework.exceptions import ParseError
from rest_framework.negotiation import DefaultContentNegotiation
from rest_framework.renderers import BaseRenderer
from rest_framework.request import Request

from methodologies.casefile import parse_document
from methodologies.casefile.documents import MAX_DEPTH
from methodologies.engine.calendar import YEARS
from methodologies.engine.errors import quoted, suggestion


class Input(serializers.Serializer[Any]):
    # Refuses an unknown key, since a misspelt one would otherwise change nothing and say nothing.
    def to_internal_value(self, data: Any) -> Any:
        for key in data if isinstance(data, Mapping) else ():
            if key not in self.fields and key not in self.context.get("also_known", ()):
                message = f"Unknown key {quoted(key)}. {suggestion(key, self.fields)}"
                raise serializers.ValidationError({"non_field_errors": [message]})
        return super().to_internal_value(data)


class DayField(serializers.DateField):
    """A date that the portal's calendar can hold."""

    def to_internal_value(self, value: Any) -> Any:
        day = super().to_internal_value(value)
        if day.year not in YEARS:
            raise serializers.ValidationError(f"Give a year from {YEARS[0]} to {YEARS[-1]}.")
        return day


class NumberField(serializers.FloatField):
    """Text such as `nan` or `inf` would pass for a float."""

    def to_internal_value(self, data: Any) -> float:
        number = super().to_internal_value(data)
        if not math.isfinite(number):
            self.fail("invalid")
        return number


class DesignField(serializers.DictField):
    """Readings inside a design would have no origin and no history, and would be hidden by the first stored one."""

    def to_internal_value(self, data: Any) -> Any:
        if _holds_readings(data):
            raise serializers.ValidationError(
                'A design holds no readings. Write "readings": {} here and send them to readings/, or import a case.'
            )
        return super().to_internal_value(data)


def _holds_readings(value: object) -> bool:
    return isinstance(value, Mapping) and bool(
        value.get("readings") or any(map(_holds_readings, value.values()))
    )


class JSONParser(parsers.BaseParser):
    media_type = "application/json"

    def parse(self, stream: IO[Any], media_type: str | None = None, parser_context: Any = None) -> Any:
        try:
            document = json.loads(_read(stream), object_pairs_hook=_without_repeats)
        except (ValueError, RecursionError) as error:
            raise ParseError(f"The body is not JSON: {error}") from None
        _check(document, 0)
        return document


class YAMLParser(parsers.BaseParser):
    media_type = "application/yaml"

    def parse(self, stream: IO[Any], media_type: str | None = None, parser_context: Any = None) -> Any:
        return parse_document(_read(stream))


def _read(stream: IO[bytes]) -> bytes:
    body = stream.read(settings.DATA_UPLOAD_MAX_MEMORY_SIZE + 1)
    if len(body) > settings.DATA_UPLOAD_MAX_MEMORY_SIZE:
        raise RequestDataTooBig
    return body


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    mapping = dict(pairs)
    if len(mapping) < len(pairs):
        ((key, _),) = Counter(key for key, _ in pairs).most_common(1)
        raise ParseError(f"The key {quoted(key)} is repeated. Keep one of the two.")
    return mapping


def _check(value: object, depth: int) -> None:
    """Refuses what JSON can say but no database can hold."""
    if depth > MAX_DEPTH:
        raise ParseError(f"Values are nested more than {MAX_DEPTH} deep.")
    if isinstance(value, str):
        if not value.isprintable() and any(c == "\0" or "\ud800" <= c <= "\udfff" for c in value):
            raise ParseError(f"{quoted(value)} holds a character that is not text.")
    elif isinstance(value, int | float):
        if not abs(value) <= sys.float_info.max:
            raise ParseError("A number is infinite or NaN. Leave a missing reading out.")
    elif isinstance(value, dict | list):
        for item in [*value, *value.values()] if isinstance(value, dict) else value:
            _check(item, depth + 1)


class AnyAcceptNegotiation(DefaultContentNegotiation):
    """Each operation has one form of reply, so a client that asks for a PDF must not be refused one."""

    def select_renderer(
        self, request: Request, renderers: Iterable[BaseRenderer], format_suffix: str | None = None
    ) -> tuple[BaseRenderer, str]:
        renderer = next(iter(renderers))
        return renderer, renderer.media_type
