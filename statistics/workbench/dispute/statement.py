"""The statement of conformity, which the laboratory issues in its own name."""

from django.utils import timezone
from django.utils.translation import get_language
from django.utils.translation import gettext as _

from core import organiser
from core.models import Organiser
from core.pdf import render_pdf
from evaluation.history.selectors import ALWAYS, Period, Tally
from workbench.dispute.account import Account
from workbench.models.cases import Case


def render_statement(case: Case, tally: Tally | None = None, period: Period = ALWAYS) -> bytes:
    """A draft until there is a verdict. Of the PT record it takes counts, and nothing else."""
    account = Account.of(case)
    context = {
        "title": _("Statement of conformity"),
        "identifier": case.identifier,
        "draft": account.due is not None,
        "case": case,
        "account": account,
        "tally": tally,
        "period": period,
        "provider": organiser.current().name,
        "today": timezone.localdate(),
    }
    issuer = Organiser(name=case.laboratory.name)
    return render_pdf(
        "workbench/cases/statement.html", context, organiser=issuer, language=get_language()
    )


def statement_filename(case: Case) -> str:
    return f"{case.identifier}.pdf"
