"""What only the notebook of 5a19c16 calls."""

import pandas as pd

from decisionbook.chapters.new_data import prose, studies
from decisionbook.runtime.run import Run


def fits_table() -> pd.DataFrame:
    return prose.fits_table(studies.fitted(Run()))
