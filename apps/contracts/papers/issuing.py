from collections.abc import Mapping, Sequence
from datetime import timedelta
from typing import Any

from django.db import transaction
from django.forms.models import model_to_dict
from django.utils import timezone
from django.utils.translation import gettext_noop

from apps.calculation.notes import Note, Phrase
from apps.calculation.schema import Schema
from apps.contracts.models import Contract, Paper
from apps.core.bulk import Store, save_now
from apps.core.models import Installation, User
from apps.documents.issuing import Content, DocumentType, Issuer

AS_WRITTEN = Phrase("paper.as-written", "{text}")
AT_POINT = Phrase("paper.at-point", gettext_noop("Supply point: {point}. Address: {address}."))

CURRENCIES = {"RUB": Phrase("currency.RUB", gettext_noop("RUB")), "UAH": Phrase("currency.UAH", gettext_noop("UAH"))}


def currency_code() -> str:
    """For a phrase's `{currency:note}`."""
    return CURRENCIES[Installation.current().country.currency].code


def parties(contract: Contract) -> dict[str, Any]:
    return {
        "subscriber": model_to_dict(contract.subscriber, exclude=["id"]),
        "contract": {"number": contract.number, "date": (contract.signed_on or contract.starts_on).isoformat()},
    }


def reference_to(paper: Paper) -> dict[str, Any]:
    return {"kind": paper.kind, "number": paper.number, "issued_on": paper.issued_on.isoformat()}


class PaperIssuer:
    """Within one transaction, like the issuer that it wraps."""

    def __init__(self, document_type: DocumentType, user: User | None, store: Store = save_now) -> None:
        self.issuer, self.user, self.today = Issuer(document_type, store), user, timezone.localdate()

    def issue(
        self,
        contract: Contract,
        details: Mapping[str, Any],
        data: Schema | None = None,
        result: Schema | None = None,
        reply_days: int | None = None,
        **fields: Any,
    ) -> Paper:
        linked = {name: reference_to(fields[name]) for name in ("basis", "replaces") if fields.get(name)}
        document = self.issuer.issue(data, result, {**parties(contract), **linked, "reply_days": reply_days, **details})
        paper = Paper(
            document=document,
            kind=document.kind,
            number=document.number,
            contract=contract,
            subscriber=contract.subscriber,
            issued_on=self.today,
            issued_by=self.user,
            reply_by=None if reply_days is None else self.today + timedelta(days=reply_days),
            **fields,
        )
        self.issuer.store(paper)
        return paper


def protocol_context(content: Content) -> dict[str, Any]:
    return {"kind_title": Paper.Kind(content["kind"]).label}


def protocol_type(kind: str) -> DocumentType:
    """A document that is a few statements over the parties' signatures."""
    return DocumentType(kind, None, "contracts/protocol.html", protocol_context)


def statements(*notes: Note | str | None) -> list[dict[str, Any]]:
    """A plain text is what a person typed. Empty ones are left out."""
    return [(AS_WRITTEN(text=note) if isinstance(note, str) else note).model_dump() for note in notes if note]


@transaction.atomic
def issue_protocol(
    document_type: DocumentType,
    contract: Contract,
    notes: Sequence[Note | str | None],
    user: User | None,
    two_party: bool = True,
    **fields: Any,
) -> Paper:
    details = {"statements": statements(*notes), "two_party": two_party}
    return PaperIssuer(document_type, user).issue(contract, details, **fields)
