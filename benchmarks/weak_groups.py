"""The search for weak groups: its false alarms, its power and its speed."""

from functools import partial

from benchmarks.timing import Measurements, seconds
from benchmarks.weak_cases import PLANTED, SOUND, Case

RUNS = 400


def rows() -> Measurements:
    for name, case in SOUND.items():
        share = case.false_alarms(RUNS)
        yield f"False alarms: {name}", f"{share:.1%}"
    for name, case in PLANTED.items():
        share = case.power(RUNS)
        yield f"The planted group is found: {name}", f"{share:.1%}"
    cases = [Case(rows=rows, planted=0.78) for rows in (20_000, 200_000, 2_000_000)]
    small, middle, large = seconds(
        *(partial(case.search, case.log(0)) for case in cases), repeats=3
    )
    yield "20,000 rows of 10 columns", f"{small:.2f} s"
    ratio = large / middle
    yield "2,000,000 rows against 200,000", f"{ratio:.1f}×"
