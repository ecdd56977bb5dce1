from datetime import UTC, date, datetime
from decimal import Decimal

import pytest
import time_machine
from django.contrib.auth.models import AnonymousUser
from django.core.paginator import Paginator
from django.template import engines
from django.template.loader import render_to_string
from django.utils import translation
from django.utils.html import strip_tags

from core.numbers import Digits


def render(source, language="en", **context):
    with translation.override(language):
        return engines["django"].from_string(source).render(context)


@pytest.mark.parametrize(
    ("name", "value", "english", "italian"),
    [
        ("number", Decimal("-21.50"), "−21.50", "−21,50"),
        ("number", Decimal("1E+3"), "1000", "1000"),
        ("number", 0, "0", "0"),
        ("number", 0.1 + 0.2, "0.3", "0,3"),
        ("formula", "0.112*X + 1.12", "0.112*X + 1.12", "0,112*X + 1,12"),
        ("score", Decimal("-2.3"), "−2.30", "−2,30"),
        ("score", -0.001, "0.00", "0,00"),
        ("statistic", 0.1785714, "0.17857", "0,17857"),
    ],
)
def test_figures_follow_the_language(name, value, english, italian):
    source = f"{{{{ value|{name} }}}}"
    assert render(source, value=value) == english
    assert render(source, "it", value=value) == italian


def test_a_statistic_has_one_digit_more_than_the_results():
    assert render("{{ x|statistic:digits }}", x=835.2468, digits=Digits(decimals=1)) == "835.25"


@pytest.mark.parametrize("name", ["number", "score", "statistic", "deadline"])
def test_a_missing_value_is_a_dash_and_never_zero(name):
    assert render(f"{{{{ value|{name} }}}} {{{{ absent|{name} }}}}", value=None) == "— —"


@pytest.mark.parametrize(
    ("text", "whole", "fraction"),
    [("−2,50", "−2", ",50"), ("835", "835", ""), ("<0.5", "&lt;0", ".5")],
)
def test_alignment_splits_at_the_decimal_mark(text, whole, fraction):
    expected = f'{whole}<span class="fraction">{fraction}</span>'
    assert render("{{ text|aligned }}", text=text) == expected


@pytest.mark.parametrize(
    ("value", "letter"), [("W", "W"), ("action", "A"), ("", ""), (None, ""), ("acceptable", "")]
)
def test_a_signal_shows_its_letter(value, letter):
    assert strip_tags(render("{{ value|signal }}", value=value)) == letter


@pytest.mark.parametrize(
    ("name", "html"),
    [
        ("sigma_pt", "<i>σ</i><sub>pt</sub>"),
        ("z_prime", "<i>z</i>′"),
        ("u_x_pt", "<i>u</i>(<i>x</i><sub>pt</sub>)"),
    ],
)
def test_symbols_are_typeset(name, html):
    assert render("{% symbol name %}", name=name) == f'<span class="symbol">{html}</span>'


@pytest.mark.parametrize(
    ("moment", "language", "text"),
    [
        (datetime(2026, 12, 21, 23, 30, tzinfo=UTC), "en", "22 Dec 2026, 00:30 CET"),
        (datetime(2026, 7, 1, 15, 0, tzinfo=UTC), "it", "1 lug 2026, 17:00 CEST"),
        (date(2026, 12, 21), "en", "21 Dec 2026"),
    ],
)
def test_a_deadline_is_in_the_organisers_zone(moment, language, text):
    assert render("{{ moment|deadline }}", language, moment=moment) == text


@pytest.mark.parametrize(
    ("moment", "text"),
    [
        (datetime(2026, 12, 21, 11, 59, tzinfo=UTC), "overdue"),
        (datetime(2026, 12, 21, 22, 59, tzinfo=UTC), "today"),
        (datetime(2026, 12, 21, 23, 0, tzinfo=UTC), "tomorrow"),
        (date(2026, 12, 20), "overdue"),
        (date(2026, 12, 21), "today"),
        (date(2026, 12, 24), "in 3 days"),
    ],
)
def test_days_are_counted_on_the_organisers_calendar(moment, text):
    with time_machine.travel(datetime(2026, 12, 21, 12, 0, tzinfo=UTC), tick=False):
        assert strip_tags(render("{{ moment|due }}", moment=moment)) == text


def test_an_absolute_address_starts_with_the_portals_own(settings):
    settings.BASE_URL = "https://pt.example.org"
    assert render("{{ '/rounds/'|absolute_url }}") == "https://pt.example.org/rounds/"


@pytest.mark.django_db
def test_page_links_keep_the_filters(rf):
    page = Paginator(range(60), 25).page(2)
    request = rf.get("/", {"q": "diesel", "page": 2})
    request.user = AnonymousUser()
    html = render_to_string("parts/pagination.html", {"page": page}, request)
    assert "26–50 of 60" in html
    assert '<a href="?q=diesel&amp;page=3" rel="next">' in html


@pytest.mark.parametrize("name", ["403.html", "403_csrf.html", "404.html", "500.html"])
def test_error_pages_need_neither_a_request_nor_the_database(name):
    assert render_to_string(name).count("<h1>") == 1
