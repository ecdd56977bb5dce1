from io import BytesIO

import pytest
from django.contrib import admin
from django.core.exceptions import PermissionDenied
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse
from PIL import Image

from accounts.logo import as_png
from accounts.models import Laboratory, Role, User
from accounts.services.users import change_staff, create_first_administrator
from core import organiser
from core.errors import BadInput, Refused
from core.models import AuditEntry
from tests.accounts.helpers import NEW_PASSWORD, url
from tests.factories import make_user

FIRST = {"email": " Root@Example.org", "name": "Root", "password": NEW_PASSWORD}


def picture(kind, size=(30, 10), mode="RGB"):
    content = BytesIO()
    Image.new(mode, size).save(content, kind)
    return content.getvalue()


def test_the_first_administrator_can_sign_in_and_there_is_no_second(client):
    assert create_first_administrator(**FIRST).roles == [Role.ADMINISTRATOR]
    client.post(reverse("account_login"), {"login": "root@example.org", "password": NEW_PASSWORD})
    assert client.get(url("staff")).status_code == 200
    with pytest.raises(Refused):
        create_first_administrator(**FIRST | {"email": "second@example.org"})


@pytest.mark.parametrize(
    ("typed", "message"),
    [
        ({"email": "root"}, "e-mail address: "),
        ({"email": "TAKEN@example.org"}, "already exists"),
        ({"name": " "}, "name: "),
        ({"password": "short"}, "too short"),
    ],
)
def test_the_first_administrator_needs_sound_details(typed, message):
    make_user(email="taken@example.org")
    with pytest.raises(BadInput, match=message):
        create_first_administrator(**FIRST | typed)
    assert not User.objects.administrators().exists()


@pytest.mark.parametrize(("roles", "is_active"), [([], True), ([Role.ADMINISTRATOR], False)])
def test_the_last_administrator_stays(administrator, roles, is_active):
    make_user(is_administrator=True, is_active=False)
    with pytest.raises(Refused, match="only administrator"):
        change_staff(actor=administrator, user=administrator, roles=roles, is_active=is_active)


def test_two_administrators_cannot_remove_each_other(administrator):
    other = make_user(is_administrator=True)
    change_staff(actor=administrator, user=other, roles=[], is_active=True)
    with pytest.raises(PermissionDenied):
        change_staff(actor=other, user=administrator, roles=[], is_active=True)


def test_deactivating_ends_the_session_and_can_be_undone(client, administrator, secretariat):
    client.force_login(secretariat)
    change_staff(actor=administrator, user=secretariat, roles=[], is_active=False)
    assert client.get(url("profile")).url.startswith(reverse("account_login"))

    client.force_login(administrator)
    client.post(url("staff_edit", secretariat.pk), {"roles": ["is_expert"], "is_active": "on"})
    secretariat.refresh_from_db()
    assert (secretariat.is_active, secretariat.roles) == (True, [Role.EXPERT])


def test_the_logo_is_served_as_a_new_png_until_removed(client, administrator):
    client.force_login(administrator)
    upload = SimpleUploadedFile("logo.jpg", picture("JPEG", (1600, 200)) + b"trailing text")
    client.post(url("organiser"), {"name": "Invented Institute", "new_logo": upload})
    client.post(url("organiser"), {"name": "Renamed Institute"})

    served = client.get(url("logo"))
    image = Image.open(BytesIO(served.content))
    assert (image.format, image.size) == ("PNG", (800, 100))
    assert b"trailing text" not in served.content
    assert client.get(url("logo"), headers={"If-None-Match": served["ETag"]}).status_code == 304

    client.post(url("organiser"), {"name": "Renamed Institute", "remove_logo": "on"})
    assert client.get(url("logo")).status_code == 404


def test_a_bad_logo_saves_nothing_and_keeps_what_was_typed(client, administrator):
    client.force_login(administrator)
    upload = SimpleUploadedFile("logo.png", b"<svg/>")
    page = client.post(url("organiser"), {"name": "Invented Institute", "new_logo": upload}).text
    assert "cannot be read" in page
    assert 'value="Invented Institute"' in page
    assert organiser.current().name != "Invented Institute"


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (picture("PNG")[:45], "cannot be read"),
        (picture("BMP"), "cannot be read"),
        (picture("PNG", (6000, 5000), "1"), "too large"),
        (picture("PNG") + bytes(5 * 2**20), "too large"),
    ],
    ids=["cut short", "other format", "too many pixels", "too many bytes"],
)
def test_unusable_logos(content, message):
    with pytest.raises(BadInput, match=message):
        as_png(BytesIO(content))


def test_the_admin_site_repairs_only_laboratories_and_is_audited(client, administrator, lab):
    assert list(admin.site._registry) == [Laboratory]
    client.force_login(administrator)
    address = reverse("admin:accounts_laboratory_change", args=[lab.pk])
    client.post(address, {"name": "Mended", "language": "en"})
    entry = AuditEntry.objects.get(action="laboratory.repaired")
    assert (entry.actor_id, entry.laboratory_id) == (administrator.pk, lab.pk)
    assert entry.data == {"fields": ["name"]}


def test_the_admin_site_leaves_passwords_to_allauth(client, administrator):
    assert client.get(reverse("admin:login")).url.startswith(reverse("account_login"))
    client.force_login(administrator)
    assert client.get(reverse("admin:password_change")).url == reverse("account_change_password")
