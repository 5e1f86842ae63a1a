"""The manual's examples are run, and its tables of fields are held to the models."""

import json
import re
from pathlib import Path

import pytest

import daybefore
from daybefore._evaluation.scenarios import study_days
from daybefore._evaluation.study import read_study

DOCS = Path(__file__).parents[2] / "docs"


def text(page):
    return (DOCS / page).read_text(encoding="utf-8")


def examples(page, language):
    return re.findall(f"```{language}\n(.*?)```", text(page), re.DOTALL)


def first_json(page):
    return json.loads(examples(page, "json")[0])


def test_the_example_plan_is_valid_for_the_example_problem():
    assert (
        daybefore.check(
            first_json("reference/problem-file.md"), first_json("reference/plan-file.md")
        ).findings
        == []
    )


def test_the_example_scenarios_fit_the_example_problem():
    problem = daybefore.read_problem(first_json("reference/problem-file.md"))
    assert len(study_days(problem, read_study(first_json("designing/comparing.md")))) == 7


def test_the_library_s_examples_run(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("day.json").write_text(examples("reference/problem-file.md", "json")[0])
    names = {}
    exec("\n".join(examples("reference/library.md", "python")), names)
    assert daybefore.check("day.json", "plan.json").cost == pytest.approx(143)
    assert names["new_plan"].unserved == []


def test_every_field_of_a_problem_and_every_public_name_is_in_the_manual():
    schema = daybefore.Problem.model_json_schema()
    fields = {
        field for model in [schema, *schema["$defs"].values()] for field in model["properties"]
    }
    assert fields <= set(re.findall(r'[`"](\w+)[`"]', text("reference/problem-file.md")))
    assert set(daybefore.__all__) <= set(re.findall(r"`(\w+)", text("reference/library.md")))
