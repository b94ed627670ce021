"""Each network at a size that runs in a moment, with a stimulation that it feels."""

from decisionbook import Silence, Stimulate

SMALL = {
    "wong-wang": {"coherence": [0.064, -0.128], "changes": {"timeout": 1.5, "lead": 0}},
    "wang": {"coherence": [0.5, -0.5], "changes": {"neurons": 400, "duration": 0.1}},
    "sharma": {"preset": "untuned", "changes": {"neurons": 96, "choice_neurons": 32}},
    "mante-rnn": {"changes": {"updates": 2}},
    "cisek": {},
    "saxe": {"coherence": [0.12, -0.12], "changes": {"hidden": 4, "updates": 2}},
}
# A population, an amount that raises it, and a span within the trial.
TARGETS = {
    "wong-wang": ("pool 2", 20, (0.02, 0.1)),
    "wang": ("pool 2", 1500, (0.02, 0.08)),
    "sharma": ("pfc", 3, (0.1, 0.3)),
    "mante-rnn": ("hidden", 3, (0.1, 0.3)),
    "cisek": ("M1", 2, (0.1, 0.3)),
    "saxe": ("hidden", 3, (1, 3)),
}


def stimulation(model, **options):
    return Stimulate(*TARGETS[model], **options)


def silence(model, **options):
    population, _, span = TARGETS[model]
    return Silence(population, span, **options)
