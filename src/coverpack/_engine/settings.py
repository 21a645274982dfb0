"""Changes to the core's settings, for tests and benchmarks. src/core/base/settings.hpp lists them."""

from collections.abc import Iterator
from contextlib import contextmanager

from coverpack import _core

_in_force: list[dict[str, int]] = [{}]


@contextmanager
def override(**changes: int) -> Iterator[None]:
    """Within the block, force a method (True), switch it off (False) or set a threshold.

    It holds for every solve that the process starts meanwhile, on any thread. Blocks may be nested.
    """
    if unknown := changes.keys() - _core.METHODS - _core.THRESHOLDS.keys():
        raise ValueError(f"the core has no method or threshold named {min(unknown)!r}")
    _in_force.append(_in_force[-1] | changes)
    try:
        _core.configure(_in_force[-1])
        yield
    finally:
        _in_force.pop()
        _core.configure(_in_force[-1])
