"""Names that a chapter written for 432acf9 imports from `runtime.cache`."""

from decisionbook.runtime.experiments import experiment as assembled
from decisionbook.runtime.settings import STAND_IN_VARIABLE

__all__ = ["STAND_IN_VARIABLE", "assembled"]
