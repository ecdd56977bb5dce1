from django.urls import path

from schemes.views import programme

urlpatterns = [
    path("programme/", programme.programme, name="programme"),
    path("programme/<int:year>/", programme.programme, name="programme"),
    path("programme/<int:year>/copy/", programme.copy, name="programme_copy"),
    path("programme/<int:year>/terms/", programme.terms, name="programme_terms"),
    path("programme/rounds/<int:pk>/", programme.plan, name="programme_plan"),
    path("rules/new/", programme.new_rules, name="rules_issue"),
]
