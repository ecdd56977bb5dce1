from django.urls import path

from evaluation.views import closing, decisions, desk, review, scores

urlpatterns = [
    path("rounds/<int:pk>/close/", closing.close, name="close"),
    path("rounds/<int:pk>/evaluation/", review.review, name="review"),
    path("rounds/<int:pk>/evaluation/run/", review.evaluate, name="evaluate"),
    path("rounds/<int:pk>/evaluation/parameters/<key>/", review.parameter, name="parameter"),
    path(
        "rounds/<int:pk>/evaluation/parameters/<key>/<code>/<kind>/",
        decisions.decide,
        name="decide",
    ),
    path(
        "rounds/<int:pk>/evaluation/decisions/<int:decision_pk>/withdraw/",
        decisions.withdraw,
        name="withdraw",
    ),
    path("rounds/<int:pk>/evaluation/comments/", desk.comment, name="comment"),
    path("rounds/<int:pk>/evaluation/comments/<int:comment_pk>/", desk.comment, name="reply"),
    path("rounds/<int:pk>/evaluation/reveal/", desk.reveal, name="reveal"),
    path("enrolments/<int:pk>/scores/", scores.scores, name="scores"),
]
