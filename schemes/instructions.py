"""The ISTRU: a round's instructions, made from the same rows as its grid."""

import hashlib
import json
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime
from typing import Any

from django.conf import settings
from django.db import models
from django.db.models import Prefetch
from django.utils import translation
from django.utils.translation import gettext as _

from accounts.models import User
from core import organiser
from core.models.base import localised
from core.pdf import render_pdf
from schemes.models import Instructions, Round, RoundKind, RoundParameter, TestItem

ROUND_FIELDS = (
    "number year kind client rule_set r_factor asks_uncertainty alpha max_outliers replicates "
    "dispatch_on testing_ends_on deadline report_due_on notes notes_it"
)
ITEM_FIELDS = "name name_it storage storage_it handling handling_it safety safety_it"
PARAMETER_FIELDS = (
    "name name_it unit decimals significant_figures compositional in_composition "
    "reference_method_id consensus"
)
STATEMENT_FIELDS = "method_id kind text by_perception source"


def items_in_full(round_: Round) -> list[TestItem]:
    """The round's materials with their parameters and statements, in a fixed number of queries."""
    parameters = RoundParameter.objects.select_related("reference_method").prefetch_related(
        "statements__method", "statements__confirmed_by", "consensus_methods", "conditions"
    )
    return list(round_.items.prefetch_related(Prefetch("parameters", parameters)))


@dataclass(frozen=True)
class Content:
    """All that an ISTRU says about its round, read once."""

    round: Round
    coordinators: Sequence[User]
    experts: Sequence[User]
    items: Sequence[TestItem]

    @classmethod
    def of(cls, round_: Round) -> "Content":
        people = list(round_.coordinators.all()), list(round_.experts.all())
        return cls(round_, *people, items_in_full(round_))

    @property
    def parameters(self) -> list[RoundParameter]:
        return [parameter for item in self.items for parameter in item.parameters.all()]

    @property
    def hash(self) -> str:
        """It changes with the round's printed data, and not with the layout or a translation."""
        facts = [
            _values(self.round, ROUND_FIELDS),
            [[user.pk for user in group] for group in (self.coordinators, self.experts)],
            [
                [_values(item, ITEM_FIELDS), [_parameter_facts(p) for p in item.parameters.all()]]
                for item in self.items
            ],
        ]
        return hashlib.sha256(json.dumps(facts, default=_spelled).encode()).hexdigest()


def _values(row: models.Model, fields: str) -> list[Any]:
    return [getattr(row, name) for name in fields.split()]


def _parameter_facts(parameter: RoundParameter) -> list[Any]:
    return [
        _values(parameter, PARAMETER_FIELDS),
        [_values(statement, STATEMENT_FIELDS) for statement in parameter.statements.all()],
        sorted(method.pk for method in parameter.consensus_methods.all()),
        sorted(condition.pk for condition in parameter.conditions.all()),
    ]


def _spelled(value: Any) -> object:
    """One spelling for an instant in any time zone, and for 0.05 and 0.050."""
    if isinstance(value, datetime):
        return value.timestamp()
    return str(value.normalize() if hasattr(value, "normalize") else value)


def is_outdated(instructions: Instructions, round_: Round) -> bool:
    """Whether the round has changed since this revision was issued."""
    return instructions.content_hash != Content.of(round_).hash


def next_revision(round_: Round) -> int:
    latest = round_.instructions.first()
    return latest.revision + 1 if latest else 0


def identifier(round_: Round, revision: int) -> str:
    return f"{round_.file_stem}_ISTRU" + (f"_rev{revision}" if revision else "")


def filename(round_: Round, revision: int, language: str) -> str:
    suffix = "" if language == settings.LANGUAGE_CODE else f"_{language}"
    return f"{identifier(round_, revision)}{suffix}.pdf"


def render_instructions(
    content: Content,
    *,
    revision: int,
    language: str,
    issued_at: datetime | None = None,
    change: str = "",
) -> bytes:
    """The PDF. Without `issued_at` it is a preview, and carries a watermark."""
    round_, parameters = content.round, content.parameters
    with translation.override(language):
        title = _("Instructions for %(round)s") % {"round": round_}
        notes = localised(round_, "notes")
    context = {
        "title": title,
        "identifier": identifier(round_, revision),
        "draft": issued_at is None,
        "issued_at": issued_at,
        "revision": revision,
        "change": change,
        "notes": notes,
        "round": round_,
        "content": content,
        "traits": None if round_.kind == RoundKind.COLLABORATIVE else round_.traits,
        "has_cylinders": round_.traits.is_certified
        or any(parameter.in_composition for parameter in parameters),
        "has_method_groups": any(p.consensus != p.Consensus.ALL for p in parameters),
    }
    return render_pdf("pdf/istru.html", context, organiser=organiser.current(), language=language)
