"""Reading the package's own source, as a lesson's threads do when they first ask the cache."""

import gc
import time
from concurrent.futures import ThreadPoolExecutor

from decisionbook.runtime import sources


def test_threads_may_parse_at_once():
    def give_way(*_):  # as a finaliser may, in the middle of a parse
        time.sleep(1e-4)

    def parse_from(depth):
        return parse_from(depth - 1) if depth else sources.parse(3000 * "x = [[1]]\n")

    gc.callbacks.append(give_way)
    try:
        with ThreadPoolExecutor(4) as pool:
            trees = list(pool.map(parse_from, range(4)))
    finally:
        gc.callbacks.remove(give_way)
    assert [len(tree.body) for tree in trees] == 4 * [3000]
