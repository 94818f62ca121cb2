"""What is estimated from the surveys: panels, transitions, shares and indicators."""

from ...common.choices import CHOICES
from ..declare import Column, Table
from .surveys import ACTIVITIES, EDUCATION_LEVELS, SECTIONS

_SOURCE = Column("source", "string", "The survey.", codes=("heis", "lfs", "census"))
_YEAR = Column("year", "int16", "Survey year, Solar Hijri.")
_ORIGIN_YEAR = Column("year", "int16", "Year of the first interview, Solar Hijri. The second is a year later.")
_COVERAGE = (
    Column(
        "coverage",
        "string",
        "'national', or the provinces, areas and quarters in the sample. Figures of other coverage do not compare.",
        required=True,
    ),
    Column("national", "bool", "The sample has every province of its year, both areas and all quarters."),
)
_BREAKDOWN = (
    Column(
        "breakdown",
        "string",
        "What the population is split by; all is the whole of it.",
        codes=("all", "sex", "age", "education", "area", "province", "quarter"),
    ),
    Column("category", "string", "The group within the breakdown, such as female, 25-34, rural, Tehran or Q1."),
)
_SHARE_ERROR = Column(
    "std_error",
    "float64",
    "Design-based standard error of share_pct. NULL if the cell lies in one cluster.",
    "percentage points",
    bounds=(0, None),
)
_SAMPLE = (
    Column(
        "sample_size",
        "int32",
        "Records in the cell's denominator: for a decile mean in the decile, for a pay gap of the rarer sex. LFS "
        "records are interviews.",
        required=True,
    ),
    Column("clusters", "int32", "Sampling clusters that those records come from.", required=True),
    Column(
        "respondents",
        "int32",
        "Distinct people among those records; households for spending, income and poverty. For a total, only those "
        "whom it counts.",
    ),
    Column("reliable", "bool", "False if the cell is too thin or too imprecise to quote.", required=True),
)
_WEIGHTING = Column(
    "weighting",
    "string",
    "survey is SCI's weights as they come; raked is those weights raked to core.population.",
    required=True,
    codes=("survey", "raked"),
)
_PANEL_WEIGHTING = Column(
    "weighting",
    "string",
    "survey is SCI's weights of the first interview; attrition is those weights adjusted for people lost.",
    required=True,
    codes=("survey", "attrition"),
)


def _share(description: str) -> Column:
    return Column("share_pct", "float64", description, "%", required=True, bounds=(0, 100))


LABOUR_INDICATORS = Table(
    name="results.labour_indicators",
    description="Indicators of work, pay, income, spending and poverty. The LFS is the source of official rates: "
    "the HEIS and the census ask about activity differently, so their rates are not comparable with it.",
    key=("source", "year", "breakdown", "category", "indicator"),
    columns=(
        _SOURCE,
        _YEAR,
        *_BREAKDOWN,
        Column("indicator", "string", "What is estimated. The name ends in its unit; rates are for age 15 and over."),
        Column("estimate", "float64", "The weighted estimate, in the indicator's unit.", required=True),
        Column(
            "std_error",
            "float64",
            "Design-based standard error, in the indicator's unit. NULL if the cell lies in one cluster.",
            bounds=(0, None),
        ),
        *_SAMPLE,
        *_COVERAGE,
        _WEIGHTING,
        Column("caveat", "string", "What must be said when the figure is quoted, if anything."),
    ),
)

CHOICE_SHARES = Table(
    name="results.choice_shares",
    description="People aged 16-65 by their choice. The HEIS counts jobs with an income and the LFS all work in the "
    "week before the interview, so their shares are not comparable.",
    key=("source", "year", "breakdown", "category", "choice"),
    columns=(
        _SOURCE,
        _YEAR,
        *_BREAKDOWN,
        Column("choice", "string", "Sector of work, else school, else home (the unemployed too).", codes=CHOICES),
        _share("Share of the category. Its four choices add up to 100."),
        _SHARE_ERROR,
        *_SAMPLE,
        *_COVERAGE,
        _WEIGHTING,
    ),
)

