"""A command that reads `--at 1 2` as a list, and never silently drops an option given twice."""

import os
import re
from typing import Any

from typer.core import TyperCommand

from continuation.errors import InputError

_NUMERIC = re.compile(r"[-+−]?\.?\d[-+\d.,:;/eE]*")


class TolerantCommand(TyperCommand):
    def parse_args(self, ctx: Any, args: list[str]) -> list[str]:
        options = {
            name: option
            for option in self.get_params(ctx)
            if option.param_type_name == "option" and not getattr(option, "is_flag", False)
            for name in option.opts
        }
        words = _with_lists_repeated(_pairs(args, options), options)
        seen: dict[str | None, str] = {}
        for name, value in words:
            if name and not options[name].multiple:
                first = seen.setdefault(options[name].name, value)
                if first != value:
                    raise InputError(f"{name} takes one value, and is given {first} and {value}")
        flat = [word for name, value in words for word in ([name, value] if name else [value])]
        return super().parse_args(ctx, flat)


Word = tuple[str, str]  # an option and its value; or no option, and a flag or an argument


def _pairs(args: list[str], options: dict[str, Any]) -> list[Word]:
    words: list[Word] = []
    rest = iter(args)
    for word in rest:
        name, equals, value = word.partition("=")
        if word == "--":
            words += [("", each) for each in (word, *rest)]
        elif word in options and (following := next(rest, None)) is not None:
            words.append((word, following))
        elif equals and name in options:
            words.append((name, value))
        elif word[:2] in options and word[2:]:
            words.append((word[:2], word[2:]))
        else:
            words.append(("", word))
    return words


def _with_lists_repeated(words: list[Word], options: dict[str, Any]) -> list[Word]:
    """A bare word after a list's option joins the list, unless it is the command's argument."""
    owners: dict[int, str] = {}
    owner = ""
    for place, (name, value) in enumerate(words):
        if name:
            owner = name if options[name].multiple else ""
        elif value.startswith("-") and value != "-" and not (owner and _NUMERIC.fullmatch(value)):
            owner = ""
        else:
            owners[place] = owner

    def likeness(place: int) -> tuple[bool, bool, bool, bool, int]:
        value, owner = words[place][1], owners[place]
        out_of_place = owner not in ("--branch", "--measure") and "=" not in value
        is_word = not _NUMERIC.fullmatch(value)
        is_file = os.path.isfile(os.path.expanduser(value))  # noqa: PTH111, PTH113 (never raise)
        return not owner, is_file and is_word, out_of_place and is_word, is_word, place

    owners.pop(max(owners, key=likeness, default=-1), None)
    return [(owners.get(place) or name, value) for place, (name, value) in enumerate(words)]
