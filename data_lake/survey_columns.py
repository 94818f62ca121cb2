"""The long runs of columns in the survey tables: the HEIS's dwelling, and the LFS's further answers."""

from .declare import Column

_TENURES = ("owned", "owned_without_land", "rented", "deposit", "for_service", "free", "other")
_FUELS = ("kerosene", "gas_oil", "gas", "electricity", "wood", "dung", "other", "none")
_ASSETS = {
    "car": "a private car",
    "motorcycle": "a motorcycle",
    "bicycle": "a bicycle",
    "radio": "a radio",
    "cassette_player": "a cassette player",
    "monochrome_tv": "a black-and-white television",
    "colour_tv": "a colour television",
    "video_player": "a video or disc player",
    "computer": "a computer",
    "mobile_phone": "a mobile telephone",
    "freezer": "a freezer",
    "refrigerator": "a refrigerator",
    "fridge_freezer": "a fridge-freezer; asked from 1384",
    "stove": "a gas stove",
    "vacuum_cleaner": "a vacuum cleaner",
    "washing_machine": "a washing machine",
    "sewing_machine": "a sewing machine",
    "fan": "a fan",
    "portable_cooler": "a portable evaporative cooler",
    "portable_air_conditioner": "a portable air conditioner; asked from 1385",
    "dishwasher": "a dishwasher; asked from 1385",
    "microwave": "a microwave oven; asked from 1391",
    "piped_water": "piped water",
    "electricity": "electricity",
    "piped_gas": "piped gas",
    "landline": "a fixed telephone",
    "internet": "access to the internet",
    "bathroom": "a bathroom",
    "kitchen": "a kitchen",
    "cooler": "a fixed evaporative cooler; up to 1384, any fixed cooler",
    "central_cooling": "central cooling",
    "central_heating": "central heating",
    "boiler": "a combination boiler; asked from 1385",
    "air_conditioner": "a fixed air conditioner; asked from 1385",
    "sewerage": "a link to the public sewer; asked from 1386",
}
_SEARCH_METHODS = {
    "public_agency": "at the labour ministry's employment offices",
    "private_agency": "at other employment agencies",
    "employers": "by approaching employers",
    "friends": "by asking friends",
    "finance": "by seeking the means to start a business",
    "licence": "by applying for a licence",
    "adverts": "by placing or reading advertisements",
    "other": "in some other way",
}
_REASONS = (
    *("job_starts", "awaits_recall", "awaits_reply", "discouraged", "awaits_season", "knows_no_way"),
    *("ill", "studying", "family", "no_need", "other"),
)
_SITUATIONS = ("student", "homemaker", "retired", "other_income", "other")

DWELLING = (
    Column(
        "tenure",
        "string",
        "How the dwelling is held; deposit (rahn) is told from rented from 1383. This and all later columns are NULL "
        "without the tables P2.",
        codes=_TENURES,
    ),
    Column("rooms", "int8", "Rooms at the household's disposal.", bounds=(0, 99)),
    Column("floor_area_m2", "int16", "Floor area.", "square metres", bounds=(1, None)),
    Column("structure", "string", "The building's frame.", codes=("steel", "concrete", "other")),
    Column("cooking_fuel", "string", "Main fuel for cooking; gas is bottled or piped.", codes=_FUELS),
    Column("heating_fuel", "string", "Main fuel for heating.", codes=_FUELS),
    *(Column(f"has_{name}", "bool", f"Has {thing}.") for name, thing in _ASSETS.items()),
)

# NULL for all but the employed.
ON_THE_JOB = (
    Column("insured", "bool", "Is insured through the main job."),
    Column("firm_size", "string", "People at the main workplace.", codes=("1-4", "5-9", "10-19", "20-49", "50+")),
    Column("hours_main_job", "float64", "Usual weekly hours in the main job.", "hours", bounds=(0, 168)),
    Column("hours_last_week", "float64", "Hours worked last week in all jobs.", "hours", bounds=(0, 168)),
    Column("years_in_job", "int8", "Whole years in the main job.", "years", bounds=(0, 99)),
    Column("years_worked", "int8", "Whole years of work in all, for the employed.", "years", bounds=(0, 99)),
    Column("wants_more_hours", "bool", "Wanted to work more hours last week."),
    Column("available_more_hours", "bool", "Could have worked them; asked of those who wanted to."),
    Column(
        "underemployed",
        "bool",
        "The ILO's time-related underemployment: employed, under 44 hours last week, and willing and available to work "
        "more. NULL for all but the employed.",
    ),
    Column("seeks_other_job", "bool", "Is employed, and looked for another job last week."),
    Column("has_second_job", "bool", "Had another job last week."),
    Column("second_industry_code", "string", "As industry_code, for the second job."),
    Column("second_occupation_code", "string", "As occupation_code, for the second job."),
)

# NULL for the employed.
ON_THE_SEARCH = (
    Column("searched", "bool", "Has no job, and looked for one in the last four weeks."),
    *(Column(f"searched_by_{name}", "bool", f"Looked for it {how}.") for name, how in _SEARCH_METHODS.items()),
    Column("search_months", "int16", "How long the search has lasted; 12 or more is long.", "months", bounds=(0, None)),
    Column("why_not_searching", "string", "Why someone without a job did not look for one.", codes=_REASONS),
    Column("available", "bool", "Could have started a job. Not asked of those who want none."),
    Column(
        "potential_labour_force",
        "bool",
        "The ILO's potential labour force: searched but was not available, or was available but did not search. NULL "
        "for all but the inactive.",
    ),
    Column("worked_before", "bool", "Is without a job, but has had one."),
    Column("unemployment_benefit", "bool", "Draws unemployment insurance."),
    Column("situation", "string", "What someone inactive did last week; from 1387.", codes=_SITUATIONS),
)
