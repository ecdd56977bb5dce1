from enrolment.models import shipments
from enrolment.models.exclusions import Exclusion
from enrolment.models.participation import Adhesion, Enrolment, EnrolmentQuerySet

__all__ = ["Adhesion", "Enrolment", "EnrolmentQuerySet", "Exclusion", "shipments"]
