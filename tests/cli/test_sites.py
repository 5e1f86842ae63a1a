import csv
import json

from tests.days import demand, small_day
from tests.studies.test_sites import QUESTION


def test_compare_searches_over_sites_and_days(run, folder):
    (folder / "sites.json").write_text(json.dumps(QUESTION))
    (folder / "quiet.json").write_text(json.dumps(small_day(demands=[demand("cafe", 1000, 0)])))

    code, out, err = run("compare day.json sites.json --day quiet.json --json a --csv b")

    # The truck costs 122, the bike 25 on one day and 23 on the other, and the site 10.
    assert code == 0 and "20/20" in err
    assert out.splitlines()[1].split()[:6] == ["1", "*", "near", "156.0", "+/-", "0.0"]
    assert json.loads((folder / "a").read_text())["best"]["cost"] == 156
    assert [row["sites"] for row in csv.DictReader((folder / "b").open())] == ["near", "near + far"]


def test_further_days_need_a_sites_file(run, folder):
    (folder / "study.json").write_text("[]")

    code, _, err = run("compare day.json study.json --day day.json")

    assert code == 2 and "goes with a sites file" in err
