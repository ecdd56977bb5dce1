from celery import shared_task

from accounts.services.membership import give_notice_of_lapse


@shared_task(name="accounts.tasks.announce_lapses")
def announce_lapses() -> None:
    give_notice_of_lapse()