AGE_STRUCTURE = Table(
    name="results.age_structure",
    description="The population that each survey represents, in five-year age groups.",
    key=("source", "year", "breakdown", "category", "age_from"),
    columns=(
        _SOURCE,
        _YEAR,
        *_BREAKDOWN,
        Column("age_group", "string", "The age group, from 0-4 to 75+.", required=True),
        Column("age_from", "int16", "The group's lowest age.", "years"),
        _share("Share of the category. Its age groups add up to 100."),
        _SHARE_ERROR,
        Column(
            "persons",
            "float64",
            "The sum of the weights, which is too low for an extract of a survey. NULL for the HEIS unless raked: "
            "its weights do not add up to the population.",
            "persons",
            bounds=(0, None),
        ),
        *_SAMPLE,
        *_COVERAGE,
        _WEIGHTING,
    ),
)

RAKED_WEIGHTS = Table(
    name="core.raked_weights",
    description="The weights behind results whose weighting is raked. Empty unless the setting statistics.rake is on.",
    key=("source", "year", "household_id", "visit", "member"),
    microdata=True,
    columns=(
        _SOURCE,
        _YEAR,
        Column("household_id", "string", "As in the source's table of persons."),
        Column("visit", "int8", "The LFS visit; 1 for the other sources."),
        Column("member", "int16", "As in the source's table of persons."),
        Column("weight", "float64", "The raked weight. A HEIS household shares one.", required=True, bounds=(0, None)),
    ),
)


def _moves(name: str, description: str, states: tuple[str, ...]) -> Table:
    return Table(
        name=name,
        description=description,
        key=("source", "year", "breakdown", "category", "origin", "destination"),
        columns=(
            _SOURCE,
            _ORIGIN_YEAR,
            *_BREAKDOWN,
            Column("origin", "string", "The state at the first interview.", codes=states),
            Column("destination", "string", "The state a year later.", codes=states),
            _share("Share of those at the origin. Its destinations add up to 100."),
            _SHARE_ERROR,
            *_SAMPLE,
            *_COVERAGE,
            _PANEL_WEIGHTING,
        ),
    )


TRANSITIONS = _moves(
    "results.transitions",
    "Moves between choices over a year, for linked people aged 16-65 at both interviews. Miscoded answers count as "
    "moves. The HEIS and the LFS define work differently, so their rates are not comparable.",
    CHOICES,
)

LABOUR_FLOWS = _moves(
    "results.labour_flows",
    "Moves between employment, unemployment and inactivity over a year, for linked people aged 15 and over. The HEIS "
    "asks about activity in one question, so its rates are not comparable with the LFS's.",
    ACTIVITIES,
)


LATENT_TRANSITIONS = _moves(
    "results.latent_transitions",
    "Moves over a year corrected for classification error, between choices and between labour-force states, for the "
    "people of results.transitions and results.labour_flows. A real spell that shows at one interview only is partly "
    "taken for a miscoding, so these are lasting moves. sample_size counts those recorded at the origin.",
    (*CHOICES, *ACTIVITIES),
)

_RUN = (
    _SOURCE,
    Column("first_year", "int16", "First year of the run of linked years that was fitted together, Solar Hijri."),
    Column("last_year", "int16", "Its last year.", required=True),
)

CLASSIFICATION = Table(
    name="results.classification",
    description="How each lasting state is recorded at an interview, as estimated with results.latent_transitions. "
    "Off the diagonal are miscodings and short spells alike. sample_size counts people seen three times or more who "
    "were ever recorded in true_state.",
    key=("source", "first_year", "breakdown", "category", "true_state", "recorded_state"),
    columns=(
        *_RUN,
        *_BREAKDOWN,
        Column("true_state", "string", "The lasting choice or labour-force state.", codes=(*CHOICES, *ACTIVITIES)),
        Column("recorded_state", "string", "What the interview records.", codes=(*CHOICES, *ACTIVITIES)),
        _share("Share of those in the true state. Its recorded states add up to 100."),
        _SHARE_ERROR,
        *_SAMPLE,
        *_COVERAGE,
    ),
)

