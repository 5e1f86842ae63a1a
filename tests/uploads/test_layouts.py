"""Files in the layouts of shops and of other planners. Each is read rightly, or refused by name.

The headers follow those programs. All rows are invented.
"""

# ruff: noqa: E501 (a row of a file is one line)

import pytest

from tests.uploads.files import brief, post_file, read, refused, save_mapping

pytestmark = pytest.mark.databases("sqlite")

ONE = {"name": "Shop 1", "address": "Via Lunga 1, 20121 Milano"}
TWO = {"name": "Shop 2", "address": "Via Corta 2, 20122 Milano"}
MORNING = ["08:00-10:00"]

# For each program: its file, and the demands by their ids.
LAYOUTS = {
    "Shopify": (
        """Name,Financial Status,Paid at,Subtotal,Shipping,Total,Shipping Method,Lineitem quantity,Lineitem name,Lineitem requires shipping,Billing Name,Billing Address1,Billing City,Billing Phone,Shipping Name,Shipping Street,Shipping Address1,Shipping Address2,Shipping City,Shipping Zip,Shipping Phone,Notes,Cancelled at,Location,Id
#11,paid,2027-03-01 06:15:00 +0100,20.00,5.00,25.00,Bike,2,Item 1,true,Shop 9,Via Alta 9,Roma,009,Shop 1,Via Lunga 1,Via Lunga 1,,Milano,'20121,,Ring,,Branch 1,900001
#11,,,,,,,1,Item 2,true,,,,,,,,,,,,,,,
#12,paid,2027-02-26 10:15:00 +0100,20.00,5.00,25.00,Bike,1,Item 1,true,Shop 3,Via Alta 3,Milano,003,Shop 3,Via Alta 3,Via Alta 3,,Milano,'20123,,,2027-02-27 09:00:00 +0100,,900002
#12,,,,,,,1,Item 2,true,,,,,,,,,,,,,,,
#13,paid,2027-02-26 11:15:00 +0100,9.00,0.00,9.00,,1,Gift card,false,Shop 4,Via Alta 4,Milano,004,,,,,,,,,,,900003
#14,paid,2027-02-26 12:15:00 +0100,20.00,5.00,25.00,Bike,1,Item 1,true,Shop 2,Via Alta 2,Milano,002,Shop 2,"Via Corta 2, Floor 3",Via Corta 2,Floor 3,Milano,'20122,,,,,900004""",
        {
            "#11": ONE | {"notes": "Ring"},
            "#14": TWO | {"address": "Via Corta 2, Floor 3, 20122 Milano", "phone": "002"},
        },
    ),
    "WooCommerce": (
        """order_id,order_number,order_date,status,shipping_total,tax_total,order_total,shipping_method,customer_id,billing_first_name,billing_last_name,billing_address_1,shipping_first_name,shipping_last_name,shipping_address_1,shipping_postcode,shipping_city,customer_note,wt_import_key,order_notes,line_item_1
51,51,2027-02-26 10:15:00,processing,5.00,0,17.00,Bike,0,Shop,9,Via Alta 9,Shop,1,Via Lunga 1,20121,Milano,Ring,51,content:Paid,name:Item 1|quantity:1
52,52,2027-02-26 10:16:00,wc-cancelled,5.00,0,17.00,Bike,7,Shop,3,Via Alta 3,Shop,3,Via Alta 3,20123,Milano,,52,,name:Item 1|quantity:1
53,53,2027-02-26 10:17:00,processing,0,0,12.00,Local pickup,8,Shop,4,Via Alta 4,Shop,4,Via Alta 4,20123,Milano,,53,,name:Item 1|quantity:1
54,54,2027-02-26 10:18:00,processing,5.00,0,17.00,Bike,0,Shop,2,Via Alta 2,Shop,2,Via Corta 2,20122,Milano,,54,,name:Item 1|quantity:1""",
        {"51": ONE | {"notes": "Ring"}, "54": TWO},
    ),
    "Magento": (
        """ID,Purchase Point,Purchase Date,Bill-to Name,Ship-to Name,Grand Total (Base),Grand Total (Purchased),Status,Billing Address,Shipping Address,Customer Group,Subtotal,Shipping and Handling,Customer Name
000000031,Main,"Feb 26, 2027 10:15:00 AM",Shop 9,Shop 1,25.00,25.00,Processing,"Via Alta 9, Roma","Via Lunga 1, 20121 Milano",General,20.00,5.00,Shop 9
000000032,Main,"Feb 26, 2027 11:15:00 AM",Shop 2,Shop 2,25.00,25.00,Canceled,"Via Alta 2, Roma","Via Corta 2, Milano",General,20.00,5.00,Guest""",
        {"000000031": ONE},
    ),
    "Etsy": (
        """Sale Date,Item Name,Buyer,Quantity,Price,Order Shipping,Item Total,Currency,Transaction ID,Listing ID,Date Paid,Ship Name,Ship Address1,Ship City,Ship Zipcode,Order ID,Order Type
02/26/27,Item 1,buyer1,2,12.50,4.90,25.00,EUR,4001,9001,02/26/27,Shop 1,Via Lunga 1,Milano,20121,3001,online
02/26/27,Item 2,buyer2,1,8.00,4.90,8.00,EUR,4002,9002,02/26/27,Shop 2,Via Corta 2,Milano,20122,3002,online
02/26/27,Item 2,buyer1,1,8.00,0,8.00,EUR,4003,9002,02/26/27,Shop 1,Via Lunga 1,Milano,20121,3001,online""",
        {"3001": ONE, "3002": TWO},
    ),
    "eBay": (
        """,,,
Sales Record Number,Order Number,Buyer Name,Buyer Note,Buyer Address 1,Buyer City,Post To Name,Post To Phone,Post To Address 1,Post To City,Post To Postcode,Item Number,Item Title,Quantity,Sold For,Total Price,Sale Date
,,,,,,,,,,,,,,,,
101,12-345-01,Shop 9,Ring,Via Alta 9,Roma,Shop 1,001,Via Lunga 1,Milano,20121,,,3,EUR 30.00,EUR 35.00,Feb-26-27
101,12-345-01,,,,,,,,,,220000000001,Item 1,1,EUR 10.00,,Feb-26-27
101,12-345-01,,,,,,,,,,220000000002,Item 2,2,EUR 10.00,,Feb-26-27

1,record(s) downloaded,
Seller ID : seller1""",
        {"12-345-01": ONE | {"phone": "001", "notes": "Ring"}},
    ),
    "Amazon": (
        """order-id,order-item-id,purchase-date,promise-date,days-past-promise,buyer-name,buyer-phone-number,sku,quantity-purchased,quantity-shipped,quantity-to-ship,ship-service-level,recipient-name,ship-address-1,ship-city,ship-postal-code,delivery-Instructions
302-1-1,11111111111111,2027-02-26T10:50:49+00:00,2027-03-01T22:59:59+00:00,-1,Shop 1,001,S1,1,0,1,Standard,Shop 1,Via Lunga 1,Milano,20121,Ring
302-1-1,11111111111112,2027-02-26T10:50:49+00:00,2027-03-01T22:59:59+00:00,-1,Shop 1,001,S2,2,0,2,Standard,Shop 1,Via Lunga 1,Milano,20121,Ring
302-1-2,11111111111113,2027-02-26T11:50:49+00:00,2027-03-02T22:59:59+00:00,-2,Shop 9,009,S2,1,0,1,Standard,Shop 2,Via Corta 2,Milano,20122,""".replace(
            ",", "\t"
        ),
        {"302-1-1": ONE | {"phone": "001", "notes": "Ring"}, "302-1-2": TWO},
    ),
    "Wix": (
        """Order number,Date created,Time,Total order quantity,Note from customer,Item,Qty,Quantity refunded,Price,Delivery method,Delivery time,Recipient name,Recipient company name,Delivery city,Delivery address,Delivery zip/postal code,Billing name,Delivery city,Delivery address,Payment status,Total
10001,"Feb 26, 2027",10:15:00 AM,3,,Item 1,3,0,5.00,Bike,3 - 5 business days,Shop 1,Firm 1,Milano,Via Lunga 1,20121,Shop 9,Roma,Via Alta 9,Partially refunded,15.00""",
        {"10001": ONE | {"notes": "Company: Firm 1"}},
    ),
    "Squarespace": (
        """Order ID,Financial Status,Fulfillment Status,Subtotal,Taxes,Total,Lineitem quantity,Lineitem name,Billing Name,Billing Address1,Shipping Name,Shipping Address1,Shipping City,Shipping Zip,Cancelled at,Private Notes
00071,PAID,pending,20.00,0,25.00,1,Item 1,Shop 9,Via Alta 9,Shop 1,Via Lunga 1,Milano,20121,,Slow payer
00071,,,,,,4,Item 2,,,,,,,,
00072,REFUNDED,cancelled,20.00,0,25.00,1,Item 1,Shop 2,Via Alta 2,Shop 2,Via Corta 2,Milano,20122,,""",
        {"00071": ONE},
    ),
    "BigCommerce": (
        """Order ID,Customer ID,Order Date,Order Time,Order Status,Subtotal (inc tax),Shipping Cost (inc tax),Order Total (inc tax),Total Quantity,Total Shipped,Billing Street 1,Shipping First Name,Shipping Last Name,Shipping Street 1,Shipping Suburb,Shipping Zip,Combined Product Weight (kg)
120,14,26/02/2027,10:15:00,Awaiting Fulfillment,20.00,5.00,25.00,3,0,Via Alta 9,Shop,1,Via Lunga 1,Milano,20121,4.5""",
        {"120": ONE | {"customer": "14", "kg": 4.5}},
    ),
    "ShipStation": (
        """Order - Number,Order - Status,Store,Service,Item - SKU,Item - Qty,Order - Weight (oz),Ship To - Name,Ship To - Address 1,Ship To - City,Ship To - Postal Code
S-1,Awaiting Shipment,Web,Ground,A,2,16,Shop 1,Via Lunga 1,Milano,20121
S-1,Awaiting Shipment,Web,Ground,B,1,16,Shop 1,Via Lunga 1,Milano,20121""",
        {"S-1": ONE | {"kg": 0.45359237}},
    ),
    "Odoo": (
        """Order Reference,Customer,Delivery Address/Street,Delivery Address/Zip,Delivery Address/City,State,Order Lines/Product,Order Lines/Quantity,Unit weight (kg)
S00021,Shop 1,Via Lunga 1,20121,Milano,sale,Item 1,2,1.5
,,,,,,Item 2,3,0.1
S00022,Shop 2,Via Corta 2,20122,Milano,cancel,Item 1,1,1.5
,,,,,,Item 2,1,0.1""",
        {"S00021": ONE | {"customer": "Shop 1", "kg": 3.3}},
    ),
    "Routific": (
        """Id,Name,Address,From,To,Duration (min),Load (kg),Phone,Email,Notes,Type
r1,Shop 1,"Via Lunga 1, 20121 Milano",8:00,10:00,5,12,001,a@example.com,Ring,Fridge""",
        {
            "r1": ONE
            | {
                "customer": "Shop 1",
                "phone": "001",
                "notes": "Ring",
                "kg": 12,
                "windows": MORNING,
                "service_s": 300,
            }
        },
    ),
    "Circuit": (
        """Address Line 1,Address Line 2,City,Zip,Earliest Time,Latest Time,Time at stop (minutes),Notes,Recipient Name,External ID,Package count,Activity
Via Lunga 1,,Milano,20121,08:00,10:00,5,,Shop 1,c1,2,Delivery
Via Corta 2,,Milano,20122,,,,,Shop 2,c2,1,Pickup""",
        {
            "c1": ONE | {"windows": MORNING, "service_s": 300, "parcels": 2},
            "c2": TWO | {"parcels": 1, "kind": "pickup"},
        },
    ),
    "OptimoRoute": (
        """Order ID,Date,Order Type,Priority,Location Name,Address,Duration (min),TW from,TW to,Weight (kg),Skills
o1,2027-03-01,D,M,Shop 1,"Via Lunga 1, 20121 Milano",5,08:00,10:00,12,
o2,2027-03-01,P,H,Shop 2,"Via Corta 2, 20122 Milano",0,,,3,cold""",
        {
            "o1": ONE | {"kg": 12, "windows": MORNING, "service_s": 300},
            "o2": TWO | {"kg": 3, "kind": "pickup"},
        },
    ),
    "Route4Me": (
        """Alias,Address,City,Zip Code,Order No,Time Window Start,Time Window End,Revenue,Sequence No
Shop 1,Via Lunga 1,Milano,20121,m1,8:00 AM,10:00 AM,40,1""",
        {"m1": ONE | {"windows": MORNING}},
    ),
    "Detrack": (
        """D.O. No.,Date,Deliver to,Address,Postal Code,City,Delivery time,Phone No.,Instructions,Assign to,SKU,Item Description,Quantity
DO1,01/03/2027,Shop 1,Via Lunga 1,20121,Milano,8am - 10am,001,Ring,Van 1,A,Item 1,2
DO1,01/03/2027,Shop 1,Via Lunga 1,20121,Milano,8am - 10am,001,Ring,Van 1,B,Item 2,1""",
        {"DO1": ONE | {"windows": MORNING, "phone": "001", "notes": "Ring"}},
    ),
    "Shipday": (
        """Order Number,Pickup Name,Pickup Address,Pickup Phone,Customer Name,Customer Address,Customer Phone Number,Delivery Instruction,Tips,Delivery Fee,Total
p1,Kitchen 1,Via Alta 9,009,Shop 1,"Via Lunga 1, 20121 Milano",001,Ring,2,3.50,24
p2,Kitchen 1,Via Alta 9,009,Shop 2,"Via Corta 2, 20122 Milano",,,0,3.50,18""",
        {
            "p1": ONE | {"customer": "Shop 1", "phone": "001", "notes": "Ring"},
            "p2": TWO | {"customer": "Shop 2"},
        },
    ),
    "Onfleet": (
        """Task ID,Recipient_Name,Recipient_Notes,Address_Line1,City/Town,Postal_Code,Task_Details,completeAfter,completeBefore,Pickup
t1,Shop 1,Ring,Via Lunga 1,Milano,20121,Keep upright,03/01/2027 08:00,03/01/2027 10:00,FALSE
t2,Shop 2,,Via Corta 2,Milano,20122,,,,TRUE""",
        {
            "t1": ONE | {"notes": "Ring; Keep upright", "windows": MORNING},
            "t2": TWO | {"kind": "pickup"},
        },
    ),
    "German": (
        """Bestellnummer;Bestelldatum;Rechnungsadresse Straße;Lieferadresse Name;Lieferadresse Straße;Nr.;Lieferadresse PLZ;Lieferadresse Ort;Artikel;Menge;Stückgewicht (g);Betrag;Zeitfenster;Status
B1;26.02.2027 10:15;Via Alta 9;Shop 1;Via Lunga;1;20121;Milano;Item 1;2;250;9,90;8 bis 10 Uhr;offen
B1;26.02.2027 10:15;Via Alta 9;Shop 1;Via Lunga;1;20121;Milano;Item 2;4;100;4,90;8 bis 10 Uhr;storniert
B2;26.02.2027 11:15;Via Alta 2;Shop 2;Via Corta;2;20122;Milano;Item 1;1;250;9,90;;storniert""",
        {"B1": ONE | {"kg": 0.5, "windows": MORNING}},
    ),
    "French": (
        """N° de commande;Prénom;Nom;Numéro;Rue;Code postal;Ville;Téléphone;Digicode;Poids (kg);Créneau;Montant TTC;Type
F1;Shop;1;1;Via Lunga;20121;Milano;001;12A4;2,5;de 8h à 10h;19,90;Enlèvement""",
        {
            "F1": ONE
            | {
                "address": "1 Via Lunga, 20121 Milano",
                "phone": "001",
                "notes": "Door code: 12A4",
                "kg": 2.5,
                "windows": MORNING,
                "kind": "pickup",
            }
        },
    ),
    "Spanish": (
        """Pedido;Destinatario;Dirección de entrega;Piso;Código postal;Ciudad;Bultos;Peso total (kg);Franja horaria;Estado;Importe
E1;Shop 1;Via Lunga 1;3;20121;Milano;2;7;entre 8:00 y 10:00;Pagado;30
E2;Shop 2;Via Corta 2;;20122;Milano;1;7;;Cancelado;30""",
        {
            "E1": ONE
            | {
                "address": "Via Lunga 1, Piso 3, 20121 Milano",
                "parcels": 2,
                "kg": 7,
                "windows": MORNING,
            }
        },
    ),
    "Dutch": (
        """Ordernummer;Naam;Straat;Huisnummer;Postcode;Plaats;Tijdvak;Gewicht (kg);Bedrag
N1;Shop 1;Via Lunga;1;20121;Milano;08:00 tot 10:00;3;12,50""",
        {"N1": ONE | {"kg": 3, "windows": MORNING}},
    ),
    "Finnish": (
        """Tilausnumero;Vastaanottaja;Toimitusosoite;Postinumero;Postitoimipaikka;Laskutusosoite;Paino (kg);Toimitusaika;Tyyppi;Hinta
T1;Shop 1;Via Lunga 1;20121;Milano;Via Alta 9;3;klo 8\u201310;Nouto;12,50""",
        {"T1": ONE | {"kg": 3, "windows": MORNING, "kind": "pickup"}},
    ),
}

