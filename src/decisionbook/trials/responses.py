"""From a model's decisions to a subject's responses, which take time and are sometimes guesses."""

from typing import Any

import numpy as np
import pandas as pd
from scipy.special import ndtri

from decisionbook.runtime.parameters import quantity
from decisionbook.runtime.seeds import generator
from decisionbook.trials.table import reward_lots, trial_table, with_final_choice
from decisionbook.trials.tasks import ReactionTime, Task

_EARLIEST = 0.001  # s; a wide spread could put a response before the onset


class AsFitted(ReactionTime):
    """The task of a fit's trials. A response that they could not have held counts as none."""

    min_rt: float = quantity(0.0, "s", "an earlier response is void", ge=0)
    max_rt: float | None = quantity(None, "s", "a later response is void", gt=0)
    silent_lapses: float = quantity(0.0, "", "share of the lapses without a response", ge=0, le=1)


class Responder:
    """Makes a table in consecutive parts, which give the same rows however it is cut.

    `p` has a `non_decision_time`, a `non_decision_sd`, a `lapse` and a `lapse_span`.
    """

    def __init__(self, p: Any, task: Task, seed: int) -> None:
        self._p = p
        self._timed = isinstance(task, ReactionTime)
        self._runs_on = isinstance(task, ReactionTime) and task.after > 0
        self._task = task if isinstance(task, AsFitted) else AsFitted()
        self._lots = reward_lots(seed)
        self._rng = generator(seed, "responses")

    def table(
        self, coherence: np.ndarray, choice: np.ndarray, time: np.ndarray, final: Any = None
    ) -> pd.DataFrame:
        """`choice` is +1, -1 or 0 for none, and `time` is that of the decision, in s.

        `final` is the choice at the end of a trial that runs on.
        """
        rt = time + self._p.non_decision_time
        is_lapse: Any = False
        if self._p.lapse or self._p.non_decision_sd:
            choice, rt, is_lapse = self._with_spread_and_lapses(choice, rt)
        if not self._timed:
            return trial_table(coherence, choice, self._lots)
        is_void = (rt < self._task.min_rt) | (rt > (self._task.max_rt or np.inf))
        choice = np.where(is_void, 0, choice)
        rt = np.where(choice == 0, np.nan, rt.round(9))
        table = trial_table(coherence, choice, self._lots, rt=rt)
        return with_final_choice(table, np.where(is_lapse, 0, final)) if self._runs_on else table

    def _with_spread_and_lapses(
        self, choice: np.ndarray, rt: np.ndarray
    ) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        p = self._p
        delay, attention, side, moment = self._rng.random((len(choice), 4)).T
        is_lapse = attention < p.lapse
        is_silent = attention < p.lapse * self._task.silent_lapses
        guess = np.where(is_silent, 0, np.where(side < 0.5, -1, 1))
        rt = np.where(is_lapse, moment * p.lapse_span, rt + p.non_decision_sd * ndtri(delay))
        return np.where(is_lapse, guess, choice), np.maximum(rt, _EARLIEST), is_lapse
