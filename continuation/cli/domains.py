"""The DOMAIN of a command: a name, sides such as `pi x 2pi`, or intervals such as `[-1,1]^2`."""

import re
from fractions import Fraction
from typing import TYPE_CHECKING, Any

import continuation
from continuation.cli import parsing
from continuation.cli.spelling import spelt_for
from continuation.errors import InputError

if TYPE_CHECKING:
    from continuation.problems.domain import Domain

NAMED = {"segment": 1, "square": 2, "cube": 3}
ROUND = ("disc", "ball")

End = Fraction | str  # a constant such as 2pi stays text, and so exact
Side = End | tuple[End, End]

_TIMES = re.compile(r"×|(?<!ma)(?:(?<!e)x|x(?!p))")  # not the x of max or exp
_INTERVAL = re.compile(r"[\[(]([^,;]+)[,;]([^,;]+)[\])] *(?:\^ *([23])|([²³]))?")
_ROUND = re.compile(r"(dis[ck]|ball)(?::(.+)|\((.+)\))?")


def sides(text: str) -> list[Side]:
    """Those of a box; for the disc and the ball, the name and the radius."""
    text = parsing.plain(text).lower()
    if found_round := _ROUND.fullmatch(text):
        kind, *radii = found_round.groups()
        return [kind.replace("disk", "disc"), _end(next(filter(None, radii), "1"))]
    if text in NAMED:
        return [Fraction(1)] * NAMED[text]
    # Between plain numbers * separates sides, and in 2*pi it multiplies.
    is_plain = re.fullmatch(r"[-+\d.e/ x×*]+", text) and not re.search(r"\be\b|\*\*", text)
    found: list[Side] = []
    try:
        for part in map(str.strip, re.split("[x×*]", text) if is_plain else _TIMES.split(text)):
            if interval := _INTERVAL.fullmatch(part):
                power = int(interval[3] or {"²": 2, "³": 3, None: 1}[interval[4]])
                found += [(_end(interval[1]), _end(interval[2]))] * power
            else:
                found.append(_end(part))
    except InputError as error:
        raise InputError(
            f"the domain is {', '.join([*NAMED, *ROUND])}, a radius as in disc:2, finite sides "
            f"such as 1x1.5 or 'pi x 2pi', or intervals such as '[-1,1]x[0,pi]', not {text!r}"
        ) from error
    if any(isinstance(side, Fraction) and side <= 0 for side in found):
        raise InputError(f"every side of the domain must be positive, not {text}")
    return found


def domain_of(given: list[Side]) -> "Domain":
    kind, *radius = given
    name, sizes = (str(kind).title(), radius) if kind in ROUND else ("Box", given)
    maker: Any = getattr(continuation, name)
    domain: Domain = maker(*sizes)
    return domain


def short_name(domain: list[Side]) -> str:
    """For the name of a folder."""

    def word(side: Side) -> str:
        if isinstance(side, tuple):
            return "to".join(map(word, side))
        return f"{float(side):g}" if isinstance(side, Fraction) else slug(side)

    if domain[0] in ROUND:
        return "-".join(map(word, domain[: 1 if domain[1] == 1 else 2]))
    name = "x".join(map(word, domain))
    return {"x".join("1" * count): known for known, count in NAMED.items()}.get(name, name)


def slug(text: str) -> str:
    return re.sub(r"[^A-Za-z0-9.]+", "-", spelt_for(text, "ascii")).strip("-.")


def _end(text: str) -> End:
    try:
        return parsing.number(text, "domain")
    except InputError:
        parsing.constant(text, "domain")
        return text.strip()
