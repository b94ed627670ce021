"""The chapter's experiments. Each returns the numbers behind its figures and claims."""

from collections.abc import Iterator
from itertools import product
from typing import Any

import numpy as np
import pandas as pd

from decisionbook.papers.cisek import measures, published
from decisionbook.papers.cisek.parameters import PRESETS, Parameters
from decisionbook.papers.cisek.random_walk import WALKED, strict_score, walk
from decisionbook.papers.cisek.sensitivity import sobol
from decisionbook.papers.cisek.simulation import record, simulate, trial_seed
from decisionbook.runtime.cache import cached
from decisionbook.runtime.parallel import parallel_map
from decisionbook.runtime.results import Results
from decisionbook.runtime.run import Run

PRINTED, RECONSTRUCTED = PRESETS.values()
FRAME = 0.05  # s, between the stored columns of a map
TUNED_STEP = 3.0  # where the count of successes, on other seeds, crossed the published one
STEP_SIZES = (0.05, 0.1, 0.2, 0.5, 1.0, 3.0, 8.0)
WALK_DT = 0.025  # s: longer than usual, because the walks take 190,000 simulations


@cached
def examples(run: Run, parameters: Parameters = RECONSTRUCTED) -> Results:
    """One trial of each task, and the first error under a cue of a tenth the strength."""
    seed, weak = (
        run.seed_for("examples"),
        parameters.replace(pfc_cue_input=parameters.pfc_cue_input / 10),
    )
    trials = simulate(weak, trials=200, seed=seed)
    wrong = ((trials["correct"].fillna(1) == 0) & (trials["cue"] == "red")).argmax()
    recordings = {
        "printed": record(PRINTED, seed=seed),
        **{
            name: record(parameters, task=name, seed=seed)
            for name in ("two-target", "one-target", "colour-first")
        },
        "error": record(weak, seed=trial_seed(seed, int(wrong))),
    }
    every = round(FRAME / parameters.dt)
    return {
        f"sample_{name}": r.activity[::every].astype(np.float16) for name, r in recordings.items()
    }


@cached
def controls(run: Run, parameters: Parameters = RECONSTRUCTED) -> Results:
    """Shares of 200 networks that pass, under both presets and under harder conditions."""
    seeds = [run.seed_for("controls", n) for n in range(run.scale(paper=200, quick=40))]
    longer = measures.TASK.replace(cue_on=4.5, cue_off=7, go=7, end=7.7)
    conditions = {
        "printed": (PRINTED, measures.TASK),
        "reconstructed": (parameters, measures.TASK),
        "longer step": (parameters.replace(dt=WALK_DT), measures.TASK),
        "no cue": (parameters.replace(pfc_cue_input=0), measures.TASK),
        "3 s of memory": (parameters, longer),
        "Θ as white noise": (parameters.replace(noise_step=1), measures.TASK),
    }

    def shares(name: str) -> dict[str, Any]:
        p, task = conditions[name]
        rows = pd.DataFrame(measures.both_cues(p, seed, task) for seed in seeds)
        return {"reading": name, "networks": len(seeds), **rows.mean()}

    def gates(name: str) -> dict[str, Any]:
        p = conditions[name][0]
        pfc_alone, ppc_alone = (
            p.replace(target_input=0),
            p.replace(pfc_target_input=0, pfc_cue_input=0),
        )
        return {
            "reading": name,
            "networks": len(seeds),
            "waits": np.mean([measures.waits_then_wins(p, seed) for seed in seeds]),
            "pfc_peak": np.mean([measures.has_peak(pfc_alone, seed) for seed in seeds]),
            "ppc_peak": np.mean([measures.has_peak(ppc_alone, seed) for seed in seeds]),
        }

    return {
        "passes": pd.DataFrame(parallel_map(shares, conditions)),
        "gates": pd.DataFrame(parallel_map(gates, ["printed", "reconstructed"])),
    }


@cached
def search(run: Run) -> Results:
    """Each reading's best input strengths, picked on a few networks and judged on others."""
    few = [run.seed_for("search", n) for n in range(run.scale(paper=4, quick=1))]
    others = [run.seed_for("judge", n) for n in range(run.scale(paper=60, quick=10))]

    def judge(reading: dict[str, Any]) -> dict[str, Any]:
        options = [
            PRINTED.replace(
                **reading, target_input=ppc, pfc_target_input=pfc, pfc_cue_input=share * pfc
            )
            for ppc, pfc, share in product((1, 3, 10), (5, 20, 80), (0.5, 2, 8))
        ]
        best = max(options, key=lambda p: sum(strict_score(p, seed) for seed in few))
        rows = pd.DataFrame(measures.both_cues(best, seed) for seed in others)
        return {**reading, "both": rows["both"].mean(), "pmd3": rows["pmd3"].median()}

    return {"readings": pd.DataFrame(parallel_map(judge, _readings()))}


