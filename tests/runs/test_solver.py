"""How an attempt spends its time limit, with a stand-in for the solve."""

from types import SimpleNamespace

import pytest

from app.runs.schemas import RunOptions
from daybefore import Progress, read_plan, read_problem
from tests.days import small_day, small_plan
from worker import solver
from worker.messages import Assignment, CheckedPlan, Report

PLAN = read_plan(small_plan())
DEMANDS = len(small_day()["demands"])


@pytest.fixture
def attempt(monkeypatch):
    """Carry out a run of 100 s whose solve reports a plan once. Gives its job and its messages."""

    def carry_out(reports_at_s=1):
        jobs, said = [], []

        def run_job(problem, job, method):
            jobs.append(job)
            job.on_progress(Progress("searching", reports_at_s, 1, PLAN.cost, 0, lambda: PLAN))
            return PLAN

        monkeypatch.setattr(solver, "run_job", run_job)
        options = RunOptions(time_limit_s=100, method="exact").model_dump()
        assignment = Assignment(1, read_problem(small_day()).model_dump_json().encode(), options)
        solver.Attempt(assignment, SimpleNamespace(send=said.append)).carry_out()
        return jobs[0], said

    return carry_out


@pytest.mark.parametrize(("handing_in_s", "limit_s"), [(4, 96), (50, 90)])
def test_the_solve_leaves_time_to_hand_in_but_keeps_most_of_the_limit(
    attempt, monkeypatch, handing_in_s, limit_s
):
    monkeypatch.setattr(solver, "HANDING_IN_S_PER_DEMAND", handing_in_s / DEMANDS)

    job, _ = attempt()

    assert job.time_limit_s == pytest.approx(limit_s)


@pytest.mark.parametrize(("reports_at_s", "plans"), [(70, 2), (90, 1)])
def test_no_plan_is_kept_on_the_way_if_that_would_pass_the_limit(
    attempt, monkeypatch, reports_at_s, plans
):
    monkeypatch.setattr(solver, "KEEPING_S_PER_DEMAND", 20 / DEMANDS)

    _, said = attempt(reports_at_s)

    assert sum(isinstance(message, CheckedPlan) for message in said) == plans


def test_the_run_says_that_it_is_finishing_before_it_measures_its_result(attempt):
    *_, before, result, _ = attempt()[1]

    assert isinstance(before, Report) and (before.phase, before.cost) == ("finishing", PLAN.cost)
    assert result.figures["street"]["days"] == 1000
