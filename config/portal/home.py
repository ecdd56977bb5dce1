from django.http import HttpResponse
from django.shortcuts import render
from django.views.decorators.http import require_safe

from accounts.middleware import Request
from config.portal.todo import all_tasks


@require_safe
def home(request: Request) -> HttpResponse:
    tasks = all_tasks(request)
    context = {
        "wanted": [task for task in tasks if task.is_wanted],
        "waiting": [task for task in tasks if not task.is_wanted],
    }
    return render(request, "pages/home.html", context)
