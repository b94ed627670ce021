"""Finding every paper's experiments and figures, so that a new paper is checked unasked."""

import inspect
from importlib import import_module

from decisionbook.papers import paper_names

IMAGE_OPTIONS = {"dpi": 70, "metadata": {"Software": None}}


def _decorated(paper, room):
    module = import_module(f"decisionbook.papers.{paper}.{room}")
    return {
        name: function
        for name, function in vars(module).items()
        if hasattr(function, "__wrapped__")
        and function.__module__ == module.__name__
        and not name.startswith("_")
    }


def experiments(paper):
    return _decorated(paper, "experiments")


def figures(paper):
    return _decorated(paper, "figures")


def every(finder):
    return [(paper, name) for paper in paper_names() for name in finder(paper)]


def is_random(experiment):
    return "run" in inspect.signature(experiment).parameters


def perform(experiment, run):
    return experiment(run) if is_random(experiment) else experiment()


def feed(function, results_of):
    """Call a figure or `assess`, whose arguments are named after experiments."""
    return function(*map(results_of, inspect.signature(function).parameters))
