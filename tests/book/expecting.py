"""What every paper's figures notebook must do. Each chapter's `test_notebook.py` asks it of its own."""

import re

import numpy as np
from matplotlib.text import Text

from decisionbook.report.opening import YOURS

# A sentence whose numbers follow the reader's model may not pass judgement on them.
CONCLUSIONS = re.compile(
    r"\b(match(es)?|agrees?|holds|fails?|criterion|better|worse|near(ly)?|close|only|so|therefore)\b"
)


def assert_truthful(changed, published, name):
    """`changed` is the page of a reader's model, which took the place of the model called `name`."""
    assert changed.figures.keys() == published.figures.keys()
    assert any(text.startswith("You changed") for text in changed.others)
    assert not re.search(r"\b(nan|inf)\b", "\n".join([*changed.prose, *changed.others]))
    for label, figure in changed.figures.items():
        assert name not in " ".join(text.get_text() for text in figure.findobj(Text)), label
        assert not points_out_of_sight(figure), label
    assert any(YOURS in text for text in changed.prose)
    fixed = set(sentences(published))
    live = [sentence for sentence in sentences(changed) if sentence not in fixed]
    assert [
        sentence for sentence in live if re.search(r"\d", sentence) and CONCLUSIONS.search(sentence)
    ] == []


def words_of(page, label):
    """All that a figure and its cell say."""
    drawn = (text.get_text() for text in page.figures[label].findobj(Text))
    return " ".join([*drawn, page.said[label]])


def assert_follows(student, page, label, edit, gone, new):
    """After one cell's `edit`, and then the figure's cell alone, the old words give way."""
    before, after = words_of(page, label), words_of(student.edit(*edit, label), label)
    assert (gone in before, new in before) == (True, False)
    assert (gone in after, new in after) == (False, True)


def sentences(page):
    return [
        each for text in page.prose for each in re.split(r"(?<=\.)\**\s", " ".join(text.split()))
    ]


def points_out_of_sight(figure):
    """How many lie over the top or under the bottom of their panel, within its width.

    A phase plane's curves run on past its frame, so there only fixed points count.
    """
    count = 0
    for ax in (ax for ax in figure.axes if ax.axison):
        (left, right), (low, high) = sorted(ax.get_xlim()), sorted(ax.get_ylim())
        is_plane = any("/d$t$" in line.get_label() for line in ax.lines)
        for line in ax.lines:
            if line.get_transform() is ax.transData and not (is_plane and line.get_marker() != "o"):
                x, y = np.asarray(line.get_xydata(), float).T
                count += np.sum((x >= left) & (x <= right) & ((y < low) | (y > high)))
    return count
