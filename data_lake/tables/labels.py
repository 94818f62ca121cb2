"""Names for the codes in the survey tables."""

from ..declare import Column, Table

_PROVINCE = Column("province", "int8", "SCI's province code.", bounds=(0, 30))
_NAMES = (Column("name_en", "string", "In English."), Column("name_fa", "string", "In Persian."))

LABELS = Table(
    name="core.labels",
    description="A label for each code of the survey tables' coded columns. The Persian is model-translated.",
    key=("column_name", "code"),
    columns=(
        Column("column_name", "string", "The column, in whichever survey table has it."),
        Column("code", "string", "Its value, cast to text."),
        Column("label_en", "string", "In English.", required=True),
        Column("label_fa", "string", "In Persian.", required=True),
    ),
)

PROVINCES = Table(
    name="core.provinces",
    description="The 31 provinces. Earlier years have fewer, each under the code of the part that kept it.",
    key=("province",),
    columns=(_PROVINCE, *_NAMES),
)

CLASSIFICATIONS = Table(
    name="core.classifications",
    description="Short names for the leading digits of industry_code, occupation_code and item. They are "
    "model-labelled and model-translated, not the official titles.",
    key=("scheme", "prefix"),
    columns=(
        Column(
            "scheme",
            "string",
            "isic and isco with the row's isic_revision or isco_revision; coicop for items from 1383.",
            codes=("isic3", "isic4", "isco1988", "isco2008", "coicop"),
        ),
        Column("prefix", "string", "The code's first two digits; for an item three, and for food also four."),
        *_NAMES,
    ),
)

COUNTIES = Table(
    name="core.counties",
    description="County names, from a file in the inbox. Counties are split and renumbered, so they fit its year best.",
    key=("county",),
    columns=(Column("county", "string", "SCI's code: two digits for the province, then two more."), _PROVINCE, *_NAMES),
)

TABLES = (LABELS, PROVINCES, CLASSIFICATIONS, COUNTIES)
