from django.urls import include, path

from evaluation.review.views import comments, decisions, desk

of_a_round = [
    path("run/", desk.evaluate, name="evaluate"),
    path("parameters/<key>/", desk.parameter, name="parameter"),
    path("parameters/<key>/<code>/<kind>/", decisions.decide, name="decide"),
    path("decisions/<int:decision_pk>/withdraw/", decisions.withdraw, name="withdraw"),
    path("comments/", comments.comment, name="comment"),
    path("comments/<int:comment_pk>/", comments.comment, name="reply"),
    path("reveal/", comments.reveal, name="reveal"),
]
urlpatterns = [path("rounds/<int:pk>/evaluation/", include(of_a_round))]
