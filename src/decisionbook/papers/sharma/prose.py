"""The numbers that the chapter's text quotes."""

from decisionbook.papers.sharma import claims, measures, population, published
from decisionbook.runtime.results import Results, where


def numbers(networks: Results, trajectories: Results, rnn: Results) -> dict[str, str]:
    table = networks["networks"]
    median = table.groupby("reading").median()
    cosines = trajectories["geometry"].groupby("reading")["context_cosine"].median()
    middle = rnn["slow_points"].query("abs(output) <= 0.6")
    selected = where(middle, context="motion")
    return {
        "networks": str(len(where(table, reading="printed"))),
        "trials": f"{trajectories['trials']:,.0f}",
        "error_shown": f"{measures.errors(trajectories['curves'])['error']:.1f}",
        "error_rnn": f"{measures.errors(rnn['curves'])['error']:.1f}",
        **{f"error_{name}": f"{row['error']:.1f}" for name, row in median.iterrows()},
        **{f"history_{name}": f"{row['history']:z.2f}" for name, row in median.iterrows()},
        **{f"tau_{name}": claims.time_constant(row["decay"]) for name, row in median.iterrows()},
        **{f"cosine_{name}": f"{value:.2f}" for name, value in cosines.items()},
        "one_context": f"{trajectories['one_context']:.0%}",
        "hook": f"{population.hook(trajectories['panels']):.0%}",
        "hook_padded": f"{population.hook(trajectories['zero_padded']):.0%}",
        "distance": f"{population.distance_to_monkey(trajectories['panels']):.2f}",
        "distance_rnn": f"{population.distance_to_monkey(rnn['panels']):.2f}",
        "distance_published": f"{population.distance_to_monkey(published.rnn_trajectories()):.2f}",
        "rnn_first": f"{middle['first'].abs().median():.1f}",
        "rnn_second": f"{middle['second'].abs().median():.0f}",
        "rnn_angle": f"{middle['angle'].median():.0f}",
        "rnn_leak": f"{(selected['colour'] / selected['motion']).abs().median():.0%}",
    }
