"""From an empty service to a rider's phone, with real processes and nothing but the pages."""

import pytest
from playwright.sync_api import expect

from app.pages.links import sign_in_link
from tests.service.deployment import PATIENCE_S

pytestmark = pytest.mark.databases("sqlite")

TIMEZONE = "Europe/Rome"
PLACES = {
    "distribution centre": ("yard", "45.48, 9.17"),
    "satellite": ("square", "Esplanade 20, Norwick"),
    "depot": ("shed", "Via Verdi 4"),
}
# A shop's export: a row for each line item, billing beside shipping, and a cancelled order.
ORDERS = b"""\
Name,Email,Financial Status,Fulfillment Status,Total,Created at,Lineitem quantity,Lineitem name,\
Lineitem price,Billing Name,Billing Address1,Billing City,Billing Zip,Billing Phone,Shipping Name,\
Shipping Street,Shipping Address1,Shipping Address2,Shipping City,Shipping Zip,Shipping Country,\
Shipping Phone,Notes,Cancelled at
#11,a@example.com,paid,unfulfilled,20.00,2027-02-26 09:00:00 +0100,1,Tea,8.00,Office 1,\
Satamakatu 3,Norwick,'20100,+39 00 000 0009,Shop 1,"12 Mill Rd, Floor 2",12 Mill Rd,Floor 2,\
Norwick,'20100,IT,+39 00 000 0001,Ring twice,
#11,a@example.com,,,,2027-02-26 09:00:00 +0100,3,Cup,4.00,,,,,,,,,,,,,,,
#12,b@example.com,refunded,unfulfilled,8.00,2027-02-26 10:00:00 +0100,1,Tea,8.00,Shop 2,\
Satamakatu 3,Norwick,'20100,,Shop 2,Satamakatu 3,Satamakatu 3,,Norwick,'20100,IT,\
+39 00 000 0002,,2027-02-26 11:00:00 +0100
#13,c@example.com,paid,unfulfilled,4.00,2027-02-26 12:00:00 +0100,1,Cup,4.00,Shop 3,\
Esplanade 77,Norwick,'20100,,Shop 3,Esplanade 77,Esplanade 77,,Norwick,'20100,IT,\
+39 00 000 0003,,
"""


def click(page, role, name):
    page.get_by_role(role, name=name, exact=True).click()
    page.wait_for_load_state()


def set_up_the_network(page, timezone, places):
    page.get_by_label("Time zone").fill(timezone)
    click(page, "button", "Begin the network")
    for noun, (name, where) in places.items():
        click(page, "link", f"Add a {noun}")
        page.get_by_label("Name", exact=True).fill(name)
        page.get_by_label("Address, or pasted coordinates").fill(where)
        click(page, "button", "Save")
        expect(page.get_by_text(f"{name} is saved")).to_be_visible()
    for noun in ("truck", "cargo bike"):
        click(page, "link", f"Add a {noun} type")
        page.get_by_label("Name", exact=True).fill(noun)
        click(page, "button", "Save")
        expect(page.get_by_text(f"{noun} is saved")).to_be_visible()


def invite_a_carrier(page):
    click(page, "link", "Keys")
    page.get_by_label("Name", exact=True).fill("Tea shop")
    click(page, "button", "Make key")
    return page.get_by_label("Sign-in link").input_value()


def sign_in(page, link):
    page.context.clear_cookies()
    page.goto("about:blank")
    page.goto(link)
    page.wait_for_url(lambda url: "/sign-in" not in url)


def send_orders(page, content):
    file = {"name": "orders_export.csv", "mimeType": "text/csv", "buffer": content}
    page.locator(".drop input").set_input_files(file)
    click(page, "button", "Confirm")
    click(page, "link", "Addresses")


def plan_and_publish(page):
    """Gives the link of the one rider."""
    page.get_by_label("Time limit").fill("1")
    click(page, "button", "Start a run")
    page.get_by_role("button", name="Publish").click(timeout=PATIENCE_S * 1000)
    click(page, "link", "Hand out the sheets")
    click(page, "button", "Make links for phones")
    return page.get_by_role("row", name="cargo bike").get_by_label("Link for").input_value()


def open_on_a_phone(page, link):
    page.context.clear_cookies()
    page.set_viewport_size({"width": 360, "height": 740})
    page.goto(link)


def test_a_shops_export_reaches_the_riders_phone(watched, geocoder, deployment):
    service, page = deployment("embedded"), watched.page
    watched.allowed.append(f"{service.url}/")
    desk = sign_in_link(service.url, service.dispatcher.key, "/")

    sign_in(page, desk)
    set_up_the_network(page, TIMEZONE, PLACES)
    sign_in(page, invite_a_carrier(page))
    send_orders(page, ORDERS)
    expect(page.get_by_role("row", name="12 Mill Rd")).to_contain_text("found")
    click(page, "button", "Pick 1")
    expect(page.get_by_text("Every address is on the map")).to_be_visible()
    sign_in(page, desk)
    open_on_a_phone(page, plan_and_publish(page))

    stop = page.locator(".stops > li", has_text="Shop 1")
    expect(stop).to_contain_text("12 Mill Rd")
    expect(stop).to_contain_text("Ring twice")
    expect(stop.get_by_role("link", name="Ring")).to_have_attribute("href", "tel:+39000000001")
    assert stop.get_by_role("link", name="Map").get_attribute("href").startswith("geo:45.4551,")
    expect(page.get_by_role("link", name="Ring")).to_have_count(2)
    assert not any(text in service.log() for text in ("Shop 1", "Mill", "000 0001", "Ring twice"))
    page.goto("about:blank")
