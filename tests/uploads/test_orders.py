"""How rows become orders: their items, ids, customers, time slots and defaults."""

import pytest

from app.uploads.tables import MappingRow
from tests.network.town import answer, ids, listed
from tests.uploads.files import brief, post_file, read, refused, save_mapping, workbook

pytestmark = pytest.mark.databases("sqlite")

ITEMS = """Order,Address,Item,Qty,{}
a,Via Lunga 1,Item 1,2,{}
b,Via Corta 2,Item 1,1,1
a,Via Lunga 1,Item 2,3,{}"""
NO_HEADER = """s1;;Shop 1;Via Lunga 1;Drop off;45.46,9.18;00:03:00;;2
s2;;Shop 2;Via Corta 2;Pick up;45.47,9.19;00:03:00;3;"""


def sizes(client, content):
    return [each["size"].get("kg") for each in read(client, content)]


@pytest.mark.parametrize(
    ("header", "first", "second", "kg"),
    [
        ("Weight (kg)", 0.1, 0.2, 0.3),
        ("Line item weight (kg)", 4, 4, 8),
        ("Total weight (kg)", 4, 5, 9),
        ("Total weight (kg)", 4, "", 4),
        ("Order weight (kg)", 4, 4, 4),
        ("Item weight (kg)", 4, 5, 23),
        ("kg each", 0.1, 0.1, 0.5),
    ],
)
def test_an_orders_rows_add_up_as_their_header_says(acme, header, first, second, kg):
    assert sizes(acme, ITEMS.format(header, first, second)) == [kg, 1]


def test_a_mapping_says_whose_size_a_total_is(acme):
    content = ITEMS.format("Total kg", 4, 4)
    assert "ambiguous" in refused(acme, content)[0]["cause"]
    for target, kg in (("kg", 8), ("order kg", 4), ("kg per item", 20)):
        save_mapping(acme, columns={"Total kg": target})
        assert sizes(acme, content) == [kg, 1]


def test_a_quantity_that_multiplies_nothing_is_noted(acme):
    assert "not multiplied" in post_file(acme, ITEMS.format("kg", 4, 5))["notes"][-1]


def test_an_item_with_no_size_or_no_quantity_is_not_guessed(acme):
    assert [each["cell"] for each in refused(acme, ITEMS.format("kg", 4, ""))] == ["E4"]
    uncounted = ITEMS.format("kg per item", 4, 5).replace("Item 2,3", "Item 2,")
    assert [each["cell"] for each in refused(acme, uncounted)] == ["D4"]


def test_an_id_at_two_doors_is_a_duplicate(acme):
    [fault] = refused(acme, ITEMS.format("kg", 4, 5).replace("1,Item 2", "9,Item 2"))
    assert fault["detail"].endswith("row 2 has it too, with another `address`.")


def test_a_last_item_is_not_taken_for_the_totals(acme):
    assert sizes(acme, "id,address,item,kg\na,Via Lunga 1,Item 1,4\n,,Item 2,4") == [8]


def test_an_order_that_is_cancelled_later_is_withdrawn(acme, other_carrier):
    content = "id,address,status\na,Via Lunga 1,open\nb,Via Corta 2,{}"
    post_file(acme, content.format("open"))
    post_file(other_carrier, content.format("open"))
    assert post_file(acme, content.format("Cancelled"), dry_run=True)["withdrawn"] == 1
    assert ids(acme) == ["a", "b"]
    assert post_file(acme, content.format("Cancelled"))["withdrawn"] == 1
    assert (ids(acme), ids(other_carrier)) == (["a"], ["a", "b"])


def test_rows_with_no_ids_get_the_same_again_and_none_tells_a_name(acme):
    header, rows = (
        "Recipient_Name,Address_Line1,Notes\n",
        ["Shop 1,Via Lunga 1,", "Shop 2,Via Corta 2,"],
    )
    assert post_file(acme, header + "\n".join([*rows, rows[0]]))["created"] == 3
    again = post_file(acme, header + "\n".join([rows[1] + "Ring", rows[0], rows[0]]))
    assert (again["created"], again["changed"], again["unchanged"]) == (0, 1, 2)
    assert not any("Shop" in each["id"] or "customer" in each for each in listed(acme))


