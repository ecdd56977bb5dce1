"""Filters and tags that every template has without loading. See docs/interface.md."""

import html
import re
from collections.abc import Iterable
from datetime import date, datetime
from decimal import Decimal
from typing import Any

from django import template
from django.conf import settings
from django.core.paginator import Page
from django.forms import BaseForm, BoundField
from django.templatetags.static import do_static
from django.urls import reverse
from django.utils import timezone
from django.utils.formats import date_format
from django.utils.html import format_html
from django.utils.safestring import mark_safe
from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from core import numbers
from ptstats import denoised

register = template.Library()
register.tag("static", do_static)

DUE_SOON_DAYS = 3
GREEK = {"sigma": "σ", "zeta": "ζ", "delta": "δ", "mu": "μ", "alpha": "α"}
_DECIMAL_MARK = re.compile(r"(?=[.,]\d)")
ACCENTS = {"prime": "′", "star": "*"}

# A template hands over an empty string for a variable that does not exist.
Figure = Decimal | float | int | str | None


def _exact(value: Figure) -> Decimal | None:
    if value is None or value == "":
        return None
    return denoised(value) if isinstance(value, float) else Decimal(value)


@register.filter
def number(value: Figure) -> str:
    """A value with exactly the digits that it has."""
    return numbers.format_value(_exact(value))


@register.filter
def statistic(value: Figure, digits: numbers.Digits | None = None) -> str:
    """A computed value, rounded to suit results that have `digits`."""
    return numbers.format_statistic(_exact(value), digits or numbers.Digits())


@register.filter
def score(value: Figure) -> str:
    return numbers.format_score(_exact(value))


@register.filter
def formula(text: str) -> str:
    return numbers.format_formula(text)


@register.filter
def aligned(text: str) -> str:
    """Set a formatted number's decimals apart, so that a column lines up on the decimal mark."""
    whole, *fraction = _DECIMAL_MARK.split(html.escape(str(text)), maxsplit=1)
    return mark_safe(f'{whole}<span class="fraction">{"".join(fraction)}</span>')


@register.filter
def signal(value: object) -> str:
    """The mark of a warning or an action signal, by letter as well as by colour."""
    match str(value).lower():
        case "w" | "warning":
            tone, letter, meaning = "warning", "W", _("Warning signal")
        case "a" | "action":
            tone, letter, meaning = "error", "A", _("Action signal")
        case _:
            return ""
    return format_html('<abbr class="signal {}" title="{}">{}</abbr>', tone, meaning, letter)


@register.simple_tag
def symbol(name: str) -> str:
    """Typeset a symbol of ISO 13528 from its name: sigma_pt, z_prime, u_x_pt."""
    return format_html('<span class="symbol">{}</span>', _typeset(name))


def _typeset(name: str) -> str:
    base, _separator, rest = name.partition("_")
    letter = format_html("<i>{}</i>", GREEK.get(base, base))
    if not rest or rest in ACCENTS:
        return format_html("{}{}", letter, ACCENTS.get(rest, ""))
    if "_" in rest:
        return format_html("{}({})", letter, _typeset(rest))
    return format_html("{}<sub>{}</sub>", letter, rest)


@register.filter
def deadline(moment: date | None) -> str:
    """An instant in the organiser's time zone, which is named; a day is shown as it is."""
    if not moment:
        return numbers.MISSING
    if not isinstance(moment, datetime):
        return date_format(moment)
    local = timezone.localtime(moment)
    return f"{date_format(local, 'DATETIME_FORMAT')} {local.tzname()}"


@register.filter
def due(moment: date | None) -> str:
    """How far off a deadline is, in days of the organiser's calendar."""
    if not moment:
        return ""
    now = timezone.localtime()
    day = timezone.localdate(moment) if isinstance(moment, datetime) else moment
    days = (day - now.date()).days
    tone = "warning" if days <= DUE_SOON_DAYS else ""
    if days < 0 or (isinstance(moment, datetime) and moment < now):
        tone, text = "error", _("overdue")
    elif days == 0:
        text = _("today")
    elif days == 1:
        text = _("tomorrow")
    else:
        text = ngettext("in %(days)d day", "in %(days)d days", days) % {"days": days}
    return format_html('<span class="due {}">{}</span>', tone, text)


@register.filter
def absolute_url(path: str) -> str:
    """The address of a path as seen from outside the portal, for mail and documents."""
    return f"{settings.BASE_URL}{path}"


@register.simple_tag(name="absolute_url")
def absolute_route(route: str, *args: Any, **kwargs: Any) -> str:
    return absolute_url(reverse(route, args=args, kwargs=kwargs))


@register.filter
def nearby_pages(page: Page) -> Iterable[int | str]:
    return page.paginator.get_elided_page_range(page.number, on_each_side=1, on_ends=1)


@register.filter
def field_groups(form: BaseForm) -> list[tuple[str, list[list[BoundField]]]]:
    """A form's visible fields as (legend, rows), following its `fieldsets` if it has them."""
    unplaced = {field.name: field for field in form.visible_fields()}
    groups = []
    for legend, entries in getattr(form, "fieldsets", ()):
        rows = []
        for entry in entries:
            names = [entry] if isinstance(entry, str) else entry
            if row := [unplaced.pop(name) for name in names if name in unplaced]:
                rows.append(row)
        if rows:
            groups.append((legend, rows))
    return [*groups, ("", [[field] for field in unplaced.values()])]
