"""Each exercise's check, in a kernel that has run nothing but the lesson's imports."""

import re
from functools import cache

import pytest

from tests.book.running import Student

pytestmark = pytest.mark.slow

# For each lesson's exercises in turn, edits of the solution that a student might well make.
MISTAKES = {
    "wong-wang": [
        [
            ("(1 + opening)", "1"),
            ("gamma * tau_s", "0.641 * tau_s"),
            ("tau_s * rate", "0.06 * rate"),
        ],
        [("faster", "slower"), ("worse", "better")],
        [("(1 + opening)", "(2 + opening)"), ("+ p.i0", ""), ("p.j_self", "0.3725")],
        [
            ("- 0.2", "+ 0.2"),
            ("(time > start) & (time < start + 0.1)", "(time > 0.2) & (time < 0.3)"),
        ],
        [("1.8", "1.52"), ("pool 1", "pool 2"), ("1.5, 1.8", "0.5, 0.8"), ("1.8", "2.4")],
    ],
    "wang": [
        [("(1 - np.exp(-1))", "1"), ("(opening + closing)", "closing")],
        [("80 *", "40 *"), ("time >= 1.5", "time >= 1"), ("strength *", "30 *")],
        [("- seconds", "- 0.9 * seconds"), ("return brentq", "return 21 + 0 * brentq")],
        [("/ (2 - when)", ""), ("when / (2 - when)", "1")],
    ],
    "sharma": [
        [(" / (1 - keep)", ""), ("gain * ", ""), ("1 - context", "1 + context")],
        [("(1 - cue) / (1 + cue)", "1 - cue"), ("(1 - cue) / (1 + cue)", "0")],
        [("< 0", "> 0"), ("< 0", "<= 0"), ('trials.loc[conflict, "correct"].mean()', "0.75")],
        [(" * context**2", ""), ("context**2", "(context != 0)"), ("context**2", "abs(context)")],
        [("np.ones", "np.zeros"), ("[:-1]", ""), ("[:-1]", "[1:]")],
    ],
    "cisek": [
        [(" + inhibition", ""), ("beta * ", "2 * ")],
        [("if sum_first", "if False"), ("total = signal @ kernel", "total = kernel @ signal")],
        [("2 * ", ""), (" * blue_peak", ""), (" if a > b else 0", ""), ("[75]", "[60]")],
        [("80", "24")],
        [("<= go", "<= 5"), (".max()", ".mean()"), ("> 0.1", "> 0.05")],
    ],
    "saxe": [
        [("(1 - if_leftward)", "if_leftward"), ("left * ", ""), (" / 2", "")],
        [("1.0", "0.5")],
        [("[:, 4] +=", "[:, 4] -="), ("inputs[unit] *= -1", ""), ("[:, 4]", "[:, 3]")],
        [("right * prior", "right * 0.5"), ("(total - n)", "(15 - n)"), ("np.sum", "np.max")],
    ],
    "your-data": [
        [
            ("read_trials(table, max_rt=slowest)", "table[table.rt <= slowest]"),
            ("=slowest", "=0.9"),
        ],
        [("alike", "slower")],
        [("bias=True", "lapse=True")],
        [("min(scores, key=scores.get)", "'bound'")],
    ],
}
BEYOND_THE_PAPERS = {
    "side-by-side": [("mu0=10", "mu0=40"), ("0.15 * f", "-0.15 * f"), ("weights(1,", "weights(0,")],
    "new-data": [("early against", "easy"), ("7 - ahead", "8 - ahead"), (" / 2", "")],
}


@cache
def student_of(lesson):
    return Student(lesson).set_up()


@cache
def solved(lesson, number):
    return student_of(lesson).answer(number, student_of(lesson).solution(number))


def numbers(lesson, number, pattern):
    return [float(each) for each in re.findall(pattern, solved(lesson, number))]


@pytest.mark.parametrize(
    ("lesson", "number"),
    [(name, n) for name, own in MISTAKES.items() for n in range(1, len(own) + 1)],
)
def test_a_check_passes_the_solution_and_shows_where_a_mistake_fails(lesson, number):
    student = student_of(lesson)
    assert len(student.tagged("exercise")) == len(MISTAKES[lesson])
    assert student.answer(number, "").strip() == "Not answered yet."
    assert solved(lesson, number).startswith("Right.")
    for old, new in MISTAKES[lesson][number - 1]:
        assert old in student.solution(number)
        said = student.answer(number, student.solution(number).replace(old, new))
        assert re.match(r"Not yet\. For .*we expect", said), (old, said)


@pytest.mark.parametrize("chapter", BEYOND_THE_PAPERS)
def test_the_other_chapters_checks_tell_right_from_wrong(chapter):
    student = Student(chapter)
    student.run_all(skipping="remove-input", profile="quick")
    for number, (old, new) in enumerate(BEYOND_THE_PAPERS[chapter], 1):
        solution = student.solution(number)
        assert student.answer(number, solution.replace(old, new)).startswith("Not yet.")
        assert student.answer(number, solution).startswith("Right.")


def test_wong_wangs_solutions_say_what_is_so():
    usual, _ = numbers("wong-wang", 2, r"(\d+)% correct")
    first, *_, late = numbers("wong-wang", 4, r"(\d+)% correct")
    assert first + 10 < late == pytest.approx(usual, abs=2)


def test_wangs_solutions_say_what_is_so():
    _, _, at_40, at_80, _ = numbers("wang", 2, r"end at (\d+)")
    assert at_40 > 15 > at_80
    assert numbers("wang", 2, r"and (\d+) Hz")[-1] > 15
    assert numbers("wang", 3, r"= (\d+) Hz") == [21]
    assert numbers("wang", 3, r"takes (\S+) s") == [pytest.approx(0.44, rel=0.1)]


def test_sharmas_solutions_say_what_is_so():
    full, half, none = numbers("sharma", 3, r"(\d+)% correct")
    assert full > half > none == pytest.approx(50, abs=5)
    before, after = numbers("sharma", 4, r"(\d+)% of")
    assert abs(after - 50) < (before - 50) / 2
    context, *others = numbers("sharma", 5, r"r = (\S+)")
    assert context > max(others) >= min(others) > 0.5


def test_ciseks_solutions_say_what_is_so():
    assert numbers("cisek", 3, r"on (\d+) of") == [0, pytest.approx(40, abs=5)]
    one, close, far = numbers("cisek", 4, r": (\S+) s")
    assert abs(close - one) < (far - one) / 5
    usual, _, doubled = numbers("cisek", 5, r"on (\d+) of")
    assert (usual, doubled >= 10) == (0, True)


def test_saxes_solutions_say_what_is_so():
    best, unbiased = numbers("saxe", 1, r"(\S+) drops"), numbers("saxe", 1, r"against (\S+)")
    gains = [one - other for one, other in zip(best, unbiased, strict=True)]
    assert gains[0] > gains[1] > gains[2] > 0
