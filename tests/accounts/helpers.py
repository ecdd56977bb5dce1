import re
import time
from base64 import b32decode

from cryptography.hazmat.primitives.hashes import SHA1
from cryptography.hazmat.primitives.twofactor.totp import TOTP
from django.urls import reverse

from core.models import AuditEntry, OutboxMessage

NEW_PASSWORD = "nine crucibles of tin"
APP_SECRET = "PROVA234" * 4


def url(name, *args):
    return reverse(f"accounts:{name}", args=args)


def last_mail(address):
    return OutboxMessage.objects.filter(to=address).last()


def token_sent_to(address):
    return re.search(r"/join/([\w-]+)/", last_mail(address).body)[1]


def actions():
    return list(AuditEntry.objects.order_by("id").values_list("action", flat=True))


def app_code(secret=APP_SECRET):
    """What an authenticator app shows now, by another implementation of RFC 6238."""
    app = TOTP(b32decode(secret), 6, SHA1(), 30)
    return app.generate(time.time()).decode()
