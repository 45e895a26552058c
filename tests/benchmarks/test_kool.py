import re
import sys
from pathlib import Path

import pytest
from command import environment, finish, started

SCRIPT = Path(__file__).parents[2] / "benchmarks" / "kool.py"


def test_a_prefix_is_proven_and_near_the_published_mean():
    with started("20 --first 40", program=[sys.executable, SCRIPT], env=environment()) as process:
        output = finish(process).stdout
    mean, error = map(float, re.match(r"mean (\S+) ± (\S+), 40 of 40 proven", output).groups())
    assert mean == pytest.approx(3.13, abs=3 * error)
    assert error < 0.1
