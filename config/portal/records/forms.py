from typing import Any

from django import forms
from django.db.models import Q, QuerySet
from django.utils.translation import gettext_lazy as _

from accounts.models import User
from config.portal.records.mail import IN_TROUBLE
from config.portal.records.readers import Reader
from config.portal.records.trail import Trail
from core.forms import DateInput, SearchForm
from core.models import OutboxMessage
from schemes.models import Round


class TrailFilter(SearchForm):
    topic = forms.ChoiceField()  # its choices depend on the reader
    since = forms.DateField(label=_("First day"), required=False, widget=DateInput)
    until = forms.DateField(label=_("Last day"), required=False, widget=DateInput)

    def __init__(self, data: Any, trail: Trail) -> None:
        super().__init__(data)
        topics = [("", _("All")), *trail.topics()]
        self.fields["topic"] = forms.ChoiceField(label=_("Topic"), required=False, choices=topics)
        if Reader.SECRETARIAT in trail.reader:
            self.fields["q"].label = _("Laboratory or code") if trail.round else _("Laboratory")
        elif Reader.COORDINATOR in trail.reader:
            self.fields["q"].label = _("Code")
        else:
            del self.fields["q"]


class OutboxFilter(SearchForm):
    state = forms.ChoiceField(
        label=_("Status"),
        required=False,
        choices=[("", _("All")), ("trouble", _("Not delivered")), ("sent", _("Sent"))],
    )

    def __init__(self, data: Any, user: User) -> None:
        super().__init__(data)
        self.fields["q"].label = _("Recipient's address")
        if not (user.is_secretariat or user.is_administrator):
            del self.fields["q"]
        if user.is_secretariat or user.is_coordinator:
            rounds = Round.objects.staffed_by(user).select_related("scheme")
            self.fields["round"] = forms.ModelChoiceField(
                rounds.prefetch_related("items"),
                label=_("Round"),
                empty_label=_("All"),
                required=False,
            )

    def narrow(self, messages: QuerySet[OutboxMessage]) -> QuerySet[OutboxMessage]:
        """A search looks only at addresses that show, so it cannot confirm a guess."""
        self.is_valid()
        if text := self.cleaned_data.get("q"):
            messages = messages.filter(Q(is_addressed=True, to__icontains=text))
        if round_ := self.cleaned_data.get("round"):
            messages = messages.filter(round_id=round_.pk)
        if state := self.cleaned_data.get("state"):
            messages = messages.filter(IN_TROUBLE if state == "trouble" else Q(state=state))
        return messages
