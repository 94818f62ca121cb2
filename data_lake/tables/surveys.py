"""The harmonised microdata: household survey (HEIS), labour force survey (LFS) and census samples."""

from ...common.choices import CHOICES
from ..declare import Column, Table
from ..survey_columns import DWELLING, ON_THE_JOB, ON_THE_SEARCH

RELATIONS = ("head", "spouse", "child", "child_in_law", "grandchild", "parent", "sibling", "other_kin", "non_kin")
EDUCATION_LEVELS = (
    "none",
    "primary",
    "lower_secondary",
    "upper_secondary",
    "diploma",
    "associate",
    "bachelor",
    "master",
    "doctorate",
    "other",
)
MARITAL_STATES = ("married", "widowed", "divorced", "never_married")
ACTIVITIES = ("employed", "unemployed", "inactive")
SECTIONS = (
    "agriculture",
    "mining",
    "manufacturing",
    "utilities",
    "construction",
    "trade",
    "hotels_restaurants",
    "transport_communication",
    "finance",
    "real_estate_business",
    "public_administration",
    "education",
    "health",
    "other_services",
)
JOB_STATUSES = ("employer", "own_account", "family_worker", "private_wage", "public_wage", "trainee")
INCOME_SOURCES = (
    "wage",
    "self_employed",
    "pension",
    "rent",
    "interest",
    "aid",
    "home_made_goods",
    "transfers",
    "cash_subsidy",
)
WAYS_OF_ACQUIRING = (
    *("bought", "home_made", "public_pay", "cooperative_pay", "private_pay"),
    *("own_farm", "own_business", "gift", "imputed_rent"),
)
_ANNUAL, _MONTHLY = "rials a year, current prices", "rials a month, current prices"

_YEAR = Column("year", "int16", "Survey year, Solar Hijri.", bounds=(1300, 1499))
_HOUSEHOLD = Column("household_id", "string", "SCI's household key with its leading zeros. Other years reuse keys.")
_MEMBER = Column("member", "int16", "The person's number in the household.", bounds=(1, None))
_URBAN = Column("urban", "bool", "Lives in an urban area.")
_PROVINCE = Column("province", "int8", "SCI's province code in that year: 23 is Tehran, 30 Alborz.", bounds=(0, 30))
_WEIGHT = Column("weight", "float64", "SCI's annual sampling weight, unadjusted.", bounds=(0, None))
_STRATUM = Column("stratum", "string", "Sampling stratum within the year, as near as the key tells it.")
_CLUSTER = Column("cluster", "string", "Primary sampling unit within the year, as near as the key tells it.")
_FRAME = Column("frame", "int16", "First year of the panel frame. Keys link only within one; NULL where none do.")

_INDUSTRY = (
    Column("isic_section", "string", "Industry, in groups comparable across ISIC revisions.", codes=SECTIONS),
    Column("isic_division", "int8", "Industry, as a two-digit division of isic_revision.", bounds=(1, 99)),
    Column("isic_revision", "int8", "ISIC revision of that year: 3 (3 and 3.1) or 4.", codes=(3, 4)),
    Column("isco_group", "int8", "Occupation, as an ISCO major group; 0 is the armed forces.", bounds=(0, 9)),
    Column("skilled", "bool", "The occupation is not elementary (ISCO major group 9)."),
    Column("job_status", "string", "Status in employment. Cooperatives count as private.", codes=JOB_STATUSES),
)
_FULL_CODES = (
    Column("industry_code", "string", "SCI's full code of the industry, a national variant of isic_revision."),
    Column("occupation_code", "string", "SCI's full code of the occupation, a national variant of isco_revision."),
    Column("isco_revision", "int16", "ISCO revision of that year.", codes=(1988, 2008)),
)
_DIVISION = Column(
    "division",
    "int8",
    "COICOP division 1-12; 13 is SCI's own, for transfers and fees; 0 is unclassified, as is all before 1383.",
    bounds=(0, 13),
)

