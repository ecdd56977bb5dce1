"""The ways of the two editions of the rules, as settings of a scheme."""

from typing import Any

from django.db import models
from django.utils.translation import gettext_lazy as _

from accounts.models import User
from ptstats import RuleSet
from schemes import starter
from schemes.models import Scheme
from schemes.services.catalogue import save_entry


class Edition(models.TextChoices):
    CURRENT = "2023", _("2023 edition")
    EARLIER = "earlier", _("Earlier edition")


def ways(scheme: Scheme, edition: Edition) -> dict[str, Any]:
    """The scheme's settings under an edition, for the points on which the two differ.

    A scheme that the organiser added stays certified, or stays a consensus.
    """
    if rule_sets := starter.rule_sets(scheme.code):
        current, earlier = rule_sets
    elif scheme.traits.is_certified:
        current = earlier = RuleSet.CERTIFIED
    else:
        current, earlier = RuleSet.GESD, RuleSet.ROBUST
    is_earlier = edition == Edition.EARLIER
    acting = Scheme.Actor.LABORATORY if is_earlier else Scheme.Actor.SECRETARIAT
    return {
        "rule_set": earlier if is_earlier else current,
        "asks_uncertainty": is_earlier and earlier == RuleSet.CERTIFIED,
        "adhesion_mode": Scheme.AdhesionMode.YEAR if is_earlier else Scheme.AdhesionMode.ROUND,
        "enrolled_by": acting,
        "cancelled_by": acting,
    }


def edition_of(scheme: Scheme) -> Edition | None:
    """The edition that the scheme follows on every point, if there is one."""
    for edition in Edition:
        if all(getattr(scheme, name) == way for name, way in ways(scheme, edition).items()):
            return edition
    return None


def apply_edition(*, actor: User, scheme: Scheme, edition: Edition) -> Scheme:
    return save_entry(actor=actor, entry=scheme, **ways(scheme, edition))
