"""The errors that pipenet raises."""

from __future__ import annotations

import difflib
import re
from collections.abc import Iterable
from dataclasses import dataclass, replace

_MOST_PROBLEMS_SHOWN = 50
_MOST_CHOICES_SHOWN = 30
_MOST_NAMES_COMPARED = 20_000
_WORD = re.compile(r"[^\W_]+")


class PipenetError(Exception):
    """The base of every error that pipenet raises."""


@dataclass(frozen=True)
class Problem:
    """One fault in the input, and as much as is known of where it is."""

    message: str
    component: str | None = None
    key: str | None = None
    line: int | None = None
    file: str | None = None

    def __str__(self) -> str:
        place = ", ".join(filter(None, [self.file, f"line {self.line}" if self.line else None]))
        return printable(": ".join(filter(None, [place, self.component, self.key, self.message])))


class InputError(PipenetError):
    """The input is wrong. The message gives each fault on a line of its own."""

    def __init__(self, *problems: str | Problem) -> None:
        super().__init__(*problems)

    def __str__(self) -> str:
        problems = problems_of(self)
        lines = [str(problem) for problem in problems[:_MOST_PROBLEMS_SHOWN]]
        if (more := len(problems) - len(lines)) > 0:
            lines.append(f"and {more} more")
        return "\n".join(lines)


class SolveError(PipenetError):
    """The network has no solution, or none was found. The message names where and why."""


def problems_of(error: InputError) -> list[Problem]:
    return [Problem(problem) if isinstance(problem, str) else problem for problem in error.args]


def located(
    error: InputError,
    *,
    component: str | None = None,
    key: str | None = None,
    line: int | None = None,
    file: str | None = None,
) -> list[Problem]:
    """The problems of `error`, with whatever they lack of their place filled in."""
    return [
        replace(
            p, component=p.component or component, key=p.key or key, line=p.line or line, file=p.file or file
        )
        for p in problems_of(error)
    ]


class about:
    """Within this context, an `InputError` gets whatever it lacks of this place."""

    def __init__(self, component: str | None, key: str | None = None, line: int | None = None) -> None:
        self._component, self._key, self._line = component, key, line

    def __enter__(self) -> None:
        pass

    def __exit__(self, kind: object, error: BaseException | None, trace: object) -> None:
        if isinstance(error, InputError):
            raise InputError(
                *located(error, component=self._component, key=self._key, line=self._line)
            ) from None


def printable(text: str) -> str:
    """`text` with its control characters spelt out, so that a name cannot steer a terminal."""
    if text.isprintable():
        return text
    return "".join(c if c.isprintable() or c == "\xa0" else ascii(c)[1:-1] for c in text)


def shown(value: object) -> str:
    """A user's value in quotes, cut short where it is long."""
    if isinstance(value, dict | list | tuple):
        return "a mapping" if isinstance(value, dict) else "a list"
    text = str(value)
    return f"'{text if len(text) <= 60 else text[:57] + '...'}'"


def listed(names: Iterable[str], most: int = 8) -> str:
    unique = [f"'{printable(name)}'" for name in dict.fromkeys(names)]
    more = f" and {len(unique) - most} more" if len(unique) > most else ""
    return ", ".join(unique[:most]) + more


def suggestion(typed: object, known: Iterable[str]) -> str:
    """The end of a message about an unknown name: the likeliest name meant, or the choices."""
    names = list(known)
    by_lower = {name.lower(): name for name in names[:_MOST_NAMES_COMPARED]}
    text = str(typed).lower()[:100]
    for close in difflib.get_close_matches(text, by_lower, n=10, cutoff=0.45):
        if _is_slip(text, close):
            return f"; did you mean '{by_lower[close]}'?"
    return f"; choose from {', '.join(names)}" if 0 < len(names) <= _MOST_CHOICES_SHOWN else ""


def _is_slip(typed: str, name: str) -> bool:
    """Whether `typed` is `name` cut short or mistyped, and not another word that looks like it."""
    typed_words, words = _WORD.findall(typed), _WORD.findall(name)
    if len(typed) <= 2:  # any two such names are a keystroke or two apart
        return name.startswith(typed)
    # A shared word, such as "valve", is no sign that the rest was mistyped.
    typed_rest = "".join(word for word in typed_words if word not in words)
    rest = "".join(word for word in words if word not in typed_words)
    if rest.startswith(typed_rest) or (len(rest) > 3 and typed_rest.startswith(rest)):
        return True
    allowed = 1 if len(typed_rest) <= 5 else 2 if len(typed_rest) <= 9 else 3
    return _keystrokes_between(typed_rest, rest) <= allowed


def _keystrokes_between(a: str, b: str) -> int:
    """The fewest letters to add, drop, change or swap with a neighbour: Damerau's distance."""
    cost = [[i + j for j in range(len(b) + 1)] for i in range(len(a) + 1)]
    for i in range(1, len(a) + 1):
        for j in range(1, len(b) + 1):
            changed = cost[i - 1][j - 1] + (a[i - 1] != b[j - 1])
            cost[i][j] = min(changed, cost[i - 1][j] + 1, cost[i][j - 1] + 1)
            if i > 1 and j > 1 and (a[i - 2], a[i - 1]) == (b[j - 1], b[j - 2]):
                cost[i][j] = min(cost[i][j], cost[i - 2][j - 2] + 1)
    return cost[-1][-1]


def fault(key: str, message: str) -> InputError:
    """An error about one parameter."""
    return InputError(Problem(message, key=key))


def within(key: object, problems: list[Problem]) -> list[Problem]:
    """Problems of a nested value, with the path of keys that leads to each."""
    return [
        Problem(p.message, p.component, f"{key}.{p.key}" if p.key else str(key), p.line, p.file)
        for p in problems
    ]