def test_a_name_is_a_customer_if_it_has_one_place_or_is_in_the_directory(acme):
    content = (
        "id,Name,lat,lon,kg\na,Shop 1,45.46,9.18,1\nb,Shop 2,45.46,9.19,1\nc,Shop 2,45.47,9.19,1"
    )
    demands = read(acme, content)
    assert [each["name"] for each in demands] == ["Shop 1", "Shop 2", "Shop 2"]
    assert [each.get("customer") for each in demands] == ["Shop 1", None, None]
    answer(acme.put("/v1/customers/Shop 2", json={"address": "Via Corta 2"}))
    assert [each["customer"] for each in read(acme, content)] == ["Shop 1", "Shop 2", "Shop 2"]


def test_delivery_and_demand_are_ids_beside_a_size(acme):
    for header in ("Delivery", "Demand"):
        assert read(acme, f"{header},lat,lon,kg\n801,45.46,9.18,1")[0]["id"] == "801"


def test_harmless_numbers_are_ignored_with_a_note(acme):
    content = "id,lat,lon,kg,postalcode,Total EUR,Loyalty,Tour\na,45.46,9.18,1,00130,49.90,217,3"
    [note] = post_file(acme, content)["notes"]
    assert note == 'Columns that were ignored: "postalcode", "Total EUR", "Loyalty", "Tour".'


SLOTS = {
    "08:00-10:00": [
        "8-10",
        "8.00 - 10.00",
        "8-10am",
        "between 8 and 10",
        "from 8:00 to 10:00",
        "Morning (08:00-10:00)",
        "2027-03-01 08:00-10:00",
        "Mon 1 Mar 2027, 8:00 AM - 10:00 AM",
        "2027-03-01 08:00 - 2027-03-01 10:00",
        "2027-03-01T08:00+01:00/2027-03-01T10:00+01:00",
    ],
    "05:00-10:00": ["before 10:00", "by 10am"],
    "08:00-15:00": ["after 8", "from 08:00"],
}


def test_time_slots_in_one_cell(acme, subtests):
    content = 'id,address,Time slot\na,Via Lunga 1,"{}"'.format
    for window, slots in SLOTS.items():
        for slot in slots:
            with subtests.test(slot):
                assert brief(read(acme, content(slot)))["a"]["windows"] == [window]
    assert "windows" not in read(acme, content("Any time"))[0]
    assert refused(acme, content("2027-03-04 08:00-10:00"))[0]["cell"] == "C2"


def test_a_phone_that_was_rounded_is_left_out_with_a_note(acme):
    receipt = post_file(
        acme, workbook(Day=[["id", "address", "phone"], ["a", "Via Lunga 1", "3.9021E+11"]])
    )
    assert "C2 (the spreadsheet has rounded" in receipt["notes"][0]
    assert "phone" not in listed(acme)[0]


def test_defaults_fill_blanks_with_a_note(acme):
    content = "id,customer,address,kg,service_s\na,,Via Lunga 1,,\nb,,Via Corta 2,0,60\nc,7,,3,"
    answer(acme.put("/v1/customers/7", json={"address": "Via Alta 7", "service_s": 30}))
    assert "no size" in refused(acme, content)[0]["cause"]
    save_mapping(acme, default_size={"kg": 5}, default_service_s=120)
    assert post_file(acme, content)["notes"] == [
        "The default size of 5 kg was used for a.",
        "The default service time of 120 s was used for a.",
    ]
    assert [(each["size"]["kg"], each["service_s"]) for each in listed(acme)] == [
        (5, 120),
        (0, 60),
        (3, 30),
    ]
    answer(acme.put("/v1/upload-mapping", json={"default_size": {"crates": 1}}), 422)


