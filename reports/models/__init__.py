from reports.appeals.models import Appeal
from reports.corrections.models import Correction
from reports.models.individual import IndividualDocument
from reports.models.reports import Report

__all__ = ["Appeal", "Correction", "IndividualDocument", "Report"]
