"""Chapter 10's recipe reads files as people save them, and its travel desk fits the real data."""

import csv
import re
import statistics
from pathlib import Path

import numpy as np
import pytest
from scipy.optimize import linprog
from statsmodels.datasets import modechoice

from tests.book.contents import notebook
from tinybandit import _travel as desk

CHAPTER = Path(__file__).parents[1] / "book" / "10-your-problem.md"
ROUNDING = 0.005  # the module keeps two decimals


def read_log(tmp_path, text, saved_as="utf-8", **how):
    """Save `text`, and read it with the chapter's own function."""
    chapter, found = CHAPTER.read_text(encoding="utf-8"), {}
    exec(chapter[chapter.index("import pandas as pd") : chapter.index("log = read_log(")], found)
    (tmp_path / "log.csv").write_bytes(text.encode(saved_as))
    return found["read_log"](tmp_path / "log.csv", **how).values.tolist()


PLAIN = "day,temp,flow,profit,energy,rejects\nMon,20.5,9,1194.5,24,0.018\n"
ROWS = [[20.5, 9, 1194.5, 24, 0.018]]
EUROPEAN = PLAIN.replace(",", ";").replace(".", ",").replace("1194", "1.194")


@pytest.mark.parametrize(
    "text",
    [
        PLAIN.replace(",", ";") + ";;;;;\n",
        PLAIN.replace(",", "\t").replace("\n", "\r\n"),
        PLAIN.replace(",", ", "),
        "\ufeff" + PLAIN.replace("day,", "").replace("Mon,", ""),
    ],
)
def test_the_recipe_reads_other_separators_and_a_byte_order_mark(tmp_path, text):
    assert read_log(tmp_path, text) == ROWS


@pytest.mark.parametrize(
    ("text", "saved_as", "cure"),
    [
        (EUROPEAN, "utf-8", {"decimal": ",", "thousands": "."}),
        (PLAIN.replace("1194.5", '"1,194.5"'), "utf-8", {"thousands": ","}),
        ("Dryer log\n" + PLAIN, "utf-8", {"skiprows": 1}),
        (PLAIN, "utf-16", {"encoding": "utf-16"}),
    ],
)
def test_the_recipe_names_an_option_that_works_for_other_files(tmp_path, text, saved_as, cure):
    with pytest.raises(ValueError, match=", ".join(f"{k}={v!r}" for k, v in cure.items())):
        read_log(tmp_path, text, saved_as)
    assert read_log(tmp_path, text, saved_as, **cure) == ROWS


def follow_recipe(tmp_path, changes, until=None):
    """Run the simulator, the seven steps and Exercise 4, with a reader's changes to the code."""
    cells = [c for c in notebook(CHAPTER.stem).cells if c.cell_type == "code"]
    sources = [c.source for c in cells if not {"jupyter", "alt"} & set(c.metadata)]
    last = next(i for i, source in enumerate(sources) if "agent.save(" in source)
    simulator = cells[0].source.partition("fig, ax =")[0]
    code = "\n".join([simulator, *sources[: last + 1], sources[-1]])
    for old, new in (changes | {"mkdtemp()": f"mkdtemp(dir={str(tmp_path)!r})"}).items():
        assert code.count(old) == 1, old
        code = code.replace(old, new)
    exec(code[: code.index(until)] if until else code, found := {})
    return found


def test_the_recipe_does_not_take_a_squared_column_for_wrong_units(tmp_path):
    changes = {"assign(": 'assign(bend=steps["temp"] ** 2, ', '{"temp": 2, ': '{"temp": 0.25, '}
    found = follow_recipe(tmp_path, changes, until="agent = ")
    assert found["features"](found["log"])["bend"].mean() > 10
    assert not found["report"].alarms


