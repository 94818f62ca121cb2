"""No table passes for current unless a fresh build gives it. sequences.py has the rules, and runs longer."""

import runpy
from pathlib import Path


def test_whatever_happens_a_table_is_stale_or_equals_a_fresh_build():
    tally = runpy.run_path(str(Path(__file__).with_name("sequences.py")))["play"](range(12))
    assert min(tally["tables stale"], tally["wholly current"]) > 0
    assert tally["tables equal"] > 5 * tally["tables stale"]
