"""The native tests run outside CI, so this keeps their file in step with the core."""

import re
from pathlib import Path

from coverpack import _core


def test_the_settings_in_the_file_exist():
    """If not, run write_problems.py."""
    names = set(re.findall(r"(\w+)=", Path(__file__).with_name("problems.txt").read_text("ascii")))
    assert names
    assert names <= {*_core.METHODS, *_core.THRESHOLDS}
