from django.core.exceptions import ValidationError
from django.utils.translation import gettext

from apps.contracts.models import Contact, Contract, Disconnection, Membership, Paper
from apps.core.models import Role, SentMail, User
from apps.core.records import HIDDEN, guard
from apps.documents.issuing import REPLACEMENT_CHECKS, TITLES


@guard(User)
def keep_subscribers_apart(old: User | None, new: User | None) -> None:
    """A clerk may hold a link to a subscriber's account, so such an account never gains another role."""
    if old and new and old.role == Role.SUBSCRIBER != new.role and Membership.objects.filter(user=old).exists():
        raise ValidationError(
            {"role": gettext("This user acts for a subscriber. Create a separate account for the other role.")}
        )


@guard(Disconnection)
def keep_issued_disconnections(old: Disconnection | None, new: Disconnection | None) -> None:
    if old and new is None and old.cause == Disconnection.Cause.DEBT:
        raise ValidationError(gettext("Supply is restricted or resumed for debt on the contract's debt page."))


@guard(Contract)
def keep_signed_contracts(old: Contract | None, new: Contract | None) -> None:
    if old and new and new.is_draft and not old.is_draft and old.papers.exists():
        raise ValidationError({"status": gettext("The contract has documents, so it cannot be a draft again.")})


TITLES.update(Paper.Kind.choices)
REPLACEMENT_CHECKS.append(lambda document: Paper.objects.filter(replaces__document=document).exists())


@guard(Contact)
def forget_address(old: Contact | None, new: Contact | None) -> None:
    """The list of sent reminders must not outlive the address in it."""
    if old and old.email and not (new and new.email == old.email):
        for mail in SentMail.objects.filter(recipients__contains=old.email):
            mail.recipients = ", ".join(HIDDEN if each == old.email else each for each in mail.recipients.split(", "))
            mail.save()
