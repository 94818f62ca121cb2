"""The base of every section of karnama.toml."""

from difflib import get_close_matches
from typing import Any

from pydantic import BaseModel, ConfigDict, model_validator


class Section(BaseModel):
    """Immutable settings that refuse an unknown key. A field's docstring is its comment in karnama.toml."""

    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False, use_attribute_docstrings=True)

    @model_validator(mode="before")
    @classmethod
    def _refuse_unknown_keys(cls, given: Any) -> Any:
        if isinstance(given, dict):
            known = [field.alias or name for name, field in cls.model_fields.items()]
            for key in given:
                if key not in known:
                    nearest = get_close_matches(str(key), known, n=1, cutoff=0)
                    hint = f"; did you mean '{nearest[0]}'?" if nearest else ""
                    raise ValueError(f"there is no setting '{key}'{hint}")
        return given
