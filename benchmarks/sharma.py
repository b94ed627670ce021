"""The Sharma kernel against Nengo's simulator, optimised, at its faster precision, less the build."""

from functools import partial

import nengo

from benchmarks.measure import Comparison, alternate, seconds, size
from decisionbook.models.sharma import preset, reference
from decisionbook.models.sharma.simulation import Session

PARAMETERS = preset("reconstructed")
TRIALS, PEER_TRIALS = size((2880, 8), (80, 1))


def ours(bin_steps: int) -> float:
    chunks = Session(PARAMETERS, TRIALS, None, 0).chunks("fast", bin_steps)
    first = next(chunks)  # builds the network
    return seconds(lambda: sum(1 for _ in chunks)) / (TRIALS - len(first.trials))


def peer(bits: int) -> float:
    """With a constant stimulus, which spares a call to Python at every step."""
    session = Session(PARAMETERS, 1, None, 0)
    net = reference.network(PARAMETERS, 0, session.inputs)
    net.stimulus.output = session.inputs[0]
    with net:
        nengo.Probe(net.output)
    nengo.rc["precision"]["bits"] = str(bits)
    with nengo.Simulator(net, model=nengo.builder.Model(), progress_bar=False) as sim:
        taken = seconds(lambda: sim.run_steps(PEER_TRIALS * PARAMETERS.trial_steps))
    nengo.rc["precision"]["bits"] = "64"
    return taken / PEER_TRIALS


def compare() -> list[Comparison]:
    first, again = (seconds(Session(PARAMETERS, 1, None, 0).run) for _ in range(2))
    timers = (partial(ours, 0), partial(ours, 25), partial(peer, 32), partial(peer, 64))
    plain, recording, *peers = alternate(*timers)
    theirs = min(peers)
    note = (
        f"counting every spike: {theirs / recording:.0f} times; "
        f"importing and compiling: {first - again:.1f} s; building a network: {again:.1f} s"
    )
    return [Comparison("sharma", "Nengo's simulator", "trial", plain, theirs, None, note)]
