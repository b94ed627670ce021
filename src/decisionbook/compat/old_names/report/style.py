"""The name under which the released manuals give the figures' style."""

from decisionbook.analysis.plotting.style import *  # noqa: F403