LATENT_FIT = Table(
    name="results.latent_fit",
    description="How well the chain behind results.latent_transitions fits, beside one that trusts every answer.",
    key=("source", "first_year", "variable", "category", "model"),
    columns=(
        *_RUN,
        Column(
            "variable", "string", "The four choices, or the three labour-force states.", codes=("choice", "activity")
        ),
        Column("category", "string", "Each sex is fitted apart.", codes=("male", "female")),
        Column("model", "string", "With classification error, or without.", codes=("latent", "markov")),
        Column(
            "g_squared",
            "float64",
            "Weighted deviance from the recorded histories; lower is better. It ignores the design, so it is no test.",
            required=True,
            bounds=(0, None),
        ),
        Column("degrees_of_freedom", "int32", "Possible histories, empty ones too, less parameters.", required=True),
        Column(
            "recorded_change_pct",
            "float64",
            "Of people seen three times or more, those whose last recorded state differs from their first.",
            "%",
            required=True,
        ),
        Column("fitted_change_pct", "float64", "The same share as the model gives it.", "%", required=True),
        Column("sample_size", "int32", "People in the fit.", required=True),
        Column("three_waves", "int32", "Those of them seen three times or more.", required=True),
        *_COVERAGE,
    ),
)


def _count(name: str, description: str) -> Column:
    return Column(name, "int32", description, "records", required=True, bounds=(0, None))


LINK_RATES = Table(
    name="results.link_rates",
    description="What became of everyone who could have been interviewed again a year later. Counts are unweighted.",
    key=("source", "year", "breakdown", "category"),
    columns=(
        _SOURCE,
        _ORIGIN_YEAR,
        *_BREAKDOWN,
        _count("eligible", "LFS: interviews at visits 1 and 2. HEIS: everyone, as its files do not say who is due."),
        _count("household_absent", "The household's key is not in the next year."),
        _count("person_absent", "The household is there, but nobody with this member number, birth date or age."),
        _count("ambiguous", "Several members share the sex and birth date, as twins do."),
        _count("key_matches", "A record was found: the sum of substitute, inconsistent and linked."),
        _count("substitute", "Refused, because another household answered: a substitute, or new occupants."),
        _count("inconsistent", "Refused, because sex or age differs; in the HEIS also if the head's does."),
        _count("linked", "Accepted: the rows of the panel."),
        Column("link_rate_pct", "float64", "Linked as a share of eligible.", "%", required=True, bounds=(0, 100)),
        *_COVERAGE,
    ),
)

_LINKED_PERSON = (
    Column("member", "int16", "Member number at the first interview."),
    Column("next_member", "int16", "Member number at the second.", required=True),
    Column("female", "bool", "Is a woman or a girl.", required=True),
    Column("age", "int16", "Age at the first interview.", "years"),
    Column("next_age", "int16", "Age at the second interview.", "years"),
    Column("urban", "bool", "Lives in an urban area."),
    Column("province", "int8", "SCI's province code."),
    Column("education", "string", "Level of education at the first interview.", codes=EDUCATION_LEVELS),
    Column("education_years", "int8", "Usual length of schooling up to that level.", "years"),
    Column("origin", "string", "Choice at the first interview; NULL outside ages 16-65 or if unknown.", codes=CHOICES),
    Column("destination", "string", "Choice a year later; NULL outside ages 16-65 or if unknown.", codes=CHOICES),
    Column("origin_activity", "string", "Labour-force status at the first interview.", codes=ACTIVITIES),
    Column("destination_activity", "string", "Labour-force status a year later.", codes=ACTIVITIES),
    Column("origin_isic_section", "string", "Industry of the main job at the first interview.", codes=SECTIONS),
    Column("destination_isic_section", "string", "Industry of the main job a year later.", codes=SECTIONS),
    Column(
        "weight",
        "float64",
        "SCI's weight at the first interview times attrition_factor. For shares: it does not add up to the population.",
        required=True,
        bounds=(0, None),
    ),
    Column("attrition_factor", "float64", "1 unless statistics.reweight_attrition is on.", required=True),
    Column("stratum", "string", "Sampling stratum at the first interview."),
    Column("cluster", "string", "Primary sampling unit at the first interview."),
    *_COVERAGE,
)
_HOUSEHOLD = Column("household_id", "string", "SCI's household key at the first interview.")

