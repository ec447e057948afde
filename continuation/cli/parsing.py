"""What people type, as exact numbers. Each function raises InputError naming the option."""

import re
import unicodedata
from collections.abc import Callable
from fractions import Fraction

from continuation.errors import InputError

MAX_CHARACTERS = 100  # of one number
MAX_EXPONENT = 100
MAX_VALUES = 10_000  # in one list

Reader = Callable[[str, str], Fraction]

_DECIMAL = re.compile(r"[+-]?(?:\d+\.?\d*|\.\d+)(?:[eE](?P<exponent>[+-]?\d+))?", re.ASCII)


def number(text: str, option: str) -> Fraction:
    """A decimal or a quotient, exactly: 1.37 is 137/100."""
    text = plain(text)
    if len(text) > MAX_CHARACTERS:
        raise InputError(f"{option}: a number has at most {MAX_CHARACTERS} characters")
    parts = [_DECIMAL.fullmatch(part.strip()) for part in text.split("/", 1)]
    decimals = [part for part in parts if part]
    if len(decimals) < len(parts):
        hint = "; write decimals with a point" if re.fullmatch(r"\d+,\d+", text) else ""
        raise InputError(f"{option}: {text!r} is not a finite number such as 2, 1.37 or 7/3{hint}")
    if any(abs(int(decimal["exponent"] or 0)) > MAX_EXPONENT for decimal in decimals):
        raise InputError(f"{option}: the exponent of {text} is past the limit of {MAX_EXPONENT}")
    numerator, denominator = [*(Fraction(decimal[0]) for decimal in decimals), Fraction(1)][:2]
    if denominator == 0:
        raise InputError(f"{option}: {text} divides by zero")
    value = numerator / denominator
    if value and not 1e-200 < abs(value) < 1e200:
        raise InputError(f"{option}: the size of {text} is past the limit")
    return value


def constant(text: str, option: str) -> Fraction:
    """A number, or a constant such as 2pi, which is rounded: not for a value to be proved."""
    try:
        return number(text, option)
    except InputError as error:
        if not re.search("pi|π|sqrt|√|exp|log|ln|\\^|\\be\\b", text):
            raise
        from verification.claims.formula import parse

        try:
            formula = parse(text)
        except InputError as mistake:
            raise InputError(f"{option}: {mistake}") from None
        if formula.names:
            raise error from None
        return Fraction(repr(float(formula)))


def positive(text: str, option: str) -> Fraction:
    value = number(text, option)
    if value <= 0:
        raise InputError(f"{option} must be positive, not {text.strip()}")
    return value


def numbers(text: str, option: str) -> list[Fraction]:
    """Coordinates such as `0.5,0.4` or `(0.5, 0.4)`."""
    return [number(item, option) for item in _items(text, option)]


def integers(text: str, option: str) -> list[int]:
    found = numbers(text, option)
    if any(value.denominator != 1 for value in found):
        raise InputError(f"{option} takes whole numbers, not {text.strip()}")
    return [int(value) for value in found]


def values(text: str, option: str, read: Reader = number) -> list[Fraction]:
    """A list of numbers and grids START:STOP:STEP (STOP included), without repeats."""
    found: dict[Fraction, None] = {}
    for item in _items(text, option):
        found |= dict.fromkeys(_grid(item, option) if ":" in item else [read(item, option)])
        if len(found) > MAX_VALUES:
            raise InputError(f"{option}: more values than the limit of {MAX_VALUES}")
    return list(found)


def repeated_values(texts: list[str] | None, option: str, read: Reader = number) -> list[Fraction]:
    """The values of an option that may be given several times, or not at all."""
    return values(",".join(texts), option, read) if texts else []


def names(texts: list[str] | None) -> tuple[str, ...]:
    """The branches of `--branch a --branch b` or `--branch a,b`, without repeats."""
    found = [name.strip() for text in texts or () for name in text.split(",")]
    return tuple(dict.fromkeys(found))


def interval(text: str, option: str, read: Reader = number) -> tuple[Fraction, Fraction]:
    ends = plain(text).split(":")
    if len(ends) != 2 or not all(ends):
        raise InputError(f"{option} takes a range such as 0:8, not {text!r}")
    low, high = (read(end, option) for end in ends)
    if not low < high:
        raise InputError(f"{option}: the range {text.strip()} is empty; it must go upwards")
    return low, high


def assignments(texts: list[str] | None, option: str, example: str) -> dict[str, str]:
    """The names and values of `--set a=1 --set b=2` or `--set a=1,b=2`."""
    found: dict[str, str] = {}
    for text in texts or ():
        for item in re.split(r"[,; ]+(?=[^\W\d]\w* *=)", plain(text)):
            name, equals, value = (part.strip() for part in item.partition("="))
            if not (name and equals and value):
                raise InputError(f"{option} takes {example}, not {item!r}")
            if found.setdefault(name, value) != value:
                raise InputError(f"{option} gives {name} twice: {found[name]} and {value}")
    return found


def inches(text: str, option: str) -> tuple[float, float]:
    """A width and a height, from `3.4x2.5` or `8.6x6cm`."""
    units = {"in": 1, "cm": 2.54, "mm": 25.4, "pt": 72.27}
    found = re.fullmatch(r"(.+?)(in|cm|mm|pt)? *[x×,] *(.+?)(in|cm|mm|pt)?", plain(text).lower())
    if not found:
        raise InputError(f"{option} takes a size such as 3.4x2.5 (inches) or 8.6x6cm, not {text!r}")
    width = positive(found[1], option) / units[found[2] or found[4] or "in"]
    return float(width), float(positive(found[3], option) / units[found[4] or found[2] or "in"])


def choice(text: str, option: str, allowed: tuple[str, ...]) -> str:
    word = text.strip().lower()
    if word not in allowed:
        raise InputError(f"{option} is one of {', '.join(allowed)}, not {text!r}")
    return word


def plain(text: str) -> str:
    """Without the typographic signs and spaces that come with text copied from a document."""
    text = re.sub(r"\s", " ", text.replace("−", "-"))
    # Only full-width forms: normalising everything would read 2³ as 23.
    return re.sub("[！-～]", lambda sign: unicodedata.normalize("NFKC", sign[0]), text).strip()


def _items(text: str, option: str) -> list[str]:
    text = re.sub(" *([:/]) *", r"\1", " ".join(plain(text).strip("()[]").split()))
    items = [item for item in re.split("[,; ]", text) if item]
    if not items:
        raise InputError(f"{option} needs at least one number")
    return items


def _grid(text: str, option: str) -> list[Fraction]:
    if text.count(":") != 2:
        raise InputError(f"{option}: a grid is START:STOP:STEP, such as 0:8:0.5, not {text!r}")
    start, stop, step = (number(part, option) for part in text.split(":"))
    if step <= 0 or stop < start:
        raise InputError(f"{option}: the grid {text} is empty; it must go upwards")
    count = (stop - start) // step + 1
    if count > MAX_VALUES:
        raise InputError(f"{option}: {text} has more values than the limit of {MAX_VALUES}")
    return [start + index * step for index in range(count)]
