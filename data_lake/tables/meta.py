"""The lake's tables about itself."""

from ..declare import Column, Table

_SYNTHETIC = Column("synthetic", "bool", "True if any synthetic data went into it.", required=True)

VERSIONS = Table(
    name="meta.versions",
    description="Every version published up to this one.",
    key=("version",),
    columns=(
        Column("version", "int32", "The number to cite, and to give to --version."),
        Column("created_at", "timestamp", "When it was published.", unit="UTC"),
        Column("karnama", "string", "The release of Karnama that published it."),
        Column("reason", "string", "A refresh, a rollback to an earlier version, or what was forgotten."),
        Column("tables_changed", "int32", "Core and results tables whose content differs from the version before."),
        Column("steps_failed", "int32", "Steps whose latest run was refused."),
        _SYNTHETIC,
    ),
)

TABLE_STATES = Table(
    name="meta.tables",
    description="The state of every core and results table in this version.",
    key=("table_name",),
    columns=(
        Column("table_name", "string", "The table, with its schema."),
        Column("description", "string", "What the table holds."),
        Column("row_count", "int64", "Its rows."),
        Column("file_count", "int32", "Its Parquet files: one for each step that writes to it."),
        Column("microdata", "bool", "True if its rows describe single households or people."),
        _SYNTHETIC,
        Column("stale", "bool", "True if some of its rows no longer follow from the latest inputs."),
        Column("stale_reason", "string", "Which steps are stale, and why."),
    ),
)

STEPS = Table(
    name="meta.steps",
    description="The state of every step of the refresh in this version.",
    key=("step",),
    columns=(
        Column("step", "string", "The step, named as in the Prefect UI."),
        Column("step_group", "string", "The group of steps that it belongs to."),
        Column(
            "status",
            "string",
            "A failed step keeps its last good tables, if it has any; a stale one has not run on the latest inputs.",
            codes=("current", "stale", "failed"),
        ),
        Column("message", "string", "Why it failed or is stale."),
        Column("warnings", "int32", "Warnings on its published tables; they are listed in meta.checks."),
        Column("fingerprint", "string", "The hash of the inputs, settings and code behind its published tables."),
        _SYNTHETIC,
    ),
)

LINEAGE = Table(
    name="meta.lineage",
    description="What each step's published tables were made from.",
    key=(),
    columns=(
        Column("table_name", "string", "The table that was written."),
        Column("step", "string", "The step that wrote it."),
        Column("kind", "string", "The kind of input.", codes=("file", "table", "setting", "code", "package")),
        Column("name", "string", "The raw file's path in the inbox, or the table, setting or package."),
        Column("from_step", "string", "For a table, the step whose rows were read."),
        Column("value", "string", "The SHA-256 of a file, table or code; a setting as JSON; a package's version."),
    ),
)

CHECKS = Table(
    name="meta.checks",
    description="Every check on the published tables, and on inputs that were refused.",
    key=(),
    columns=(
        Column("step", "string", "The step that was checked."),
        Column("year", "int16", "Its survey year, if it has one.", unit="Solar Hijri"),
        Column("published", "bool", "False if the check belongs to a run that was refused."),
        Column("table_name", "string", "The table that was checked."),
        Column("column_name", "string", "The column that was checked."),
        Column("check_name", "string", "The check."),
        Column(
            "severity",
            "string",
            "A failed blocking check stops the step's tables, a failed warning does not, and a note only informs.",
            codes=("blocking", "warning", "note"),
        ),
        Column("passed", "bool", "The outcome."),
        Column("rows_affected", "int64", "The rows that the check found fault with."),
        Column("message", "string", "What was expected and what was found."),
        Column(
            "effect_pct",
            "float64",
            "The weighted share of the year's persons, jobs, income or spending that it touches, where that is known.",
            unit="percent",
        ),
        Column("message_key", "string", "The message with a {name} in the place of each value."),
        Column("message_values", "string", "Those values, as a JSON object."),
    ),
)

PHRASES = Table(
    name="meta.phrases",
    description="The other tables' caveats, notes and reasons as a key with values, for programs and translation.",
    key=("text",),
    columns=(
        Column("text", "string", "The English words, as the other tables hold them."),
        Column("text_key", "string", "The words with a {name} in the place of each value."),
        Column("text_values", "string", "Those values, as a JSON object. A value may be the text of another row."),
    ),
)

TABLES = (VERSIONS, TABLE_STATES, STEPS, LINEAGE, CHECKS, PHRASES)