@pytest.mark.parametrize("picked_up", ["picked up kg", "kg"])
def test_a_file_with_no_header_is_read_by_position(acme, picked_up):
    assert "has no header" in post_file(acme, NO_HEADER, 422)["detail"]
    names = [
        "id",
        None,
        "recipient name",
        "address",
        "kind",
        "coordinates",
        "service",
        picked_up,
        "kg",
    ]
    save_mapping(acme, positions=dict(enumerate(names, start=1)))
    expected = {
        "s1": {"name": "Shop 1", "address": "Via Lunga 1", "service_s": 180, "kg": 2},
        "s2": {
            "name": "Shop 2",
            "address": "Via Corta 2",
            "service_s": 180,
            "kg": 3,
            "kind": "pickup",
        },
    }
    cells = [line.split(";") for line in NO_HEADER.splitlines()]
    for content in (NO_HEADER, workbook(Day=cells), "A;B;C;D;F;H;I;J;K\n" + NO_HEADER):
        assert brief(read(acme, content)) == expected
    # A file with headers of its own is not read by those positions.
    assert read(acme, "kg,lat,lon,id\n4,45.46,9.18,a")[0]["size"] == {"kg": 4}


def test_positions_overrule_the_headers_in_a_named_row(acme):
    save_mapping(acme, positions={2: None, 3: "address"}, header_row=1)
    assert read(acme, "id,address,address\na,Via Alta 9,Via Lunga 1")[0]["address"] == "Via Lunga 1"


def test_name_means_customer_in_a_mapping_that_the_first_release_saved(acme, database):
    saved = {"columns": {"Butik": "name", "Nr": "delivery"}, "names": {}, "sheet": None}
    with database.write() as session:
        session.add(MappingRow(carrier="acme", mapping=saved))
    demands = read(acme, "Nr,Butik,client,lat,lon\n1,Shop 1,x,45.46,9.18\n2,Shop 1,y,45.47,9.18")
    assert brief(demands) == {"1": {"customer": "Shop 1"}, "2": {"customer": "Shop 1"}}


def test_a_directory_takes_addresses_and_phones(acme):
    answer(
        acme.post("/v1/customers", content="Name;Street;City;Phone\nShop 1;Via Lunga 1;Milano;001")
    )
    [demand] = read(acme, "Recipient name,kg\nShop 1,4")
    assert (demand["customer"], demand["address"], demand["phone"]) == (
        "Shop 1",
        "Via Lunga 1, Milano",
        "001",
    )


def test_what_data_tools_write_for_nothing_is_nothing(acme):
    content = "id,street,house number,Address 2,zip,Cancelled at,Total\n,,,,,,EUR\n"
    content += "a,Via Lunga,1.0,NaN,20121.0,NaT,5"
    assert brief(read(acme, content)) == {"a": {"address": "Via Lunga 1, 20121"}}


def test_a_shops_date_may_be_that_of_the_sale_or_hold_the_slot(acme):
    content = "id,address,Price,Tax,Total,{}\na,Via Lunga 1,4,1,5,{}\nb,Via Corta 2,4,1,5,{}".format
    assert len(read(acme, content("Date", "2027-02-25 09:10", "2027-02-26 09:10"))) == 2
    assert len(refused(acme, content("Date", "2027-02-26", "2027-02-26"))) == 2
    assert len(read(acme, content("Paid at", *["2027-02-26T09:10:00-05:00"] * 2))) == 2
    slots = content("Delivery date", *["2027-03-01 08:00-10:00"] * 2)
    assert brief(read(acme, slots))["b"]["windows"] == ["08:00-10:00"]


def test_a_title_above_rows_with_no_header_is_skipped_with_a_note(acme):
    save_mapping(acme, positions={1: "id", 4: "address"})
    receipt = post_file(acme, "Monday's round\n\n" + NO_HEADER)
    assert (receipt["created"], "above row 3" in receipt["notes"][0]) == (2, True)
