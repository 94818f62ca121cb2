"""The whole page: its sections in order, put through the templates."""

from base64 import b64encode
from collections.abc import Iterator
from datetime import datetime
from functools import partial

from jinja2 import Environment, FileSystemLoader, StrictUndefined

from .blocks import Tiles
from .edition import Edition
from .language import DATA, Language
from .marks import badges, csv_link
from .sections import sections

TEMPLATES = Environment(
    loader=FileSystemLoader(DATA),
    autoescape=True,
    undefined=StrictUndefined,
    trim_blocks=True,
    lstrip_blocks=True,
)


def render_page(edition: Edition, lang: Language) -> str:
    font = DATA / "fonts" / "Vazirmatn-NL.woff2"
    return TEMPLATES.get_template("page.html").render(
        lang=lang,
        marked=partial(badges, edition, lang),
        csv_link=partial(csv_link, edition),
        manifest=edition.manifest,
        published=datetime.fromisoformat(edition.manifest.created_at),
        alerts=list(alerts(edition, lang)),
        headlines=[Tiles([section.headline(edition, lang) for section in sections().values() if section.headline])],
        sections=[(name, s.title(lang), list(s.blocks(edition, lang))) for name, s in sections().items()],
        font=b64encode(font.read_bytes()).decode() if lang.code == "fa" else None,
    )


def alerts(edition: Edition, lang: Language) -> Iterator[tuple[str, str]]:
    """What a reader must know before the first figure."""
    if any(part.synthetic for part in edition.parts):
        yield (
            "synthetic",
            lang.say("This version holds synthetic data. Figures marked as synthetic do not describe Iran."),
        )
    if lang.code != "en" and not any(part.table == "meta.phrases" for part in edition.parts):
        yield "local", lang.say("An earlier release wrote this version, so some notes are in English until a refresh.")
    if troubled := sum(bool(state.failed or state.stale) for state in edition.manifest.steps.values()):
        yield (
            "stale",
            lang.say(
                "Steps that failed or are out of date: {count}. Figures marked as stale do not follow from the "
                "latest inputs, and others may be missing. The section on data quality gives the reasons.",
                count=troubled,
            ),
        )
