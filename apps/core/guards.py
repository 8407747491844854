from django.core.exceptions import ValidationError
from django.utils.translation import gettext

from apps.core.models import Role, Supplier, User
from apps.core.records import guard


@guard(User)
def keep_an_administrator(old: User | None, new: User | None) -> None:
    administrators = User.objects.filter(role=Role.ADMINISTRATOR, is_active=True)
    stays = new and new.role == Role.ADMINISTRATOR and new.is_active
    if old and not stays and list(administrators[:2]) == [old]:
        raise ValidationError(gettext("This is the only administrator. Appoint another one first."))


@guard(Supplier)
def keep_one_supplier(old: Supplier | None, new: Supplier | None) -> None:
    if new is None or (old is None and Supplier.objects.exists()):
        raise ValidationError(gettext("An installation serves one supplier. Edit its details instead."))
