"""Exit codes, and what goes to standard error."""

import re
import sys

from coverpack._model.words import visible

SOLVED, UNSOLVED, BAD_INPUT, INTERRUPTED, BROKEN_PIPE = 0, 1, 2, 130, 141

LINE_OPTION = "--minimums line"

RULE_FLAGS = {
    "minimums": "--minimums",
    "min_selected": "--min-suppliers",
    "max_selected": "--max-suppliers",
    "required": "--require",
    "excluded": "--exclude",
    "no_surplus": "--no-surplus",
    "max_share": "--max-share",
}

_FLAGS = RULE_FLAGS | {"time_limit": "--time-limit", "memory_limit": "--memory-limit"}
# A keyword of one word is also plain English.
_KEYWORD = re.compile(rf"\b({'|'.join(key for key in _FLAGS if '_' in key)})\b(=?)")
_SETTING = re.compile(
    r"""\b(?:(minimums|discounts|method|gap)=(["']?)|(?<!-)(method) (["']))([\w.]*\w)["']?"""
)


def complain(message: str) -> None:
    print("\n".join(map(visible, message.split("\n"))), file=sys.stderr)


def in_flags(message: str) -> str:
    """A message of the library with its keywords spelt as flags: method="dp" becomes --method dp."""
    message = _KEYWORD.sub(lambda match: _FLAGS[match[1]] + " " * len(match[2]), message)
    return _SETTING.sub(lambda match: f"--{match[1] or match[3]} {match[5]}", message)
