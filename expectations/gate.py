"""Every check that stands between a step's tables and the lake."""

from collections.abc import Mapping

import pyarrow as pa

from ..common.findings import Finding
from ..data_lake.snapshot import Snapshot
from ..data_lake.tables import declared_tables
from .cross_table import check_across
from .revisions import check_revision
from .suites import validate


def check_tables(tables: Mapping[str, pa.Table], previous: Snapshot) -> list[Finding]:
    findings = []
    for name, rows in sorted(tables.items()):
        findings += validate(declared_tables()[name], rows)
        findings += check_revision(name, rows, previous)
    return findings + check_across(tables)