LFS_PANEL = Table(
    name="core.lfs_panel",
    description="Labour Force Survey: one row for each two interviews of one person a year apart, visits 1 and 3 or "
    "2 and 4. Only links that passed the person checks are here.",
    key=("year", "household_id", "visit", "member"),
    microdata=True,
    columns=(
        _ORIGIN_YEAR,
        _HOUSEHOLD,
        Column("next_household_id", "string", "The key at the second interview, with its own year.", required=True),
        Column("visit", "int8", "The first interview's visit. The second's is two higher.", codes=(1, 2)),
        *_LINKED_PERSON,
        Column("matched_on", "string", "What identified the person.", required=True, codes=("member", "birth_date")),
    ),
)

HEIS_PANEL = Table(
    name="core.heis_panel",
    description="Household Expenditure and Income Survey: one row for each person found again a year later, within "
    "a panel frame. Only links that passed the checks on the person and the head are here.",
    key=("year", "household_id", "member"),
    microdata=True,
    columns=(
        _ORIGIN_YEAR,
        _HOUSEHOLD,
        *_LINKED_PERSON,
        Column(
            "matched_on",
            "string",
            "member is the same member number; age is the same sex and relation, and an age exactly one higher.",
            required=True,
            codes=("member", "age"),
        ),
        Column("origin_earnings_rial", "float64", "Earnings at the first interview.", "rials a year, current prices"),
        Column("destination_earnings_rial", "float64", "Earnings a year later.", "rials a year, current prices"),
    ),
)


def _histories(source: str, description: str, wave: str, *own: Column) -> Table:
    lasting = ("female", "urban", "province", "education", "education_years", "weight", "stratum", "cluster")
    return Table(
        name=f"core.{source}_histories",
        description=f"{description}: one row for each interview of a person who is linked at least once. Area, "
        "education, weight and design are those of the person's first interview.",
        key=("person_id", "wave"),
        microdata=True,
        columns=(
            Column("person_id", "string", "The same at all of a person's interviews."),
            Column("wave", "int8", wave, bounds=(1, None)),
            Column("waves", "int8", "How many rows the person has.", required=True, bounds=(2, None)),
            Column("year", "int16", "Year of this interview, Solar Hijri.", required=True),
            Column("household_id", "string", "SCI's household key at this interview.", required=True),
            Column("member", "int16", "Member number at this interview.", required=True),
            Column("age", "int16", "Age at this interview.", "years"),
            Column("choice", "string", "The choice; NULL outside ages 16-65 or if unknown.", codes=CHOICES),
            Column("activity", "string", "Labour-force status.", codes=ACTIVITIES),
            Column("isic_section", "string", "Industry of the main job.", codes=SECTIONS),
            *own,
            *(column for column in _LINKED_PERSON if column.name in lasting),
            *_COVERAGE,
        ),
    )


LFS_HISTORIES = _histories("lfs", "Labour Force Survey", "The visit, 1 to 4. Visits 3 and 4 are a year after 1 and 2.")
HEIS_HISTORIES = _histories(
    "heis",
    "Household Expenditure and Income Survey",
    "1 for the person's first linked interview, and one more each year.",
    Column("earnings_rial", "float64", "As in core.heis_persons.", "rials a year, current prices"),
)

TABLES = (
    LFS_PANEL,
    HEIS_PANEL,
    LFS_HISTORIES,
    HEIS_HISTORIES,
    RAKED_WEIGHTS,
    LABOUR_INDICATORS,
    CHOICE_SHARES,
    AGE_STRUCTURE,
    TRANSITIONS,
    LABOUR_FLOWS,
    LATENT_TRANSITIONS,
    CLASSIFICATION,
    LATENT_FIT,
    LINK_RATES,
)
