"""Checks on the free text that services store."""

from methodologies.engine.errors import InputError


def clean_name(text: str, place: str = "name", *, required: bool = True, limit: int = 200) -> str:
    """One line, with no stray spaces."""
    name = " ".join(text.replace("\0", "").split())
    if required and not name:
        raise InputError("Give a name.", place)
    if len(name) > limit:
        raise InputError(f"Shorten this to {limit} characters; it has {len(name)}.", place)
    return name
