"""The outbox against a mail server on loopback."""

import threading
from contextlib import contextmanager
from datetime import timedelta
from socketserver import StreamRequestHandler, TCPServer

import pytest
import time_machine
from django.utils import timezone

from core import outbox
from core.models import OutboxMessage
from tests.servers import free_port

pytestmark = pytest.mark.django_db


class Conversation(StreamRequestHandler):
    def say(self, usual, line):
        """The reply that the test has set for a word of this line, or else the usual one."""
        replies = self.server.replies
        code = next((replies[word] for word in replies if word in line.lower()), usual)
        self.wfile.write(f"{code} Reply\r\n".encode())
        return code == usual

    def handle(self):
        self.server.calls += 1
        if not self.say(220, "greeting"):
            return
        while line := self.rfile.readline().decode():
            if line.upper().startswith("RCPT"):
                recipient = line.partition("<")[2].partition(">")[0]
            if line.upper().startswith("DATA"):
                self.say(354, "")
                while self.rfile.readline() not in (b".\r\n", b""):
                    pass
                if self.say(250, "body"):
                    self.server.delivered.append(recipient)
            else:
                self.say(250, line)


class MailServer(TCPServer):
    allow_reuse_address = True


@pytest.fixture
def mail_server(settings):
    """The server is down outside `with mail_server():`."""
    settings.EMAIL_BACKEND = "django.core.mail.backends.smtp.EmailBackend"
    settings.EMAIL_HOST, settings.EMAIL_PORT = "127.0.0.1", free_port()

    @contextmanager
    def up(**replies):
        with MailServer((settings.EMAIL_HOST, settings.EMAIL_PORT), Conversation) as server:
            server.replies, server.delivered, server.calls = replies, [], 0
            threading.Thread(target=server.serve_forever, args=[0.02], daemon=True).start()
            try:
                yield server
            finally:
                server.shutdown()

    return up


def write_to(*names):
    for name in names:
        OutboxMessage.objects.create(kind="note", to=f"{name}@example.org", body="Text")


def sweep(hours):
    for hour in hours:
        with time_machine.travel(timezone.now() + timedelta(hours=hour)):
            outbox.send_due_mail()


def states():
    return list(OutboxMessage.objects.values_list("state", "attempts"))


def test_mail_waits_two_days_for_the_server_and_then_goes_once(mail_server):
    write_to("ada", "bice")
    sweep(range(48))
    assert states() == [("waiting", 0)] * 2
    assert all("ConnectionRefused" in message.error for message in OutboxMessage.objects.all())
    with mail_server() as server:
        sweep([48, 49])
    assert server.delivered == ["ada@example.org", "bice@example.org"]


@pytest.mark.parametrize("trouble", [{"greeting": 421}, {"from": 530}, {"ada": 451}, {"body": 452}])
def test_a_server_in_trouble_uses_up_no_attempts(mail_server, trouble):
    write_to("ada")
    with mail_server(**trouble) as server:
        sweep(range(0, 48, 3))
        assert states() == [("waiting", 0)]
        server.replies.clear()
        sweep([48])
    assert server.delivered == ["ada@example.org"]


def test_a_server_that_turns_callers_away_is_called_once_for_all_the_mail(mail_server):
    write_to("ada", "bice", "carla")
    with mail_server(greeting=421) as server:
        sweep([0])
    assert server.calls == 1


def test_bad_addresses_hold_up_no_other_and_fail_in_the_end(mail_server):
    write_to("unknown", "full", "two\nlines", "ada")
    with mail_server(unknown=550, full=452) as server:
        sweep([0])
        assert server.delivered == ["ada@example.org"]
        sweep(range(24, 24 * 21, 24))
    assert states() == [("failed", outbox.MAX_ATTEMPTS)] * 3 + [("sent", 1)]
