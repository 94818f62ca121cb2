"""The one exception family. A message names the cause and is shown to the user as it stands."""


class KarnamaError(Exception):
    """Anything Karnama reports without a traceback. The command exits with status 1."""


class DataError(KarnamaError):
    """An input is wrong. Trying again on the same input cannot help."""


class ModelError(KarnamaError):
    """A model did not solve or converge, so it has no result to publish."""


class LakeError(KarnamaError):
    """The lake cannot be opened, read or written."""


class SetupError(KarnamaError):
    """This machine lacks something, such as mdbtools. The same input may pass once that is mended."""


class UsageError(KarnamaError):
    """A wrong call or setting. The command exits with status 2."""
