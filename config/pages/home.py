from django.http import HttpResponse
from django.shortcuts import render
from django.views.decorators.http import require_safe

from accounts.middleware import Request
from config.todo import tasks_for
from schemes.models import Round


@require_safe
def home(request: Request) -> HttpResponse:
    tasks = tasks_for(request, Round.objects.all())
    context = {
        "wanted": [task for task in tasks if task.is_wanted],
        "waiting": [task for task in tasks if not task.is_wanted],
    }
    return render(request, "pages/home.html", context)