# The three person tables share these columns. Industry and occupation are those of the main job.
_PERSON = (
    _YEAR,
    _HOUSEHOLD,
    _MEMBER,
    Column("relation", "string", "Relation to the head of the household.", codes=RELATIONS),
    Column("female", "bool", "Is a woman or a girl."),
    Column("age", "int16", "Age; some years record all older people as 99 or 100.", "years", bounds=(0, 130)),
    _URBAN,
    _PROVINCE,
    Column("education", "string", "Highest level; for students, the level attended.", codes=EDUCATION_LEVELS),
    Column("education_years", "int8", "Usual length of schooling up to that level.", "years", bounds=(0, 25)),
    Column("in_school", "bool", "Is studying."),
    Column("marital", "string", "Marital status; asked from age 10.", codes=MARITAL_STATES),
    _WEIGHT,
    Column("activity", "string", "Labour-force status, from age 10. Each source defines its own.", codes=ACTIVITIES),
    *_INDUSTRY,
    Column(
        "choice",
        "string",
        "The sector worked in; else school if studying; else home. NULL outside ages 16-65, or if it cannot be told.",
        codes=CHOICES,
    ),
    Column("hours_per_week", "float64", "Usual hours of work in all current jobs.", "hours", bounds=(0, 168)),
    _STRATUM,
    _CLUSTER,
)


def _decile(name: str, of: str) -> Column:
    return Column(name, "int8", f"Weighted tenth of the country's {of}; 1 is the lowest.", bounds=(1, 10))


HEIS_HOUSEHOLDS = Table(
    name="core.heis_households",
    description="Household Expenditure and Income Survey: one row for each household that responded.",
    key=("year", "household_id"),
    microdata=True,
    columns=(
        _YEAR,
        _HOUSEHOLD,
        _URBAN,
        _PROVINCE,
        _WEIGHT,
        Column("size", "int16", "Members of the household.", "persons", required=True, bounds=(1, None)),
        Column(
            "net_spending_rial",
            "float64",
            "Annual spending, imputed rent included, less second-hand sales. NULL if the year has no spending tables.",
            _ANNUAL,
        ),
        Column(
            "income_rial",
            "float64",
            "Money income: the sum of core.heis_incomes. It lacks what was received in kind; see total_income_rial.",
            _ANNUAL,
        ),
        Column("quarter", "int8", "Quarter that the answers refer to; 1 is spring.", bounds=(1, 4)),
        _STRATUM,
        _CLUSTER,
        _FRAME,
        Column("substitute", "bool", "The household stands in for the one first drawn (Jaygozin); from 1387."),
        Column(
            "newcomer",
            "bool",
            "Is no substitute, yet the listed household did not answer (Takmil): mostly a new occupant.",
        ),
        Column("county", "string", "SCI's code of that year, province first; in the key in 1377-86 and from 1392."),
        Column(
            "total_income_rial",
            "float64",
            "Household income as SCI publishes it: income_rial and the next four columns. NULL without spending "
            "tables, and before 1383.",
            _ANNUAL,
        ),
        Column("imputed_rent_rial", "float64", "Rent imputed to an owned home or to a tenant's deposit.", _ANNUAL),
        Column("pay_in_kind_rial", "float64", "Goods, services and housing received for work.", _ANNUAL),
        Column("own_produce_rial", "float64", "Made at home, or taken from the household's farm or business.", _ANNUAL),
        Column("gifts_rial", "float64", "Goods, services and housing received free.", _ANNUAL),
        Column(
            "equivalent_size",
            "float64",
            "Modified OECD scale: 1 for the first member, 0.5 for each other, 0.3 for each under 14.",
            "adults",
            bounds=(1, None),
        ),
        _decile("spending_decile", "households by net_spending_rial"),
        _decile("income_decile", "households by total_income_rial"),
        _decile("equivalent_spending_decile", "people by their household's net_spending_rial over equivalent_size"),
        *DWELLING,
    ),
)

HEIS_PERSONS = Table(
    name="core.heis_persons",
    description="Household Expenditure and Income Survey: one row for each member of a household.",
    key=("year", "household_id", "member"),
    microdata=True,
    columns=(
        *_PERSON,
        Column(
            "earnings_rial",
            "float64",
            "Annual net income from current jobs in the better-paid sector. NULL without such a job.",
            _ANNUAL,
            bounds=(0, None),
        ),
        *_FULL_CODES,
    ),
)

