"""The studies' published figures beside ours. Every model adds its own rows."""

from ..declare import Column, Table

REPLICATION = Table(
    name="results.replication",
    description="Figures published by the five studies, beside the same figures computed from this lake.",
    key=("study", "figure"),
    columns=(
        Column("study", "string", "The study.", codes=("employment", "nairu", "mobility", "migration", "demography")),
        Column("figure", "string", "What is compared, with its unit."),
        Column("published", "float64", "The figure as the study prints it.", required=True),
        Column("reproduced", "float64", "Our figure; NULL where this lake's data cannot give it."),
        Column("gap", "float64", "Reproduced less published."),
        Column("note", "string", "What differs between the two, or why ours is missing."),
    ),
)

TABLES = (REPLICATION,)
