"""Checks on the free text that services store."""

from methodologies.engine.errors import InputError

MOST_CHARACTERS = 10_000


def clean_name(text: str, place: str = "name", *, required: bool = True, limit: int = 200) -> str:
    """One line, with no stray spaces."""
    name = " ".join(text.replace("\0", "").split())
    if required and not name:
        raise InputError("Give a name.", place)
    if len(name) > limit:
        raise InputError(f"Shorten this to {limit} characters; it has {len(name)}.", place)
    return name


def clean_text(text: str, place: str, *, if_empty: str = "") -> str:
    """Paragraphs as typed. `if_empty` makes them required, and asks for them."""
    text = text.replace("\0", "").replace("\r\n", "\n").strip()
    if if_empty and not text:
        raise InputError(if_empty, place)
    if len(text) > MOST_CHARACTERS:
        raise InputError(f"Shorten this to {MOST_CHARACTERS:,} characters; it has {len(text):,}.", place)
    return text