HEIS_JOBS = Table(
    name="core.heis_jobs",
    description="Household Expenditure and Income Survey: one row for each job held in the past 12 months.",
    key=("year", "household_id", "job"),
    microdata=True,
    columns=(
        _YEAR,
        _HOUSEHOLD,
        Column("job", "int16", "The job's number in the household: wage jobs first, in the file's order."),
        Column("member", "int16", "Who holds the job. NULL if the file names nobody in the household."),
        Column("kind", "string", "The table that lists the job.", required=True, codes=("wage", "self_employed")),
        Column("current", "bool", "The person still holds the job."),
        Column("net_income_rial", "float64", "Annual net income; a loss is negative.", _ANNUAL),
        *_INDUSTRY,
        Column("tradable", "bool", "The division is among the tradable ones."),
        Column("hours_per_week", "float64", "Hours a day times days a week, from 1384.", "hours", bounds=(0, 168)),
        *_FULL_CODES,
        Column("net_month_rial", "float64", "A wage job's net pay in the last month.", _MONTHLY),
        Column("gross_month_rial", "float64", "The same before tax and contributions.", _MONTHLY),
    ),
)

HEIS_INCOMES = Table(
    name="core.heis_incomes",
    description="Household Expenditure and Income Survey: income by person and source, where it is not zero.",
    key=("year", "household_id", "member", "source"),
    microdata=True,
    columns=(
        _YEAR,
        _HOUSEHOLD,
        Column("member", "int16", "Who receives it; 0 if the file names nobody in the household.", bounds=(0, None)),
        Column("source", "string", "Where the income comes from.", codes=INCOME_SOURCES),
        Column("income_rial", "float64", "Annual net income.", _ANNUAL, required=True),
    ),
)

HEIS_SPENDING = Table(
    name="core.heis_spending",
    description="Household Expenditure and Income Survey: spending by household and COICOP division.",
    key=("year", "household_id", "division"),
    microdata=True,
    columns=(
        _YEAR,
        _HOUSEHOLD,
        _DIVISION,
        Column(
            "net_spending_rial",
            "float64",
            "Annual spending less second-hand sales. A household's rows add up to its total.",
            _ANNUAL,
            required=True,
        ),
    ),
)

HEIS_ITEMS = Table(
    name="core.heis_items",
    description="Household Expenditure and Income Survey: one row for each line of spending, scaled to a year. "
    "A household can have several of one item. They add up to core.heis_spending.",
    key=(),
    microdata=True,
    columns=(
        _YEAR,
        _HOUSEHOLD,
        Column("item", "string", "SCI's code. From 1383 it has six digits, which begin with the COICOP class."),
        _DIVISION,
        Column("acquired", "string", "How the household came by it.", codes=WAYS_OF_ACQUIRING),
        Column("recall_months", "int8", "The period that was asked about.", "months", bounds=(1, 12)),
        Column("quantity", "float64", "From 1383: food in kilograms, and tobacco in its item's unit.", "a year"),
        Column("net_spending_rial", "float64", "Its value less sales_rial. NULL if it cannot be read.", _ANNUAL),
        Column("sales_rial", "float64", "Second-hand sales.", _ANNUAL),
    ),
)

LFS_PERSONS = Table(
    name="core.lfs_persons",
    description="Labour Force Survey: one row for each interview of a person. A year's weights add up to its people.",
    key=("year", "household_id", "visit", "member"),
    microdata=True,
    columns=(
        *_PERSON,
        Column("visit", "int8", "The household's visit, which is not the calendar quarter.", bounds=(1, 4)),
        Column("quarter", "int8", "Quarter, inferred from the rotation; NULL if that fails its check.", bounds=(1, 4)),
        _FRAME,
        Column("birth_year", "int16", "Year of birth, Solar Hijri.", bounds=(1200, 1499)),
        Column("birth_month", "int8", "Month of birth, Solar Hijri.", bounds=(1, 12)),
        Column("substitute", "bool", "The household stands in for the one first drawn."),
        Column("member_reported", "bool", "False where member is only the row's place, as in 1384-86.", required=True),
        Column("activity_reported", "string", "SCI's own ActivityStatus.", codes=ACTIVITIES),
        *_FULL_CODES,
        Column("nationality", "string", "Citizenship.", codes=("iranian", "afghan", "other")),
        *ON_THE_JOB,
        Column("second_job_status", "string", "Status in the second job.", codes=JOB_STATUSES),
        *ON_THE_SEARCH,
    ),
)

CENSUS_PERSONS = Table(
    name="core.census_persons",
    description="Public samples of the population census: one row for each person.",
    key=("year", "household_id", "member"),
    microdata=True,
    columns=(*_PERSON, *_FULL_CODES),
)

TABLES = (
    HEIS_HOUSEHOLDS,
    HEIS_PERSONS,
    HEIS_JOBS,
    HEIS_INCOMES,
    HEIS_SPENDING,
    HEIS_ITEMS,
    LFS_PERSONS,
    CENSUS_PERSONS,
)
