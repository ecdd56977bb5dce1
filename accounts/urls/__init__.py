from accounts.urls import imports, people, second_factor, tokens

urlpatterns = [
    *imports.urlpatterns,
    *people.urlpatterns,
    *second_factor.urlpatterns,
    *tokens.urlpatterns,
]