def _readings() -> Iterator[dict[str, Any]]:
    names = ("rectify", "f_baseline", "normalise", "pool_pfc")
    for values in product(("kernel", "sum"), (0.3, 0.0), (False, True), (False, True)):
        yield dict(zip(names, values, strict=True))


@cached
def walks(run: Run, parameters: Parameters = RECONSTRUCTED) -> Results:
    """Five walks for each preset, for the tuned step, and (shorter) for the strict criterion."""
    steps, p = run.scale(paper=published.SIMULATIONS, quick=200), parameters.replace(dt=WALK_DT)
    readings: dict[str, dict[str, Any]] = {
        "printed": {"parameters": PRINTED.replace(dt=WALK_DT), "steps": steps},
        "reconstructed": {"parameters": p, "steps": steps},
        "wide": {"parameters": p, "steps": steps, "step_size": TUNED_STEP},
        "strict": {"parameters": p, "steps": steps // 4, "criterion": "strict"},
    }
    cases = list(product(readings, range(5)))
    found = list(
        parallel_map(lambda c: walk(**readings[c[0]], seed=run.seed_for("walks", *c)), cases)
    )
    tables = {name: found[5 * n : 5 * n + 5] for n, name in enumerate(readings)}
    results: Results = {}
    for name, five in tables.items():
        results[f"each_{name}"] = pd.DataFrame(map(_outcome, five))
        results[f"each_ranges.{name}"] = _log_ranges(five)
    for name in PRESETS:
        start, count = readings[name]["parameters"], run.scale(paper=100, quick=10)
        results[f"each_audit.{name}"] = [_audit(t, start, count, run.seed) for t in tables[name]]
    shown = tables["reconstructed"]
    results["each_path"] = [
        t[list(WALKED)].where(t["success"]).ffill().bfill()[::10] for t in shown
    ]
    results["each_dead_ends"] = [t["dead_end"].cumsum()[::10] for t in shown]
    return results


def _outcome(table: pd.DataFrame) -> dict[str, float]:
    """Counts are for 10,000 simulations, whatever the walk's length."""
    return {
        "simulations": len(table),
        "successes": published.SIMULATIONS * table["success"].mean(),
        "dead_ends": published.SIMULATIONS * table["dead_end"].mean(),
        "blow_ups": table["performance"].isna().sum(),
    }


def _log_ranges(tables: list[pd.DataFrame]) -> np.ndarray:
    """Walks × (lowest, highest) × parameters, over successful simulations."""
    return np.log10([t.loc[t["success"], list(WALKED)].agg(["min", "max"]) for t in tables])


def _audit(table: pd.DataFrame, p: Parameters, count: int, seed: int) -> np.ndarray:
    """Of a walk's successes, the shares that pass Eq. 11 and the strict test on a new network."""
    if not table["success"].any():
        return np.full(2, np.nan)
    rows = table.loc[table["success"], list(WALKED)].sample(count, replace=True, random_state=seed)
    again = (
        measures.both_cues(p.replace(**values), trial_seed(seed, n))
        for n, values in enumerate(rows.to_dict("records"))
    )
    return pd.DataFrame(again)[["red", "both"]].mean().to_numpy()


@cached
def step_sizes(run: Run, parameters: Parameters = RECONSTRUCTED) -> Results:
    """Short walks, as seeds × STEP_SIZES."""

    def outcome(case: tuple[int, float]) -> dict[str, float]:
        steps, seed = run.scale(paper=750, quick=40), run.seed_for("step size", case[0])
        return _outcome(
            walk(parameters.replace(dt=WALK_DT), steps=steps, step_size=case[1], seed=seed)
        )

    table = pd.DataFrame(parallel_map(outcome, product(range(4), STEP_SIZES)))
    return {
        f"each_{name}": table[name].to_numpy().reshape(4, -1) for name in ("successes", "dead_ends")
    }


@cached
def sensitivity(run: Run, parameters: Parameters = RECONSTRUCTED) -> Results:
    return {
        "sobol": sobol(parameters.replace(dt=WALK_DT), run.scale(paper=512, quick=32), run.seed)
    }
