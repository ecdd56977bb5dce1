from reports.models import appeals, individual
from reports.models.corrections import Correction
from reports.models.reports import Report

__all__ = ["Correction", "Report", "appeals", "individual"]
