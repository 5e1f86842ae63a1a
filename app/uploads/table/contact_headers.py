"""Headers of names, addresses, phones and notes, and whose they are: "Billing Zip", "Lieferort"."""

from collections.abc import Iterator

from app.uploads.cells.words import word_list, word_set
from app.uploads.table.meanings import LOOSE, Meaning, Party

_WORDS = {
    "name": "name fullname name1 namesurname alias locationname stopname nom nomcomplet nombre nome"
    " naam nimi namn navn nazwa",
    "first_name": "firstname givenname forename vorname prenom voornaam etunimi fornamn"
    " fornavn imie",
    "last_name": "lastname surname familyname nachname nomdefamille apellido apellidos cognome"
    " achternaam sukunimi efternamn efternavn etternavn nazwisko sobrenome",
    "company": "company companyname businessname business organisation organization firma"
    " firmenname societe entreprise empresa azienda bedrijf bedrijfsnaam yritys foretag",
    "contact": "contact contactname contactperson attention attn ansprechpartner yhteyshenkilo",
    "address": "address fulladdress address12 addr adresse anschrift direccion domicilio indirizzo"
    " adres endereco morada osoite adress",
    "street": "address1 addressline1 line1 addr1 street1 streetaddress1 streetaddress streetname"
    " street streetandnumber adresse1 adresseligne1 strasse strassehausnummer strassenr"
    " strasseundhausnummer rue voie calle direccion1 via indirizzo1 straat straatnaam rua"
    " katuosoite lahiosoite katu gatuadress gata vej gate gateadresse ulica",
    "house_number": "housenumber houseno housenr streetnumber streetno streetnr buildingnumber"
    " hausnummer hausnr numeroderue civico numerocivico huisnummer talonnumero husnummer nrdomu",
    "address_2": "address2 addressline2 line2 addr2 street2 streetaddress2 address3 addressline3"
    " street3 adresse2 adresseligne2 adresszusatz complement complementdadresse direccion2"
    " indirizzo2 complemento toevoeging",
    "floor": "floor apartment apt flat suite etage stockwerk piso verdieping kerros",
    "postcode": "postcode postalcode zip zipcode zippostalcode zippostcode postalzipcode postal plz"
    " postleitzahl codepostal cp codigopostal cap cep postinumero postnummer postnr kodpocztowy",
    "city": "city town citytown towncity suburb locality ort stadt ville commune ciudad localidad"
    " poblacion citta comune localita plaats woonplaats stad cidade kaupunki postitoimipaikka"
    " postort poststed miasto",
    "region": "state province stateprovince stateregion region county provincename statename"
    " bundesland provincia provincie",
    "country": "country countryname countrycode countryregion land pays pais paese nazione maa"
    " kraj",
    "phone": "phone phonenumber phoneno telephone telephonenumber tel mobile mobilephone"
    " mobilenumber cell cellphone contactnumber telefon telefonnummer handy telefono movil portable"
    " cellulare telefoon telefoonnummer telefone puhelin puhelinnumero mobil",
    "notes": "notes note comments comment instructions instruction specialinstructions remarks"
    " remark drivernotes driverinstructions notefromcustomer notesfromcustomer notefrombuyer"
    " messagefrombuyer message taskdetails taskdescription jobdescription addressdescription"
    " notiz notizen bemerkung bemerkungen hinweis hinweise kommentar anmerkung commentaire"
    " commentaires remarque remarques notas nota observaciones comentarios observacoes opmerking"
    " opmerkingen lisatiedot lisatieto huomautus ohje ohjeet viesti uwagi",
    "door_code": "doorcode accesscode gatecode entrycode digicode ovikoodi portkod",
}
_FIELDS = {
    word: (field, LOOSE + rank)
    for field, words in _WORDS.items()
    for rank, word in enumerate(word_list(words))
}
_RECIPIENTS = word_set(
    "shipto deliverto postto recipient consignee receiver empfanger destinataire destinatario"
    " ontvanger vastaanottaja mottagare modtager mottaker odbiorca"
)
_PARTIES = {
    word: party
    for party, words in {
        Party.RECIPIENT: f"{' '.join(_RECIPIENTS)} shipping ship delivery dropoff drop destination"
        " to liefer lieferung versand livraison delivraison dudestinataire envio deenvio entrega"
        " deentrega spedizione dispedizione consegna diconsegna bezorg aflever verzend toimitus"
        " vastaanottajan leverans leverings dostawy",
        Party.UNSAID: "customer client contact order task job stop location kunden duclient"
        " delcliente cliente klant asiakkaan kund",
        Party.PAYER: "billing bill billto buyer invoice payment soldto rechnung rechnungs"
        " facturation defacturation facturacion defacturacion fatturazione difatturazione factuur"
        " laskutus faktura",
        Party.SENDER: "pickup jobpickup collection sender shipper shipfrom from origin restaurant"
        " merchant seller warehouse absender abhol expediteur remitente mittente afzender nouto",
    }.items()
    for word in word_list(words)
}
_LEADS = ("", "address", "adresse", "contact", "customer")
"""What may stand between the party and the field, as in "Shipping address city"."""


def contact_meaning(key: str) -> Meaning | None:
    """What a header holds, if it is a part of somebody's name or address, a phone or a note."""
    if key in _RECIPIENTS:
        return Meaning("name", rank=LOOSE, party=Party.RECIPIENT)
    readings = [(Party.UNSAID, key), *without_party(key)]
    for lead in _LEADS:
        for party, rest in readings:
            if rest.startswith(lead) and (found := _FIELDS.get(rest[len(lead) :])):
                return Meaning(found[0], rank=found[1], party=party)
    return None


def without_party(key: str) -> Iterator[tuple[Party, str]]:
    """Each party that a header begins or ends with, and the rest of the header."""
    for length in range(len(key) - 1, 1, -1):
        if key[:length] in _PARTIES:
            yield _PARTIES[key[:length]], key[length:]
        if length > 2 and key[-length:] in _PARTIES:
            yield _PARTIES[key[-length:]], key[:-length]
