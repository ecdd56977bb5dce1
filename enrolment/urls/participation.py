from django.urls import path

from enrolment.views import adhesion, enrolments, participants, window

urlpatterns = [
    path("rounds/<int:pk>/adhesion/", adhesion.adhere, name="adhere"),
    path("adhesions/<int:pk>/withdraw/", adhesion.withdraw, name="withdraw"),
    path("adhesions/<int:pk>/accept/", adhesion.accept, name="accept"),
    path("adhesions/<int:pk>/decline/", adhesion.decline, name="decline"),
    path("rounds/<int:pk>/participants/", participants.participants, name="participants"),
    path("rounds/<int:pk>/participants/add/", participants.record, name="record_adhesions"),
    path("rounds/<int:pk>/participants/enrol/", participants.enrol_all, name="enrol_all"),
    path("rounds/<int:pk>/participants/late/", participants.enrol_latecomer, name="latecomer"),
    path("rounds/<int:pk>/adhesion/enrol/", adhesion.enrol_itself, name="enrol_itself"),
    path("adhesions/<int:pk>/receipt/", adhesion.receipt, name="adhesion_receipt"),
    path("year-adhesions/<int:pk>/receipt/", adhesion.year_receipt, name="year_receipt"),
    path("year-adhesions/<int:pk>/withdraw/", adhesion.withdraw_year, name="withdraw_year"),
    path("rounds/<int:pk>/participants/window/", window.announce, name="announce_window"),
    path("rounds/<int:pk>/participants/close/", window.close, name="close_enrolment"),
    path(
        "rounds/<int:pk>/participants/<int:laboratory_pk>/payment/",
        participants.payment,
        name="payment",
    ),
    path("enrolments/<int:pk>/ask-to-cancel/", enrolments.ask_to_cancel, name="ask_to_cancel"),
    path(
        "enrolments/<int:pk>/decline-cancellation/",
        enrolments.decline_cancellation,
        name="decline_cancellation",
    ),
    path("enrolments/<int:pk>/cancel/", enrolments.cancel, name="cancel"),
    path("enrolments/<int:pk>/receipt/", enrolments.receipt, name="receipt"),
    path(
        "enrolments/<int:pk>/cancellation-receipt/",
        enrolments.cancellation_receipt,
        name="cancellation_receipt",
    ),
]
