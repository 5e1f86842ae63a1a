"""The words that head people's columns.

Each is written as `key_of` leaves it: small letters and digits, with no accents or spaces.
"""

import re


def _listed(words: str) -> list[str]:
    return words.split()


# Where two columns have a label's meaning, the one whose word comes first here is used.
FIELD_WORDS = {
    "id": _listed(
        "id demandid demand deliveryid shipmentid orderid consignmentid ordernumber orderno ordernr"
        " shipmentnumber shipmentno jobid identifier order shipment consignment delivery job tunnus"
        " tunniste tilaus auftrag"
    ),
    "carrier": _listed("carrier carrierid haulier"),
    "customer": _listed(
        "customer customerid customernumber customerno customercode customername client clientid"
        " clientname consignee recipient receiver shop shopname store storename company name"
        " asiakas kunde kund cliente klant"
    ),
    "reference": _listed("reference ref orderreference orderref viite referenz"),
    "lat": _listed("lat latitude locationlat leveysaste breitengrad latitudine latitud"),
    "lon": _listed("lon longitude lng long locationlon pituusaste langengrad longitudine longitud"),
    "location": _listed("coordinates latlon latlng latlong latitudelongitude gps location"),
    "x": _listed("x locationx"),
    "y": _listed("y locationy"),
    "index": _listed("locationindex matrixindex matrixrow index"),
    "zone": _listed("zone zoneid zonename fromzone pickupzone originzone zona vyohyke"),
    "available_from": _listed(
        "availablefrom available availableat availableafter availfrom ready readyat readyfrom"
        " readyby readytime releasetime"
    ),
    "window_from": _listed(
        "windowfrom windowsfrom windowstart windowbegin windowopen windowopens timewindowfrom"
        " timewindowstart twstart twfrom deliveryfrom deliverfrom deliverywindowfrom"
        " deliverywindowstart timefrom fromtime starttime earliest earliesttime notbefore from"
        " start windowstarts windowbegins deliverystart earliestdelivery opens"
    ),
    "window_to": _listed(
        "windowto windowsto windowend windowuntil windowclose windowcloses timewindowto"
        " timewindowend twend twto deliveryto deliveryuntil deliverby deliverywindowto"
        " deliverywindowend timeto totime endtime latest latesttime notafter until to end"
        " windowends windowtill deliveryend latestdelivery deadline closes"
    ),
    "windows": _listed(
        "windows window timewindow timewindows deliverywindow timeslot aikaikkuna zeitfenster"
    ),
    "service_s": _listed(
        "service servicetime serviceduration duration stoptime stopduration dwelltime unloading"
        " unloadingtime palveluaika"
    ),
    "product": _listed("product producttype tuote produkt"),
    "satellites": _listed("satellites satellite"),
    "pieces": _listed("pieces pcs"),
    "priority": _listed("priority prio"),
    "date": _listed("date deliverydate dateofdelivery day deliveryday pvm paiva datum"),
}
SIZE_WORDS = {
    "mass": _listed("weight netweight mass wt paino gewicht vikt poids peso"),
    "volume": _listed("volume cube vol tilavuus volumen volym"),
    "any": _listed("size load quantity qty"),
}
QUALIFIERS = frozenset(_listed("total gross gps customer delivery"))
"""Words that may stand before a size or a coordinate, and leave its meaning as it is."""
NOTES_SHEETS = frozenset(_listed("notes readme help info instructions guide legend example"))
LOAD_UNITS = frozenset(_listed("pallet pallets cage cages rollcages crates ldm"))
"""Units that convert to no other, but that no planner should pass over."""
BESIDE_THE_POINT = frozenset(
    _listed(
        "note notes comment comments remark remarks instructions description address street city"
        " town postcode postal zip country phone telephone tel mobile email contact price invoice"
        " value status created updated unnamed row line no nr"
    )
)
TOTALS = re.compile(
    r"(?:grand|sub)?(?:totals?|sums?|summe|summa|gesamt|insgesamt|yhteensa|yht|totale|totaal|totalt"
    r"|ialt|razem|celkem|kokku|average|count)(?:of)?\d*"
    r"(?:rows|demands|orders|deliveries|all|weight|volume)?(?:kg|m3)?"
)


ASIDES = frozenset(
    _listed("in deg degrees dd decimal wgs84 n e local time 24h required optional text m yyyymmdd")
)
"""Words after a header's name that do not change its meaning."""
