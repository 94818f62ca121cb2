"""Arrow's compute functions, which are made at import and so are unknown to a type checker."""

from typing import Any

import pyarrow.compute

pc: Any = pyarrow.compute
