"""Words of addresses that name no street and no town, in several languages, as `folded` has them.

A word that is missing here does no harm: it is taken for a town that the house is not in, and a
person is asked.
"""


def _listed(words: str) -> frozenset[str]:
    return frozenset(words.split())


FLOORS = _listed(
    "floor flr level etage stock og obergeschoss piso planta andar piano verdieping sal etasje"
    " van vaning tr krs kerros pietro patro emelet korrus"
)
"""These may follow their number, as in "3rd floor"."""

PARTS_OF_A_HOUSE = FLOORS | _listed(
    "apartment apt app appt appartement flat unit suite ste room office building bldg block door"
    " stair entrance rear ground whg wohnung top stiege aufgang hinterhaus vorderhaus links rechts"
    " bat batiment esc escalier escalera porte puerta izq izda izquierda dcha derecha bajo apto"
    " esq dto int interno scala bus lgh lagenhet leil uppgang oppgang as asunto bst rappu porras"
    " lok mieszkanie byt krt"
)

NUMBER_SIGNS = _listed("no nr n nro num numero number ndeg")
"""These stand between a street and its house number."""

NUMBER_SUFFIXES = _listed("bis ter quater")

COMPANY_SIGNS = _listed(
    "co attn ltd limited llc llp inc plc corp gmbh ag kg ug sa sas sarl srl spa snc sl lda bv nv"
    " ab aps asa oy oyj ky ry tmi sro kft ou"
)
"""Legal forms, and "c/o". Words that stand with one of these are a company's name."""
