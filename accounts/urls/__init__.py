from accounts.urls import imports, people, tokens

app_name = "accounts"
urlpatterns = [*imports.urlpatterns, *people.urlpatterns, *tokens.urlpatterns]