def test_the_recipe_acts_alike_for_a_loss_a_floor_and_names_in_another_order(tmp_path):
    usual = follow_recipe(tmp_path, {})
    mirrored = follow_recipe(
        tmp_path,
        {
            "1.5, 0.002])": "1.5, 0.002]) * [-1, 1, -1]",  # the simulator's profit and rejects
            '"rejects": 0.025}': '"rejects": -0.025}',
            '{"energy": 2, "rejects": 0.0025}': '{"rejects": -0.0025, "energy": 2}',
            "SIGN = 1": "SIGN = -1",
            '{"temp": 20, "flow": 10}': '{"flow": 10, "temp": 20}',
            '{"temp": 2, "flow": 1.5}': '{"flow": 1.5, "temp": 2}',
        },
    )
    assert usual["history"]["arm"].nunique() > 5
    assert list(mirrored["history"]["arm"]) == list(usual["history"]["arm"])
    assert list(mirrored["setting"]) == pytest.approx(list(usual["setting"]))


@pytest.mark.parametrize(
    ("slip", "message"),
    [
        ({'"flow": 10}': '"flow": 1000}'}, "is USUAL in the log's units"),
        ({"    agent.update(*rounds(pd.DataFrame([row])))\n": ""}, "some rows were lost"),
    ],
)
def test_the_recipe_stops_at_a_slip(tmp_path, slip, message):
    with pytest.raises(AssertionError, match=message):
        follow_recipe(tmp_path, slip)


def test_the_data_are_in_the_public_domain():
    assert modechoice.COPYRIGHT == "This is public domain."


def test_the_derivation_shown_in_the_chapter_gives_the_parameters():
    text = CHAPTER.read_text(encoding="utf-8")
    (code,) = re.findall(r"^```python\n(.*?)^```", text, re.MULTILINE | re.DOTALL)
    found = {}
    exec(code, found)
    np.testing.assert_allclose(desk.MEANS, found["means"], rtol=0, atol=ROUNDING)
    np.testing.assert_allclose(desk.SPREADS, found["spreads"], rtol=0, atol=ROUNDING)


@pytest.mark.parametrize(("row", "column"), list(enumerate(["invt", "invc", "ttme"])))
def test_the_raw_file_gives_the_parameters_under_the_right_names(row, column):
    lines = Path(modechoice.__file__).with_name("modechoice.csv").read_text().splitlines()
    records = list(csv.DictReader(lines, delimiter=";"))
    code = {name: number for number, name in re.findall(r"(\d) - (\w+)", modechoice.NOTE)}
    values = [[float(r[column]) for r in records if r["mode"] == code[m]] for m in desk.MODES]
    assert [len(each) for each in values] == [210] * 4
    assert desk.MEANS[row] == pytest.approx(list(map(statistics.mean, values)), abs=ROUNDING)
    assert desk.SPREADS[row] == pytest.approx(max(map(statistics.stdev, values)), abs=ROUNDING)


def test_the_set_changes_and_always_holds_a_safe_usual_plan():
    week = [desk.plans_on(day) for day in range(5)]
    assert len(set(week)) == 3
    assert all(plans.contains(desk.USUAL) for plans in week)
    assert (desk.MEANS[1:] @ desk.USUAL < desk.LIMITS).all()


@pytest.mark.parametrize("day", [0, 1, 4])
def test_rescaling_keeps_the_optimum_of_the_problem_in_minutes_and_dollars(day):
    ride, *costs = desk.MEANS @ desk.plans_on(day).points.T
    best = linprog(ride, A_ub=costs, b_ub=desk.LIMITS, A_eq=[np.ones(len(ride))], b_eq=[1])
    assert desk.MEANS[0] @ desk.problem().optimal_policy(day).mean == pytest.approx(best.fun)


def test_logged_days_have_the_noise_that_the_problem_states():
    plans, outcomes = desk.logbook(20_000)
    noise = (outcomes - plans @ desk.MEANS.T) / desk.NOISE
    assert noise.mean(axis=0) == pytest.approx([0] * 3, abs=0.03)
    assert noise.std(axis=0) == pytest.approx([desk.problem().noise] * 3, abs=0.03)
    assert np.linalg.matrix_rank(plans) == 4


def test_a_longer_log_begins_with_the_shorter():
    for short, long in zip(desk.logbook(7, seed=3), desk.logbook(50, seed=3), strict=True):
        np.testing.assert_allclose(short, long[:7])
