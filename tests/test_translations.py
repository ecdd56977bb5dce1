import gettext
import re

from scripts import translations

PLACEHOLDER = re.compile(r"%\(\w+\)\w")


def forms_of(text):
    return (text,) if isinstance(text, str) else text


def test_every_text_has_its_italian_with_the_same_placeholders():
    stored = translations.stored()
    with translations.PO_FILE.with_suffix(".mo").open("rb") as file:
        compiled = gettext.GNUTranslations(file)
    for message in translations.extract(translations.sources()):
        if not message.id:
            continue
        italian = stored.get(message.id, message.context)
        assert italian and translations.is_translated(italian), message.id
        english, expected = forms_of(message.id), forms_of(italian.string)
        assert set(PLACEHOLDER.findall(english[-1])) == set(PLACEHOLDER.findall(expected[-1]))
        key = f"{message.context}\x04{english[0]}" if message.context else english[0]
        found = compiled.ngettext(key, "", 1) if message.pluralizable else compiled.gettext(key)
        assert found == expected[0], "run scripts/translations.py"
