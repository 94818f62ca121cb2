"""The [surveys] section of karnama.toml."""

from pathlib import Path

from pydantic import Field, ValidationInfo, field_validator

from .section import Section

_DIVISIONS = r"^\s*\d\d?(-\d\d?)?(\s*,\s*\d\d?(-\d\d?)?)*\s*$"


class SurveySettings(Section):
    """How the raw surveys are read and harmonised."""

    layouts: str | None = None
    """A YAML file of your own that corrects or adds survey years, as docs/surveys.md describes. A relative path
    starts from the folder of this file."""

    tradable_isic3: str = Field(default="1-37", pattern=_DIVISIONS)
    """The tradable divisions of ISIC revision 3, as in "1-37, 61". By default agriculture, mining and manufacturing."""

    tradable_isic4: str = Field(default="1-33", pattern=_DIVISIONS)
    """The same for ISIC revision 4."""

    @field_validator("layouts")
    @classmethod
    def _beside_the_settings(cls, path: str | None, info: ValidationInfo) -> str | None:
        folder = (info.context or {}).get("folder")
        return str(Path(folder, Path(path).expanduser())) if path and folder else path
