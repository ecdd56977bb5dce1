from reports.models import appeals
from reports.models.reports import Report

__all__ = ["Report", "appeals"]
