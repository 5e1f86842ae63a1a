"""On days that mix all the rules, plans are valid, and nothing served is said to be impossible."""

import pytest

from tests.rules.trial import try_day


@pytest.mark.parametrize(
    ("method", "days"), [("search", 60), ("auto", 15), ("decomposition", 10), ("exact", 5)]
)
def test_every_method_s_plans_pass_the_checker(method, days):
    trials = [try_day(seed, method) for seed in range(days)]
    assert [trial for trial in trials if trial.fault] == []
    # An empty plan is valid too, so this keeps the test from passing on nothing.
    assert sum(trial.served for trial in trials) > 0.4 * sum(trial.demands for trial in trials)
