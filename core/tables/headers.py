"""The names that a header may give to each column, in English and Italian."""

import re
import unicodedata
from collections.abc import Collection, Iterable, Mapping, Sequence

ALIASES: Mapping[str, Sequence[str]] = {
    "address": ("indirizzo",),
    "blunder": ("errore grossolano", "grossolano", "errore"),
    "certificate": ("certificato", "numero certificato", "certificate number"),
    "code": ("codice", "codice laboratorio", "lab code"),
    "compositional": ("composizionale", "composizione", "di composizione"),
    "consensus": ("consenso",),
    "date": ("data",),
    "decimals": ("decimali", "cifre decimali"),
    "email": ("e-mail", "posta elettronica"),
    "first_day": ("primo giorno", "inizio", "data di inizio", "dal"),
    "item": ("porzione", "campione", "aliquota", "oggetto", "portion"),
    "k": ("fattore di copertura", "fattore k", "coverage factor"),
    "lab": ("laboratorio", "codice", "codice laboratorio", "laboratory", "lab code"),
    "laboratory": ("laboratorio", "ragione sociale"),
    "language": ("lingua",),
    "last_day": ("ultimo giorno", "fine", "data di fine", "scadenza", "al"),
    "level": ("livello",),
    "manager_email": ("email del responsabile", "e-mail del responsabile", "email", "e-mail"),
    "material": ("materiale",),
    "method": ("metodo", "metodo di prova", "test method"),
    "name": ("nome",),
    "parameter": ("parametro",),
    "remark": ("nota", "note", "osservazione", "osservazioni", "remarks"),
    "repeatability": ("ripetibilità",),
    "reproducibility": ("riproducibilità",),
    "serial": ("matricola", "numero di serie", "bombola", "serial number"),
    "sigma": ("sigma pt", "σ", "σ pt", "σpt"),
    "significant_figures": ("cifre significative",),
    "tax_id": ("partita iva", "p. iva", "p.iva", "codice fiscale"),
    "technique": ("tecnica",),
    "uncertainty": ("incertezza", "incertezza estesa", "expanded uncertainty"),
    "unit": ("unità", "unità di misura", "u.m.", "udm", "units"),
    "value": ("valore", "risultato"),
}
DATE_COLUMNS = ("date", "first_day", "last_day")
NAMING_COLUMNS = ("code", "item", "lab", "laboratory", "manager_email", "serial")
"""Their other headings are loose: beside `laboratory`, a column `name` is somebody's name."""
FIGURE_COLUMNS = (
    *("value", "uncertainty", "k", "coverage_factor", "sigma", "repeatability", "reproducibility"),
    *("result", "mean", "level", "response", "native", "added", "found", "figure", "factor"),
)
"""They hold numbers that may have decimals, as do their numbered repeats, such as `value_2`."""
WHOLE_COLUMNS = (
    "blunder",
    "compositional",
    "decimals",
    "replicate",
    "sample",
    "significant_figures",
)
"""A small whole number is at home in them."""


def column_name(text: str) -> str:
    """A heading without its case, accents, spacing and closing punctuation."""
    letters = unicodedata.normalize("NFKD", text).casefold()
    plain = "".join(letter for letter in letters if not unicodedata.combining(letter))
    return re.sub(r"[\s_-]+", "_", plain.strip().rstrip("*:'’ "))


class Columns:
    """The columns that a caller reads, and the other headings that stand for them."""

    def __init__(self, known: Collection[str], aliases: Mapping[str, Sequence[str]]) -> None:
        self._meant = {
            column_name(alias): name
            for source in (ALIASES, aliases)
            for name in known
            for alias in (name.replace("_", ""), *source.get(name, ()))
        }
        self._meant |= {column_name(name): name for name in known}

    def named_by(self, headings: Iterable[str]) -> list[str]:
        """The column that each heading stands for. A naming column's own name wins over others."""
        names = [column_name(heading) for heading in headings]
        meant = (self._meant.get(name, name) for name in names)
        taken = set(NAMING_COLUMNS).intersection(names)
        return [name if own in taken else own for name, own in zip(names, meant, strict=True)]