# For each kind of doubt: a file, the columns that it is refused for, and a part of the cause.
REFUSED = {
    "a weight with no unit": ("ref,address,weight\nc1,Via Lunga 1,12.5", ["weight"], "no unit"),
    "a load headed like an id": (
        "reference,street,delivery\nk1,Via Lunga 1,12",
        ["delivery"],
        "a size with no unit",
    ),
    "a quantity of nothing": (
        "id,address,Quantity\nk1,Via Lunga 1,12",
        ["Quantity"],
        "a size with no unit",
    ),
    "a duration with no unit": (
        "id,address,Time at stop\nk1,Via Lunga 1,5",
        ["Time at stop"],
        "no unit",
    ),
    "only the payer's address": (
        "Order ID,Billing Address1\nk1,Via Lunga 1",
        ["Billing Address1"],
        "payer's",
    ),
    "no shipping address in a row": (
        "Order ID,Billing Address1,Shipping Address1\nk1,Via Alta 9,Via Lunga 1\nk2,Via Alta 9,",
        ["Shipping Address1"],
        "no location or address",
    ),
    "a town alone": (
        "id,street,city\nk1,Via Lunga 1,Milano\nk2,,Milano",
        ["street"],
        "no location",
    ),
    "from door to door": (
        "order_id,job_pickup_address,customer_address\nk1,Via Alta 8,Via Lunga 1\nk2,Via Alta 9,Via Corta 2",
        ["job_pickup_address"],
        "only one door",
    ),
    "a time that may be either end": (
        "order_id,customer_address,job_delivery_datetime\nk1,Via Lunga 1,2027-03-01 10:00",
        ["job_delivery_datetime"],
        "look like times",
    ),
    "a slot among other things": (
        "id,address,Note Attributes\nk1,Via Lunga 1,Slot: 08:00-10:00",
        ["Note Attributes"],
        "look like times",
    ),
    "a part of the day": (
        "id,address,Delivery slot\nk1,Via Lunga 1,Morning",
        ["Delivery slot"],
        "not a window",
    ),
    "an unknown kind": (
        "id,address,type\nk1,Via Lunga 1,pickup\nk2,Via Corta 2,swap",
        ["type"],
        "neither",
    ),
    "pickups under another header": (
        "id,address,Laji\nk1,Via Lunga 1,nouto",
        ["Laji"],
        "name pickups",
    ),
    "a status under another header": (
        "id,address,Vaihe\nk1,Via Lunga 1,peruttu",
        ["Vaihe"],
        "cancelled",
    ),
    "a cancellation in other words": (
        "id,address,Cancelled\nk1,Via Lunga 1,nope",
        ["Cancelled"],
        "cancelled",
    ),
    "a load both ways": (
        "id,address,pickup (kg),delivery (kg)\nk1,Via Lunga 1,3,4",
        ["pickup (kg)"],
        "a row and an id",
    ),
    "one item, of how many": (
        "id,address,Unit weight (kg)\nk1,Via Lunga 1,3",
        ["Unit weight (kg)"],
        "`quantity`",
    ),
    "weights in two units": (
        "id,address,Weight,Weight unit\nk1,Via Lunga 1,3,kg\nk2,Via Corta 2,300,g",
        ["Weight"],
        "no unit",
    ),
    "a size under another header": (
        "id,address,Tyngd\nk1,Via Lunga 1,3.5",
        ["Tyngd"],
        "may be sizes",
    ),
    "an address under another header": ("id,kg,Cím\nk1,3,Via Lunga 1", ["Cím"], "may be addresses"),
    "PrestaShop's list, with no addresses": (
        "ID,Reference,New client,Delivery,Customer,Total,Payment,Status\n5,KHWLILZLL,0,Italy,Shop 1,20.90,Bank,Paid",
        ["Customer"],
        "no location or address",
    ),
}


