"""The studies and the raw files behind this version, and how to cite it."""

from collections.abc import Iterator

from ..blocks import Block, Listing, Text
from ..charts import Grid
from ..edition import Edition
from ..language import Language, catalogue, code
from . import Section


def blocks(edition: Edition, lang: Language) -> Iterator[Block]:
    manifest = edition.manifest
    yield Text(
        lang.say(
            "The Labour Force Survey, the Household Expenditure and Income Survey and the census are the work of the "
            "Statistical Centre of Iran. The estimates here are Karnama’s, from the files listed below, and may "
            "differ from the Centre’s official figures."
        )
    )
    studies = [(lang.name("study", study), lang.name("authors", study)) for study in catalogue("names")["study"]]
    yield Listing(
        title=lang.say("The studies"), grid=Grid((lang.say("Subject"), lang.say("Study")), studies), folded=True
    )
    files = {file for state in manifest.steps.values() if state.good for file in state.good.files}
    cells = [
        (code(file.name), lang.number(file.size, 0), code(file.sha256[:12]))
        for file in sorted(files, key=lambda file: (file.name, file.sha256))
    ]
    if cells:
        headings = (lang.say("File"), lang.say("Bytes"), lang.say("Start of its SHA-256"))
        yield Listing(title=lang.say("Raw files"), grid=Grid(headings, cells, numeric=(1,)), folded=True)
    yield Text(
        lang.say(
            "Cite these figures as version {version} of this lake, published by Karnama {release}. To trace a table to "
            "its files and settings, run {command}.",
            version=manifest.version,
            release=code(manifest.karnama),
            command=code(f"karnama lineage TABLE --version {manifest.version}"),
        )
    )
    if lang.code == "fa":
        yield Text(lang.say("The Persian text is model-translated."))


SECTION = Section(place=120, title=lambda lang: lang.say("Sources"), blocks=blocks)
