"""karnama.toml: one section per topic, each declared in its own module."""

import tomllib
from pathlib import Path

from pydantic import ValidationError

from ..errors import UsageError
from .accounts import AccountsSettings
from .cge import CgeSettings
from .employment import EmploymentSettings
from .macro import MacroSettings
from .mobility import MobilitySettings
from .nairu import NairuSettings
from .report import ReportSettings
from .run import RunSettings
from .section import Section
from .statistics import StatisticsSettings
from .surveys import SurveySettings

DEFAULT_FILE = "karnama.toml"


class Settings(Section):
    run: RunSettings = RunSettings()
    surveys: SurveySettings = SurveySettings()
    macro: MacroSettings = MacroSettings()
    statistics: StatisticsSettings = StatisticsSettings()
    employment: EmploymentSettings = EmploymentSettings()
    nairu: NairuSettings = NairuSettings()
    accounts: AccountsSettings = AccountsSettings()
    cge: CgeSettings = CgeSettings()
    mobility: MobilitySettings = MobilitySettings()
    report: ReportSettings = ReportSettings()


def load_settings(path: Path | None = None) -> Settings:
    """Read `path`; without one, karnama.toml in the working directory if it exists, else the defaults."""
    if path is None:
        if not Path(DEFAULT_FILE).is_file():
            return Settings()
        path = Path(DEFAULT_FILE)
    try:
        raw = path.read_bytes()
        # Windows editors and shells write a byte-order mark, and some write UTF-16.
        text = raw.decode("utf-16" if raw[:2] in (b"\xff\xfe", b"\xfe\xff") else "utf-8-sig")
        return Settings.model_validate(tomllib.loads(text), context={"folder": path.resolve().parent})
    except OSError as error:
        raise UsageError(f"{path}: cannot read the settings: {error.strerror}") from None
    except UnicodeDecodeError:
        raise UsageError(f"{path}: save the settings as UTF-8") from None
    except tomllib.TOMLDecodeError as error:
        raise UsageError(f"{path}: not valid TOML: {error}") from None
    except ValidationError as error:
        raise UsageError(f"{path}: {describe_invalid(error)}") from None


def describe_invalid(error: ValidationError) -> str:
    problems = []
    for problem in error.errors():
        where = ".".join(str(key) for key in problem["loc"])
        what = problem["msg"].removeprefix("Value error, ")
        problems.append(f"{where}: {what}" if where else what)
    return "; ".join(problems)
