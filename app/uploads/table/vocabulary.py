"""The words that head the columns of what an order is, and of where and when it is wanted.

Each is written as `key_of` leaves it: small letters and digits, with no accents or spaces.
`contact_headers` has those of names and addresses.
"""

import re

from app.uploads.cells.words import word_list, word_set

# Where two columns have a label's meaning, the one whose word comes first here is used.
FIELD_WORDS = {
    "id": word_list(
        "id demandid demand deliveryid shipmentid orderid consignmentid ordernumber orderno ordernr"
        " shipmentnumber shipmentno jobid identifier order shipment consignment delivery job tunnus"
        " tunniste tilaus auftrag"
    ),
    "carrier": word_list("carrier carrierid haulier"),
    "customer": word_list(
        "customer customerid customernumber customerno customercode customername client clientid"
        " clientname consignee recipient receiver shop shopname store storename company name"
        " asiakas kunde kund cliente klant"
    ),
    "reference": word_list("reference ref orderreference orderref viite referenz"),
    "lat": word_list("lat latitude locationlat leveysaste breitengrad latitudine latitud"),
    "lon": word_list(
        "lon longitude lng long locationlon pituusaste langengrad longitudine longitud"
    ),
    "location": word_list("coordinates latlon latlng latlong latitudelongitude gps location"),
    "x": word_list("x locationx"),
    "y": word_list("y locationy"),
    "index": word_list("locationindex matrixindex matrixrow index"),
    "zone": word_list("zone zoneid zonename fromzone pickupzone originzone zona vyohyke"),
    "available_from": word_list(
        "availablefrom available availableat availableafter availfrom ready readyat readyfrom"
        " readyby readytime releasetime"
    ),
    "window_from": word_list(
        "windowfrom windowsfrom windowstart windowbegin windowopen windowopens timewindowfrom"
        " timewindowstart twstart twfrom deliveryfrom deliverfrom deliverywindowfrom"
        " deliverywindowstart timefrom fromtime starttime earliest earliesttime notbefore from"
        " start windowstarts windowbegins deliverystart earliestdelivery opens"
    ),
    "window_to": word_list(
        "windowto windowsto windowend windowuntil windowclose windowcloses timewindowto"
        " timewindowend twend twto deliveryto deliveryuntil deliverby deliverywindowto"
        " deliverywindowend timeto totime endtime latest latesttime notafter until to end"
        " windowends windowtill deliveryend latestdelivery deadline closes"
    ),
    "windows": word_list(
        "windows window timewindow timewindows deliverywindow timeslot aikaikkuna zeitfenster"
    ),
    "service_s": word_list(
        "service servicetime serviceduration duration stoptime stopduration dwelltime unloading"
        " unloadingtime palveluaika"
    ),
    "product": word_list("product producttype tuote produkt"),
    "satellites": word_list("satellites satellite"),
    "pieces": word_list("pieces pcs"),
    "priority": word_list("priority prio"),
    "date": word_list("date deliverydate dateofdelivery day deliveryday pvm paiva datum"),
}
# Words that other programs use, and that may also mean something else. Such a column gives way to
# one named above, and to cells that do not fit it.
LOOSE_WORDS = {
    "id": word_list(
        "incrementid externalid taskid stopid jobnumber jobno dono donumber deliverynumber"
        " deliveryno ordernum bestellnummer bestellnr auftragsnummer auftragsnr"
        " lieferscheinnummer numerodecommande numerocommande ncommande nocommande ndecommande"
        " commande numerodepedido numerodopedido numeropedido idpedido nopedido pedido"
        " numeroordine numerodordine idordine ordine ordernummer bestelnummer ordrenummer ordrenr"
        " tilausnumero tilausnro numerzamowienia waybill waybillnumber trackingnumber trackingno"
    ),
    "customer": word_list("kundennummer kundennr asiakasnumero kundnummer klantnummer codeclient"),
    "reference": word_list("referencenumber referenceno externalreference referencia riferimento"),
    "location": word_list("geolocation coords position koordinaten coordonnees"),
    "window_from": word_list(
        "after completeafter doneafter deliverafter deliveryafter open opening openingtime opentime"
        " twopen timestart slotstart timeslotstart slotfrom earliestarrival arriveafter"
        " deliverytimefrom deliverytimestart noearlierthan von zeitvon zeitfenstervon lieferzeitvon"
        " ab debut heuredebut heurededebut desde horadesde horainicio dalle vanaf fran"
    ),
    "window_to": word_list(
        "before completebefore donebefore deliverbefore deliverybefore close closing closingtime"
        " closetime twclose timeend slotend timeslotend slotto latestarrival arrivebefore arriveby"
        " deliverytimeto deliverytimeend timewindowstop nolaterthan till duetime bis zeitbis"
        " zeitfensterbis lieferzeitbis fin heurefin heuredefin hasta horahasta horafin alle"
    ),
    "windows": word_list(
        "slot deliveryslot deliverytimeslot deliverytimewindow deliverytime deliveryhours timeframe"
        " lieferzeit lieferfenster lieferzeitfenster creneau creneauhoraire creneaudelivraison"
        " plagehoraire franja franjahoraria horario horariodeentrega ventanahoraria fasciaoraria"
        " tijdvak tijdvenster tijdslot bezorgtijd toimitusaika tidsfonster leveranstid tidsvindue"
    ),
    "service_s": word_list(
        "visitduration timeatstop timeonsite stopdwell taskduration jobduration servicezeit"
        " standzeit dauer duree dureedevisite duracion tiempodeservicio durata duur kesto"
    ),
    "date": word_list(
        "scheduleddate requesteddeliverydate lieferdatum liefertag datedelivraison datelivraison"
        " fechadeentrega fechaentrega datadiconsegna dataconsegna datadeentrega leverdatum"
        " bezorgdatum toimituspaiva leveransdatum leveringsdato"
    ),
    "kind": word_list(
        "kind type tasktype jobtype stoptype ordertype visittype deliverytype servicetype activity"
        " action direction operation pickupordelivery pickupdelivery deliverypickup"
        " deliveryorpickup typ art auftragsart tipo tyyppi soort"
    ),
    "is_pickup": word_list(
        "pickup ispickup pickuptask collection iscollection isreturn abholung nouto"
    ),
    "method": word_list(
        "shippingmethod shippingmethodtitle deliverymethod shipmethod fulfillmenttype"
        " fulfillmentmethod shippinginformation versandart modedelivraison toimitustapa"
    ),
    "parcels": word_list(
        "parcels packages numberofparcels numberofpackages noofparcels noofpackages parcelcount"
        " packagecount boxes cartons colli collis colis nombredecolis pakete packstucke"
        " anzahlpakete bultos kolli kollit paketit pakketten"
    ),
    "quantity": word_list(
        "quantitytoship lineitemquantity itemquantity itemqty productquantity productqty"
        " quantitypurchased quantityordered qtyordered orderedquantity orderlinesquantity"
        " productcount quantity qty menge anzahl artikelmenge quantite qte cantidad quantita"
        " quantidade aantal maara kpl antal ilosc"
    ),
    "item": word_list(
        "item sku itemname itemtitle itemdescription itemsku itemnumber orderitemid lineitem"
        " lineitemname lineitemsku productname productsku productid orderlines orderlinesproduct"
        " orderlineid article artikel artikelnummer artikelname produit producto articulo prodotto"
    ),
    "status": word_list(
        "status orderstatus financialstatus paymentstatus fulfillmentstatus fulfilmentstatus"
        " deliverystatus shipmentstatus jobstatus taskstatus orderstate bestellstatus"
        " auftragsstatus zahlungsstatus statut statutdelacommande etat etatdelacommande estado"
        " estadodelpedido stato statoordine tila tilauksentila"
    ),
    "item_status": word_list("itemstatus linestatus lineitemstatus lineitemfulfillmentstatus"),
    "cancelled": word_list(
        "cancelled canceled cancelledat canceledat cancelledon canceledon iscancelled iscanceled"
        " cancellationdate canceldate datecancelled storniert storniertam annule annulee peruttu"
    ),
    "is_shipped": word_list("requiresshipping lineitemrequiresshipping"),
    "weight_unit": word_list("weightunit weightunits weightuom unitofweight gewichtseinheit"),
}
NAME_WORDS = word_set("customername clientname consignee recipient receiver name")
COMPANY_WORDS = word_set("shop shopname store storename company")
"""Words for `customer` whose cells are names, which two customers may share."""
SIZE_WORDS = {
    "mass": word_list(
        "weight netweight mass wt paino gewicht vikt poids peso vekt v\u00e6gt waga massa"
    ),
    "volume": word_list("volume cube vol tilavuus volumen volym"),
    "any": word_list("size load quantity qty"),
}
QUALIFIERS = word_set("total gross gps customer delivery")
"""Words that may stand before a size or a coordinate, and leave its meaning as it is."""
SIZE_QUALIFIERS = {
    word: sense
    for sense, words in {
        "item": "item piece pc product article artikel",
        "unit": "unit each stuck einzel unitaire unitario unidad pezzo stuk yksikko kpl styck",
        "parcel": "parcel package box",
        "order": "order shipment consignment auftrags bestell commande pedido ordine tilauksen",
        "total": "total combined totale totaal gesamt kokonais",
        "line": "line lines lineitem",
        "pickup": "pickup pick picked collection collected abhol nouto",
        "per": "per pro par por je",
        "": "up delivered delivery dropoff shipping gross net brut brutto netto bruto demand task"
        " for of one whole the",
    }.items()
    for word in words.split()
}
"""Words around a size's name, by what they say of it."""
NOTES_SHEETS = word_set("notes readme help info instructions guide legend example")
LOAD_UNITS = word_set("pallet pallets cage cages rollcages crates ldm")
"""Units that convert to no other, but that no planner should pass over."""
BESIDE_THE_POINT = word_set(
    "note notes comment comments remark remarks instructions description address street city"
    " town postcode postal zip country phone telephone tel mobile email contact price invoice"
    " value status created updated unnamed row line no nr"
)
MONEY = word_set(
    "price prices cost costs total totals subtotal amount tax taxes vat fee fees discount refund"
    " refunded balance paid payment payments currency tip tips cod charge revenue duties eur usd"
    " gbp chf sek nok dkk pln czk euro euros preis betrag summe mwst prix montant tva ttc precio"
    " importe iva prezzo importo prijs bedrag btw hinta summa alv pris belopp moms valor cena kwota"
)
TOTALS = re.compile(
    r"(?:grand|sub)?(?:totals?|sums?|summe|summa|gesamt|insgesamt|yhteensa|yht|totale|totaal|totalt"
    r"|ialt|razem|celkem|kokku|average|count)(?:of)?\d*"
    r"(?:rows|demands|orders|deliveries|all|weight|volume)?(?:kg|m3)?"
)


ASIDES = word_set(
    "in deg degrees dd decimal wgs84 n e local time 24h required optional text m yyyymmdd"
)
"""Words after a header's name that do not change its meaning."""
