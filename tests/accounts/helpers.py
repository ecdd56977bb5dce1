import re

from django.urls import reverse

from core.models import AuditEntry, OutboxMessage

NEW_PASSWORD = "nine crucibles of tin"


def url(name, *args):
    return reverse(f"accounts:{name}", args=args)


def last_mail(address):
    return OutboxMessage.objects.filter(to=address).last()


def token_sent_to(address):
    return re.search(r"/join/([\w-]+)/", last_mail(address).body)[1]


def actions():
    return list(AuditEntry.objects.order_by("id").values_list("action", flat=True))
