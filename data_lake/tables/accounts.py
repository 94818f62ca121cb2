"""Balanced accounting matrices, each in its square and its rectangular form."""

from ..declare import Column, Table

_MATRIX = Column("matrix", "string", "The matrix's name; results.matrices says what it is.")
_UNIT = "the matrix's unit, in results.matrices"

MATRICES = Table(
    name="results.matrices",
    description="One row for each accounting matrix: where it comes from, and whether it is an estimate.",
    key=("matrix",),
    columns=(
        Column("matrix", "string", "iran_1380, iran_YEAR_estimate, or the name of a file in the inbox's accounts/."),
        Column(
            "kind",
            "string",
            "Printed in the migration study, estimated from this lake, or supplied in the inbox. by_education is "
            "the estimate with skill defined by education and the self-employed's work counted as labour.",
            required=True,
            codes=("printed", "estimate", "supplied", "by_education"),
        ),
        Column("year", "int16", "The Solar Hijri year that it describes; NULL if that is not known."),
        Column("unit", "string", "The unit of its values; NULL if that is not known."),
        Column("description", "string", "Its sources, and what was done to them.", required=True),
    ),
)

MCM = Table(
    name="results.mcm",
    description="Micro-consistent matrices: markets by agents. Every row and every column of a matrix adds up to zero.",
    key=("matrix", "row_account", "column_account"),
    columns=(
        _MATRIX,
        Column("row_account", "string", "The market."),
        Column("column_account", "string", "The sector or agent."),
        Column("value", "float64", "Supply is positive, demand negative. Zeros have no row.", _UNIT, required=True),
    ),
)

SAM = Table(
    name="results.sam",
    description="Social accounting matrices: columns pay rows, and every account's receipts equal its payments.",
    key=("matrix", "row_account", "column_account"),
    columns=(
        _MATRIX,
        Column("row_account", "string", "The account that receives."),
        Column("column_account", "string", "The account that pays."),
        Column("value", "float64", "The payment. Zeros have no row.", _UNIT, required=True),
    ),
)

ACCOUNTS = Table(
    name="results.accounts",
    description="The accounts of each matrix in results.sam, with the part that each plays in the equilibrium model.",
    key=("matrix", "account"),
    columns=(
        _MATRIX,
        Column("account", "string", "The account's name."),
        Column("position", "int32", "Its place in the matrix, from 1.", required=True, bounds=(1, None)),
        Column("role", "string", "Such as activity, product, skilled_labour or household.", required=True),
        Column("total", "float64", "Its receipts, which equal its payments.", _UNIT, required=True),
    ),
)

BALANCING = Table(
    name="results.balancing",
    description="Every cell that was changed to balance a printed or supplied matrix, in the form in which it came.",
    key=("matrix", "row_account", "column_account"),
    columns=(
        _MATRIX,
        Column("row_account", "string", "The cell's row."),
        Column("column_account", "string", "The cell's column."),
        Column("given", "float64", "The value as printed or supplied.", _UNIT, required=True),
        Column("balanced", "float64", "The value as published.", _UNIT, required=True),
        Column("change_pct", "float64", "The change in the cell's size.", "%", required=True),
        Column("reason", "string", "Why it changed.", required=True, codes=("misprint", "balancing")),
    ),
)

TABLES = (MATRICES, MCM, SAM, ACCOUNTS, BALANCING)
