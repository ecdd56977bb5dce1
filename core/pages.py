"""The two shapes that most pages have: a form that calls a service, and a list."""

from collections.abc import Callable
from typing import Any

from django import forms
from django.contrib import messages
from django.core.paginator import Page, Paginator
from django.db import transaction
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render

from core.edits import OPENED, StaleEdit, digests, require_unchanged
from core.errors import BadInput, Refused, Unavailable

PAGE_SIZE = 50


def form_page(
    request: HttpRequest,
    *,
    act: Callable[..., object],
    back: str,
    form_class: Callable[..., forms.BaseForm] = forms.Form,
    current: Callable[[], dict[str, Any]] | None = None,
    then: Callable[[Any], str] | None = None,
    success: object = "",
    template: str = "form.html",
    **context: object,
) -> HttpResponse:
    """Show a form, or just a confirmation, and on a valid POST call `act(**cleaned_data)`.

    A refusal or bad input from `act` appears on the form, which keeps all that was typed.
    Success leads to `then(result)` or to `back`, which is also where Cancel goes.

    A form that edits a record gives `current`, which takes the lock that `act` takes and returns
    the form's arguments read afresh. A change made since the form was opened then stops the save.
    """
    is_post, status = request.method == "POST", 200
    form = form_class(data=request.POST, files=request.FILES) if is_post else form_class()
    if is_post and form.is_valid():
        try:
            if current and request.POST.get(OPENED):
                with transaction.atomic():
                    require_unchanged(form, form_class(**current()), request.POST)
                    result = act(**form.cleaned_data)
            else:
                result = act(**form.cleaned_data)
        except StaleEdit as stale:
            form = form_class(data=stale.data)
            for line in stale.lines:
                form.add_error(None, line)
        except (BadInput, Refused) as error:
            status = 503 if isinstance(error, Unavailable) else 200
            for line in str(error).splitlines():
                form.add_error(None, line)
        else:
            if success:
                messages.success(request, str(success))
            return redirect(then(result) if then else back)
    if current:
        context[OPENED] = form.data.get(OPENED) if is_post else digests(form)
    return render(request, template, {"form": form, "cancel_url": back, **context}, status=status)


def paginate(request: HttpRequest, rows: Any, size: int = PAGE_SIZE) -> Page:
    return Paginator(rows, size).get_page(request.GET.get("page"))
