"""From cells to trials: what each column holds, in what units, and whether the result is sane."""
