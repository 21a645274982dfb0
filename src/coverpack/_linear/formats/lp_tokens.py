"""Split an LP file into tokens, and tell the headings of its sections from columns of the same name."""

import re
from bisect import bisect_right
from collections.abc import Container

from coverpack._files.errors import quote
from coverpack._linear.formats.draft import SENSES, Malformed

END = "\n"
"""What follows the last token."""
RELATIONS = {"<": "<", "<=": "<", "=<": "<", ">": ">", ">=": ">", "=>": ">", "=": "=", "==": "="}
NUMBER_START = frozenset("0123456789.")
NO_NAME_START = NUMBER_START | frozenset("+-<>=:[]*^,\n")
NOT_LINEAR = {
    "sos": "SOS constraints",
    "pwlobj": "piecewise-linear objectives",
    "pwl": "piecewise-linear constraints",
    "genconstrs": "general constraints",
    "scenario": "scenarios",
}

# Gurobi puts anything but spaces between a name's square brackets.
_NAME = r"[^\s\d.+\-<>=:\[\]*^,](?:[^\s+\-<>=:\[\]*^]++|\[[^\s\[\]^*]*+\]|\[(?=\S*\])|\])*+"
_TOKEN = re.compile(rf"(?i:semi-continuous)\b|{_NAME}|[\d.]++(?:[eE][-+]?\d++)?|[<>=]=|=[<>]|<?->|\S")
_BLOCK_COMMENT = re.compile(r"(?m)^[ \t]*\\\*[^\\]*\*\\")
_HEADINGS = {
    **SENSES,
    **dict.fromkeys(["st", "s.t.", "st.", "s.t", "subject to", "such that"], "rows"),
    **dict.fromkeys(["lazy constraints", "user cuts"], "rows"),
    **dict.fromkeys(["bound", "bounds"], "bounds"),
    **dict.fromkeys(["gen", "general", "generals", "int", "integer", "integers"], "integer"),
    **dict.fromkeys(["bin", "binary", "binaries"], "binary"),
    **dict.fromkeys(["semi", "semis", "semi-continuous"], "semi"),
    **dict.fromkeys(["general constraints", "general constraint", "gencons"], "genconstrs"),
    **{name: name for name in ("end", *NOT_LINEAR)},
}
_FIRST_WORDS = {heading.split()[0] for heading in _HEADINGS}


class Tokens:
    """`at` is the position of the next token."""

    def __init__(self, text: str) -> None:
        self._lines = _BLOCK_COMMENT.sub(lambda found: "\n" * found[0].count("\n"), text).splitlines()
        self.all: list[str] = []
        self._starts: list[int] = []
        for line in self._lines:
            self._starts.append(len(self.all))
            self.all += _TOKEN.findall(line.partition("\\")[0].rstrip("\x1a"))
        self.all += [END] * 3
        self.at = self._heading_at = 0

    def peek(self, ahead: int = 0) -> str:
        return self.all[self.at + ahead]

    def take(self) -> str:
        self.at += 1
        return self.all[self.at - 1]

    def line(self) -> int:
        return bisect_right(self._starts, self.at)

    def starts_line(self) -> bool:
        return self._starts[self.line() - 1] == self.at

    def unexpected(self, expected: str) -> Malformed:
        found = "the end" if self.peek() == END else quote(self.peek())
        return Malformed(f"expected {expected}, but found {found}")

    def heading(self, columns: Container[str] = ()) -> tuple[str, int] | None:
        """The section that starts here, and the number of tokens in its heading."""
        word, following = self.peek(), self.peek(1).lower()
        if word.lower() not in _FIRST_WORDS:
            return None
        if section := _HEADINGS.get(f"{word.lower()} {following}"):
            return section, 2
        section = _HEADINGS.get(word.lower())
        if section is None or following == END:
            return (section, 1) if section else None
        same_line = self._starts[min(self.line(), len(self._starts) - 1)] != self.at + 1
        if same_line and (following in (":", "free") or following in RELATIONS):
            return None
        if same_line and following in "+-" and self._heading_at and (section != "rows" or word in columns):
            return None
        return None if word in columns and self._is_column() else (section, 1)

    def enter(self, length: int) -> None:
        """Pass a heading."""
        self._heading_at = self.line()
        self.at += length

    def _is_column(self) -> bool:
        """Writers set all their headings alike, and unlike the names below them."""
        own, heading = self._lines[self.line() - 1], self._lines[self._heading_at - 1]
        if not self.starts_line() or own[0].isspace() != heading[0].isspace():
            return True
        if own.lstrip()[0].isupper() != heading.lstrip()[0].isupper():
            return True
        raise Malformed(f"{quote(self.peek())} may be a column or a heading; indent it, or rename the column")
