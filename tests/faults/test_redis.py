"""A Redis of the test's own, which is stopped, frozen and emptied."""

import signal
import socket
import subprocess
from shutil import which

import pytest
from django.core.cache import cache
from django.core.management import call_command
from django.urls import reverse
from redis import Redis

from config import settings as product
from config.portal.status.parts import survey
from core import broker
from core.models import Job, OutboxMessage
from tests import factories
from tests.faults import steps
from tests.servers import free_port, running, this_installation, wait_for

pytestmark = [
    pytest.mark.process,
    pytest.mark.django_db(transaction=True),
    pytest.mark.skipif(not which("redis-server"), reason="redis-server is not installed"),
]


class Server:
    def __init__(self, folder):
        self.folder, self.port = folder, free_port()
        self.url = f"redis://127.0.0.1:{self.port}/0"

    def start(self):
        command = ["redis-server", "--bind", "127.0.0.1", "--port", str(self.port), "--save", ""]
        self.process = subprocess.Popen(command, cwd=self.folder, stdout=subprocess.DEVNULL)
        wait_for(self.is_listening)

    def is_listening(self):
        with socket.socket() as probe:
            return probe.connect_ex(("127.0.0.1", self.port)) == 0

    def kill(self):
        self.process.kill()
        self.process.wait()


@pytest.fixture
def redis(settings, tmp_path):
    server = Server(tmp_path)
    server.start()
    settings.REDIS_URL = settings.CELERY_BROKER_URL = server.url
    settings.CELERY_TASK_ALWAYS_EAGER = False
    yield server
    server.kill()


def all_is_done():
    unsent = OutboxMessage.objects.exclude(state="sent")
    return not (unsent.exists() or Job.objects.exclude(state="done").exists())


def test_laboratories_submit_while_redis_does_not_answer(redis, caplog):
    round_ = factories.make_round(parameters=[factories.DENSITY])
    first, second = factories.enrol(round_), factories.enrol(round_)
    steps.send_density(first)
    assert "unreachable" not in caplog.text
    redis.process.send_signal(signal.SIGSTOP)
    assert steps.send_density(second).results.count() == 1
    assert "unreachable" in caplog.text
    assert OutboxMessage.objects.filter(state="waiting").count() == 2
    assert "does not answer" in survey()["broker"].problem


def test_sign_in_and_its_rate_limit_need_no_redis(redis, client, settings):
    settings.CACHES = product.CACHES
    call_command("createcachetable")
    user = factories.make_user()
    user.set_password("the right one")
    user.save()
    redis.process.send_signal(signal.SIGSTOP)

    def sign_in(password):
        client.logout()
        return client.post(reverse("account_login"), {"login": user.email, "password": password})

    assert sign_in("the right one").status_code == 302
    for _ in range(5):
        sign_in("a wrong one")
    assert "Too many failed" in sign_in("the right one").text
    cache.clear()


def test_what_is_owed_is_done_after_redis_was_emptied_and_stopped(redis, settings, caplog):
    emptied, stopped = steps.reported_round(), steps.reported_round()
    latecomer = factories.enrol(stopped)
    steps.close(emptied)
    with Redis.from_url(redis.url) as client:
        assert client.llen(settings.CELERY_TASK_DEFAULT_QUEUE) == 1
        client.flushall()

    env = this_installation()
    with running("worker", "--concurrency=1", env=env), running("beat", env=env):
        steps.send_density(factories.enrol(steps.reported_round()))
        wait_for(OutboxMessage.objects.filter(state="sent").exists)  # the worker is connected
        redis.kill()
        steps.send_density(latecomer)
        assert "unreachable" in caplog.text
        steps.close(stopped)
        redis.start()
        wait_for(all_is_done)

        broker._rest.until, sent = 0, caplog.text.count("unreachable")
        steps.send_density(factories.enrol(steps.reported_round()))
        assert caplog.text.count("unreachable") == sent
        wait_for(all_is_done)

    assert steps.times("evaluation.finished") == 2
    assert latecomer.code in stopped.evaluations.get().frozen_inputs.parameters[0].by_lab()
