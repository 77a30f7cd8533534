import itertools
from collections import Counter

import numpy as np
import pandas as pd
import pytest

from greenroute.experiments import statistics, taguchi

# Alinaghian, Jamshidian and Tirkolaee (2022), Table 6: the costs of VNS, ALNS and IALNS.
TABLE_6 = """
518.95 529.25 521.59    664.52 670.20 659.98    906.43 931.69 905.30    858.36 885.88 855.11
891.71 907.98 879.43    4689.61 4704.18 4469.28    4432.22 4480.11 4256.85    4309.38 4285.30 4102.55
4458.80 4413.78 4219.37    685.34 708.00 689.12    1289.43 1240.08 1253.93    2212.19 2152.67 2148.90
3281.76 3301.00 3145.81    654.66 647.72 645.65    1061.66 1109.00 1067.40    1579.70 1573.07 1523.60
1992.93 1970.90 1952.20    2309.07 2223.05 2239.38    2875.44 2860.50 2776.20    845.91 839.60 834.50
1438.25 1419.00 1402.73    1988.76 1978.43 1928.65    2769.37 2746.20 2696.72
"""


def test_friedman_on_the_2022_paper():
    costs = pd.DataFrame(np.array(TABLE_6.split(), float).reshape(23, 3), columns=["VNS", "ALNS", "IALNS"])
    statistic, p = statistics.friedman(costs)
    assert statistic == pytest.approx(21.217, abs=5e-4)
    assert p < 0.0005
    # Its Table 7 prints 1.255 for the last, but three mean ranks add up to 6.
    assert statistics.mean_ranks(costs).round(2).tolist() == [2.43, 2.35, 1.22]


def test_friedman_needs_three_methods_and_a_difference():
    assert statistics.friedman(pd.DataFrame({"a": [1, 2], "b": [2, 3]})) is None
    assert statistics.friedman(pd.DataFrame({"a": [1, 2], "b": [1, 2], "c": [1, 2]})) is None


def test_wilcoxon_and_holm():
    """Six wins of six have a chance of 2 / 64, on either side. Holm triples the least of three."""
    scores = pd.DataFrame({"a": [1.0] * 6, "b": [2, 3, 4, 5, 6, 7], "c": [1.0] * 6})
    tests = statistics.pairwise_tests(scores)
    assert tests.values.tolist() == [
        ["a", "b", 6, 0, 0, 2 / 64, 6 / 64],
        ["a", "c", 0, 6, 0, 1, 1],
        ["b", "c", 0, 0, 6, 2 / 64, 6 / 64],
    ]
    assert statistics.holm(np.array([0.04, 0.01, 0.03, 0.5])) == pytest.approx([0.09, 0.04, 0.09, 0.5])


@pytest.mark.parametrize(
    ("levels", "trials"), [([2] * 3, 4), ([2] * 7, 8), ([3] * 4, 9), ([3] * 5, 27), ([5] * 6, 25), ([3], 3)]
)
def test_taguchis_arrays_are_orthogonal(levels, trials):
    array = taguchi.orthogonal_array(levels)
    assert array.shape == (trials, len(levels))
    for one, other in itertools.combinations(array.T.tolist(), 2):
        pairs = Counter(zip(one, other, strict=True))
        assert set(pairs.values()) == {trials // levels[0] ** 2}
        assert len(pairs) == levels[0] ** 2


def test_mixed_levels_stay_in_proportion():
    two, three = taguchi.orthogonal_array([2, 3]).T.tolist()
    assert Counter(zip(two, three, strict=True)) == {(a, b): 2 - a for a in range(2) for b in range(3)}


def test_signal_to_noise():
    assert taguchi.signal_to_noise(pd.Series([2.0, 14.0])) == pytest.approx(-20)  # (4 + 196) / 2 = 100
