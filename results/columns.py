"""The columns of a round's grid, and what their drop-downs offer."""

import re
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass

from django.utils.translation import gettext as _

from core.models import Bilingual
from schemes.models import Condition, Method, Round, RoundParameter, Technique

_UNPRINTABLE = re.compile("[\x00-\x1f\x7f\ud800-\udfff]+")


def printable(text: str) -> str:
    return _UNPRINTABLE.sub(" ", text).strip()


@dataclass(frozen=True)
class Option:
    """One entry of a drop-down. Its `text` is the same in every language."""

    pk: int
    text: str
    label: str

    @classmethod
    def of(cls, source: Method | Bilingual) -> "Option":
        text = source.designation if isinstance(source, Method) else source.name
        return cls(source.pk, printable(text), str(source))


@dataclass(frozen=True)
class Column:
    key: str
    label: str
    options: tuple[Option, ...] = ()

    @property
    def confirmation(self) -> str:
        """The cell that confirms this one."""
        return f"confirmed_{self.key}"

    def option(self, text: str) -> Option | None:
        exact = (option for option in self.options if option.text == text)
        loose = (
            o for o in self.options if text.casefold() in (o.text.casefold(), o.label.casefold())
        )
        return next(exact, None) or next(loose, None)

    def show(self, text: str) -> str:
        option = self.option(text)
        return option.label if option else text


class Columns:
    """The columns for some parameters of a round.

    A method or a condition is fetched and worded once, however many parameters offer it.
    `prefetch_related` would make a model instance for each of them.
    """

    def __init__(self, round_: Round, parameters: list[RoundParameter]) -> None:
        self.values = [
            Column(
                "value" if n == 1 else f"value_{n}",
                _("Result") if round_.replicates == 1 else _("Replicate %(n)s") % {"n": n},
            )
            for n in range(1, round_.replicates + 1)
        ]
        self.uncertainty = (
            [
                Column("uncertainty", _("Expanded uncertainty")),
                Column("coverage_factor", _("Coverage factor")),
            ]
            if round_.asks_uncertainty
            else []
        )
        self.remark = Column("remark", _("Remarks"))
        self._method_label, self._technique_label = _("Method"), _("Technique")

        self._offers = {
            name: _offers(round_, name) for name in ("method", "technique", "condition")
        }
        references = {parameter.reference_method_id for parameter in parameters}
        methods = Method.objects.filter(pk__in=references | self._offered("method"))
        self._methods = _options(methods)
        self._techniques = _technique_options(self._offered("technique"))
        self._conditions = _condition_columns(self._offered("condition"))

    def method(self, parameter: RoundParameter) -> Column:
        """The reference method comes first."""
        reference = parameter.reference_method_id
        offered = self._offers["method"][parameter.pk] | {reference}
        options = [option for option in self._methods if option.pk in offered]
        options.sort(key=lambda option: option.pk != reference)
        return Column("method", self._method_label, tuple(options))

    def technique(self, parameter: RoundParameter) -> Column:
        offered = self._offers["technique"][parameter.pk]
        options = tuple(option for option in self._techniques if option.pk in offered)
        return Column("technique", self._technique_label, options)

    def conditions(self, parameter: RoundParameter) -> list[Column]:
        offered = self._offers["condition"][parameter.pk]
        return [column for pk, column in self._conditions.items() if pk in offered]

    def _offered(self, name: str) -> set[int]:
        return set[int]().union(*self._offers[name].values())


def _offers(round_: Round, name: str) -> dict[int, set[int]]:
    """The ids of the methods, techniques or conditions that each parameter offers."""
    links = getattr(RoundParameter, f"{name}s").through.objects.filter(roundparameter__round=round_)
    offers = defaultdict(set)
    for parameter, offered in links.values_list("roundparameter", name):
        offers[parameter].add(offered)
    return offers


def _technique_options(pks: set[int]) -> tuple[Option, ...]:
    return _options(Technique.objects.filter(pk__in=pks) if pks else ())


def _condition_columns(pks: set[int]) -> dict[int, Column]:
    conditions = Condition.objects.filter(pk__in=pks).prefetch_related("options") if pks else ()
    return {
        condition.pk: Column(f"condition_{condition.pk}", str(condition), options)
        for condition in conditions
        if (options := _options(condition.options.all()))
    }


def _options(sources: Iterable[Method | Bilingual]) -> tuple[Option, ...]:
    return tuple(Option.of(source) for source in sources)
