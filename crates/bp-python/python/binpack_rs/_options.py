"""Arguments that must be integers."""

import operator


def integer(name: str, value: object) -> int:
    """An argument that must be an integer of any kind, but not a `bool`."""
    if isinstance(value, bool) or not hasattr(value, "__index__"):
        raise TypeError(f"`{name}` is a {type(value).__name__}, not an integer")
    return operator.index(value)


def whole(name: str, value: object, least: int = 1) -> int:
    """An argument that must be an integer of 64 bits."""
    number = integer(name, value)
    if not least <= number < 2**64:
        raise ValueError(f"`{name}` is {number}, but must be from {least} to 2^64 - 1")
    return number
