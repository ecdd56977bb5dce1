from django.db import models
from django.utils.translation import gettext_lazy as _


class Organiser(models.Model):
    """The body that runs the schemes. There is at most one row."""

    name = models.CharField(_("name"), max_length=200)
    address = models.TextField(_("address"), blank=True)
    email = models.EmailField(_("contact e-mail"), blank=True)
    accreditation = models.CharField(_("accreditation line"), max_length=300, blank=True)
    logo = models.BinaryField(blank=True, default=b"")  # PNG

    class Meta:
        constraints = [models.CheckConstraint(condition=models.Q(id=1), name="one_organiser")]

    def __str__(self) -> str:
        return self.name

    @property
    def has_logo(self) -> bool:
        return bool(self.logo)
