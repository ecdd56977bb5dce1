from accounts.models.people import (
    HAS_ROLE,
    NOTICE_OF_LAPSE,
    Affiliation,
    DeliveryAddress,
    Invitation,
    Laboratory,
    LaboratoryQuerySet,
    Membership,
    Role,
    User,
)
from accounts.models.tokens import ApiToken

__all__ = [
    "HAS_ROLE",
    "NOTICE_OF_LAPSE",
    "Affiliation",
    "ApiToken",
    "DeliveryAddress",
    "Invitation",
    "Laboratory",
    "LaboratoryQuerySet",
    "Membership",
    "Role",
    "User",
]