def test_each_programs_file_gives_its_orders(acme, subtests):
    for program, (content, expected) in LAYOUTS.items():
        with subtests.test(program):
            assert brief(read(acme, content)) == expected


def test_what_cannot_be_told_is_refused_by_its_column(acme, subtests):
    for kind, (content, columns, cause) in REFUSED.items():
        with subtests.test(kind):
            faults = refused(acme, content)
            assert [each["column"] for each in faults] == columns
            assert cause in faults[0]["cause"]


def test_notes_say_what_was_left_out_and_why(acme):
    notes = " ".join(post_file(acme, LAYOUTS["Shopify"][0])["notes"])
    for said in (
        "#12 is cancelled",
        "#13 needs no delivery",
        '"Billing Address1"',
        "No column gives sizes",
    ):
        assert said in notes
    assert "53 is collected by the buyer" in " ".join(
        post_file(acme, LAYOUTS["WooCommerce"][0])["notes"]
    )


def test_a_planners_loads_are_read_once_they_have_a_unit(acme):
    content = "reference,street,visit duration,open 1,close 1,pickup,delivery\n"
    content += "k1,Via Lunga 1,00:04:00,08:00,10:00,,12\nk2,Via Corta 2,,,,3,0"
    assert [each["column"] for each in refused(acme, content)] == ["pickup", "delivery"]
    save_mapping(acme, columns={"delivery": "kg", "pickup": "picked up kg"})
    assert brief(read(acme, content)) == {
        "k1": {"address": "Via Lunga 1", "kg": 12, "windows": MORNING, "service_s": 240},
        "k2": {"address": "Via Corta 2", "kg": 3, "kind": "pickup"},
    }


def test_a_cooperatives_tasks_keep_their_people(acme):
    content = "type,address,latlong,after,before,address.name,address.telephone,address.contactName,comments,packages,Weight,Weight unit,ref\n"
    content += 'pickup,,"45.46,9.18",2027-03-01 08:00,2027-03-01 10:00,Shop 1,001,Person 1,Crates,carton=1 crate=2,500,g,c1'
    assert brief(read(acme, content))["c1"] == {
        "name": "Shop 1",
        "phone": "001",
        "notes": "Crates; Contact: Person 1",
        "kg": 0.5,
        "parcels": 3,
        "kind": "pickup",
        "windows": MORNING,
    }
