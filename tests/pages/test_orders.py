"""A carrier's pages: correcting a file's columns, one order, the directory and standing orders."""

import base64

import pytest
from playwright.sync_api import expect

from tests.network.town import DAY, answer, demand, ids, listed, send, set_network, window
from tests.uploads.files import brief, read

pytestmark = pytest.mark.databases("sqlite")

ORDER = f"/days/{DAY}/order"
TASKS = "ref,Osoitetieto,weight,Total\nc1,Via Lunga 1,12.5,30\nc2,Via Corta 2,,20\n"
NO_HEADER = "s1;Shop 1;Via Lunga 1;Drop off;2\ns2;Shop 2;Via Corta 2;Pick up;3\n"


@pytest.fixture(autouse=True)
def town(dispatcher):
    set_network(dispatcher)


def choose_file(page, text):
    page.wait_for_load_state()
    with page.expect_navigation():
        page.set_input_files(
            "[type=file]", {"name": "day.csv", "mimeType": "text/csv", "buffer": text.encode()}
        )


def correct(page, column, label):
    with page.expect_navigation():
        page.get_by_label(column, exact=True).select_option(label=label)


def test_a_carrier_corrects_columns_sees_the_result_and_keeps_it(visit, carrier):
    page = visit(f"/days/{DAY}/demands", carrier)
    choose_file(page, "id,address,Osoitetieto,weight\nc0,Via Alta 9,x,1\n")
    expect(page.get_by_label("address", exact=True)).to_have_value("address")
    expect(page.get_by_role("alert")).to_contain_text("a size with no unit")

    choose_file(page, TASKS)
    correct(page, "Osoitetieto", "Address")
    correct(page, "weight", "Size, kg")
    expect(page.locator(".causes")).to_contain_text("no size")
    page.get_by_text("Defaults and the header").click()
    page.get_by_label("Default size").fill("5 kg")
    page.keyboard.press("Enter")
    expect(page.get_by_role("region", name="Orders as read")).to_contain_text("5 kg any time")
    assert ids(carrier) == []

    page.get_by_role("button", name="Confirm").click()
    expect(page.get_by_role("row", name="c2")).to_contain_text("Via Corta 2")
    assert (
        brief(read(carrier, TASKS))
        == brief(listed(carrier))
        == {
            "c1": {"address": "Via Lunga 1", "kg": 12.5},
            "c2": {"address": "Via Corta 2", "kg": 5},
        }
    )


def test_a_file_with_no_header_is_explained_by_position(visit, carrier):
    page = visit(f"/days/{DAY}/demands", carrier)
    choose_file(page, NO_HEADER)
    expect(page.get_by_role("heading", name="day.csv has no header")).to_be_visible()
    for number, label in enumerate(
        ["Order number", "Name", "Address", "Delivery or pickup", "Size, kg"], 1
    ):
        correct(page, f"Column {number}", label)
    page.get_by_role("button", name="Save for the next file").click()
    expect(page.get_by_role("status")).to_contain_text("Saved")
    assert brief(read(carrier, NO_HEADER))["s2"] == {
        "name": "Shop 2",
        "address": "Via Corta 2",
        "kind": "pickup",
        "kg": 3,
    }

    page.get_by_role("button", name="Forget what is saved").click()
    expect(page.get_by_role("heading", name="day.csv has no header")).to_be_visible()
    answer(carrier.get("/v1/upload-mapping"), 404)


def test_a_dispatcher_saves_a_carriers_columns_by_position(desk, carrier):
    content = "id,address,address\na,Via Alta 9,Via Lunga 1"
    form = {
        "name": "a.csv",
        "content": base64.b64encode(content.encode()).decode(),
        "carrier": "acme",
    }
    form |= {"header_row": "", "column-1": "", "was-1": "address", "save": "yes"}
    assert desk.submit(f"/days/{DAY}/demands", form | {"header_row": "-1"}).status_code == 422
    assert desk.submit(f"/days/{DAY}/demands", form | {"column-1": "nonsense"}).status_code == 422
    answer(carrier.get("/v1/upload-mapping"), 404)
    assert "Saved." in desk.submit(f"/days/{DAY}/demands", form).text
    assert read(carrier, content)[0]["address"] == "Via Lunga 1"


