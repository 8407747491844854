from django.core.exceptions import ValidationError
from django.utils.translation import gettext

from apps.contracts.models import Membership
from apps.core.models import Role, User
from apps.core.records import guard


@guard(User)
def keep_subscribers_apart(old: User | None, new: User | None) -> None:
    """A clerk may hold a link to a subscriber's account, so such an account never gains another role."""
    if old and new and old.role == Role.SUBSCRIBER != new.role and Membership.objects.filter(user=old).exists():
        raise ValidationError(
            {"role": gettext("This user acts for a subscriber. Create a separate account for the other role.")}
        )
