"""Scores for laboratories, and the evaluation of a round for its coordinators and experts."""

from django.urls import path

from evaluation.api import review, scores

urlpatterns = [
    path("scores/", scores.ScoreList.as_view(), name="scores"),
    path("rounds/<int:pk>/close/", review.Close.as_view(), name="round_close"),
    path("rounds/<int:pk>/evaluation/", review.Latest.as_view(), name="round_evaluation"),
    path("rounds/<int:pk>/decisions/", review.Decide.as_view(), name="round_decisions"),
    path(
        "rounds/<int:pk>/decisions/<int:decision_pk>/withdraw/",
        review.Withdraw.as_view(),
        name="round_decision_withdraw",
    ),
]