def test_a_carrier_adds_changes_and_withdraws_an_order(visit, carrier):
    page = visit(f"/days/{DAY}/demands", carrier)
    page.get_by_role("link", name="Add an order").click()
    typed = {
        "Order number": "#7",
        "Name": "<b>Bar</b>",
        "Address": "Via Lunga 1",
        "Size, kg": "4,5",
    }
    for label, text in (typed | {"Coordinates": "45.46, 9.18", "Time slots": "8-10"}).items():
        page.get_by_label(label, exact=True).fill(text)
    page.get_by_label("Kind").select_option("pickup")
    page.get_by_role("button", name="Save").click()
    expect(page.get_by_role("row", name="#7")).to_contain_text("<b>Bar</b> pickup Via Lunga 1")
    [order] = listed(carrier)
    assert (order["size"], order["location"]) == ({"kg": 4.5}, {"lat": 45.46, "lon": 9.18})

    page.get_by_role("link", name="#7").click()
    expect(page.get_by_label("Time slots")).to_have_value("08:00-10:00")
    page.get_by_label("Address").fill("Via Corta 2")
    page.get_by_role("button", name="Save").click()
    expect(page.get_by_role("row", name="#7")).to_contain_text("Via Corta 2")
    assert listed(carrier) == [
        order | {"address": "Via Corta 2", "location": None, "placing": "unsure"}
    ]

    page.get_by_role("link", name="#7").click()
    page.get_by_role("button", name="Withdraw").click()
    expect(page.get_by_role("status")).to_have_text("#7 is withdrawn.")
    assert ids(carrier) == []


def test_a_refused_order_keeps_what_was_typed_and_replaces_nothing(signed_in, carrier):
    send(carrier, demand("a"))
    pages, before = signed_in(carrier), listed(carrier)
    again = pages.submit(ORDER, {"id": "a", "address": "Via Lunga 1"})
    assert (again.status_code, "exists already" in again.text) == (409, True)
    backwards = pages.submit(ORDER, {"address": "Via Lunga 1", "windows": "10:00-09:00"})
    assert "Time slots: the window ends" in backwards.text
    assert 'value="Via Lunga 1"' in backwards.text
    assert listed(carrier) == before


def test_a_new_order_gets_a_number_and_the_defaults(signed_in, carrier):
    answer(carrier.put("/v1/upload-mapping", json={"default_size": {"kg": 5}}))
    assert (
        "It has the default size."
        in signed_in(carrier).submit(ORDER, {"address": "Via Lunga 1"}).text
    )
    assert [each["size"] for each in listed(carrier)] == [{"kg": 5}]


def test_a_dispatcher_acts_for_a_carrier_and_no_other_carrier_can(
    desk, signed_in, carrier, other_carrier
):
    fields = {"id": "a", "carrier": "acme", "address": "Via Lunga 1", "weekdays.tue": "on"}
    stranger = signed_in(other_carrier)
    for form, listing in (
        (ORDER, f"/days/{DAY}/demands"),
        ("/customer", "/customers"),
        ("/standing-order", "/standing-orders"),
    ):
        assert desk.submit(form, fields).status_code == 200
        assert "Via Lunga 1" in desk.get(f"{form}?id=a&carrier=acme").text
        assert "Via Lunga 1" in signed_in(carrier).get(listing).text
        assert "Via Lunga 1" not in stranger.get(f"{listing}?carrier=acme").text
        assert stranger.get(f"{form}?id=a&carrier=acme").status_code == 404
        assert stranger.submit(f"{form}?id=a&carrier=acme", {"remove": "yes"}).status_code == 404
        assert "Via Lunga 1" not in desk.submit(f"{form}?id=a&carrier=acme", {"remove": "yes"}).text


def test_a_standing_pickup_takes_its_door_from_the_directory(signed_in, carrier):
    pages = signed_in(carrier)
    file = (
        "customers.csv",
        "customer,name,address,window\n7,Shop 1,Via Lunga 1,8-10\n8,Shop 2,Via Corta 2,",
    )
    assert "Added 2 customers" in pages.submit("/customers", files={"file": file}).text
    order = {"id": "crates", "customer": "7", "kind": "pickup", "size.kg": "9"}
    assert "Tick the weekdays" in pages.submit("/standing-order", order).text
    pages.submit("/standing-order", order | {"weekdays.mon": "on"})
    [copy] = listed(carrier)
    assert (copy["kind"], copy["address"], copy["standing"]) == ("pickup", "Via Lunga 1", True)

    stored = answer(carrier.get("/v1/standing-orders/crates"))
    assert stored["windows"] == [window("08:00", "10:00")]
    shown = {name: stored[name] for name in ("name", "address", "first_day")} | {
        "windows": "08:00-10:00"
    }
    pages.submit(
        "/standing-order?id=crates", order | shown | {"customer": "8", "weekdays.mon": "on"}
    )
    assert brief(listed(carrier))["crates"] == {
        "customer": "8",
        "name": "Shop 2",
        "address": "Via Corta 2",
        "kind": "pickup",
        "kg": 9,
    }
