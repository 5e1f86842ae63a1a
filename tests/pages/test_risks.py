from playwright.sync_api import expect

from daybefore import simulate
from tests.days import changed, small_day, small_plan, window
from tests.pages.test_plan_view import pictures, report  # noqa: F401 (a fixture)

TIGHT = changed(small_day(), cafe__windows=[window(0, 2400)], shop__windows=[window(0, 2600)])


def test_the_plan_view_marks_what_is_weak_and_says_why(report):  # noqa: F811
    page = report(small_day(), small_plan())
    expect(page.locator("#risks summary")).to_contain_text("0 stops at risk, 0 weak hand-overs")
    unmarked = [pictures(page, ".day-layer"), pictures(page, "#timeline canvas")]

    page, result = report(TIGHT, small_plan()), simulate(TIGHT, small_plan())
    assert pictures(page, ".day-layer") != unmarked[0]
    assert pictures(page, "#timeline canvas") != unmarked[1]
    expect(page.locator(".plan-head")).to_contain_text(f"On time{result.on_time:.1%}")
    page.get_by_text("2 stops at risk, 1 weak hand-over").click()
    page.get_by_role("link", name="T1 and F1").click()
    expect(page.locator("#details")).to_contain_text(
        "no time to spare for a late truck, so F1 waits"
    )
    page.get_by_role("link", name="cafe").click()
    late = f"Late on {result.stops[0].late:.0%} of days. It is planned with 100 s to spare"
    expect(page.locator("#details")).to_contain_text(late)
