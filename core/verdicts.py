"""What a permission predicate answers, and how a service enforces it."""

from dataclasses import dataclass

from django.core.exceptions import PermissionDenied

from core.errors import Refused


@dataclass(frozen=True)
class Verdict:
    """True or false. A false one has a reason if the user is someone who may be told it."""

    allowed: bool
    reason: str = ""

    def __bool__(self) -> bool:
        return self.allowed


ALLOWED = Verdict(allowed=True)
DENIED = Verdict(allowed=False)


def refusal(reason: object) -> Verdict:
    return Verdict(allowed=False, reason=str(reason))


def require(verdict: Verdict | bool) -> None:
    """Raise `Refused` with the verdict's reason, or `PermissionDenied` if it has none."""
    if verdict:
        return
    if isinstance(verdict, Verdict) and verdict.reason:
        raise Refused(verdict.reason)
    raise PermissionDenied
