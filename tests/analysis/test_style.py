import matplotlib as mpl
import matplotlib.pyplot as plt
import pytest

from decisionbook.analysis.plotting import style

READERS = {"savefig.bbox": "tight", "axes.grid": True, "xtick.minor.visible": True}
READERS |= {"font.weight": "bold", "savefig.transparent": True, "figure.facecolor": "grey"}


@style.styled
def plate():
    figure, ax = style.panels(height=2)
    ax.plot([0, 1], label="a line")
    return figure


def with_pyplot():
    style.use()
    figure, ax = plt.subplots()
    ax.plot([0, 1])
    plt.close(figure)
    return figure


@pytest.mark.parametrize("draw", [plate, with_pyplot])
def test_a_readers_settings_move_no_pixel(draw):
    with mpl.rc_context():
        usual = style.png(draw())
    with mpl.rc_context(READERS):
        assert style.png(draw()) == usual
