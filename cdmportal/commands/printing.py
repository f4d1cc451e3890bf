from collections.abc import Iterable


def printable(lines: Iterable[str]) -> str:
    """With no control characters, by which a name in a file could steer the terminal or forge a line."""
    return "\n".join("".join(letter if letter.isprintable() else " " for letter in line) for line in lines)
