"""The contract's text: the supplier's own or the built-in one, with the contract's terms filled in."""

import re
from typing import Any

from django.conf import settings
from django.core.exceptions import ValidationError
from django.db import transaction
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from apps.calculation.formats import format_date, format_number
from apps.contracts.models import Contract, ContractText
from apps.contracts.models.terms import TERM_FIELDS, PenaltyScheme
from apps.core.display import NOTHING, as_text, field_at, label_of
from apps.core.models import Installation, Supplier, User
from apps.core.records import save_record

PLACEHOLDER = re.compile(r"\{([^{}\n]*)\}")
DERIVED = {
    "supplier": _("Supplier"),
    "supplier_signer": _("Who signs for the supplier"),
    "supplier_contacts": _("The supplier's contacts"),
    "subscriber": _("Subscriber"),
    "subscriber_signer": _("Who signs for the subscriber"),
    "request_by": _("The last day to request next year's volumes"),
    "penalty": _("The penalty, with its limits"),
    "graph": _("The temperature graphs of its sources"),
}
OWN_FIELDS = ["number", "starts_on", "ends_on", "tariff", "procurement", *TERM_FIELDS]


def placeholders() -> dict[str, str]:
    return {name: str(label) for name, label in DERIVED.items()} | {
        name: label_of(field_at(Contract, name)) for name in OWN_FIELDS
    }


def built_in_text() -> str:
    language = Installation.current().country.language
    return (settings.ASSETS_DIR / f"templates/contracts/text/{language}.txt").read_text(encoding="utf-8")


def current_text() -> str:
    own = ContractText.objects.first()
    return own.text if own else built_in_text()


@transaction.atomic
def save_text(text: str, user: User) -> None:
    Installation.lock()
    if unknown := sorted(set(PLACEHOLDER.findall(text)) - set(placeholders())):
        message = gettext("These names in braces stand for nothing: %(names)s.")
        raise ValidationError({"text": message % {"names": ", ".join(unknown)}})
    own = ContractText.objects.first() or ContractText()
    own.text = text
    save_record(own, user)


def _penalty(contract: Contract) -> str:
    scheme = PenaltyScheme(contract.penalty_scheme or Installation.current().country.penalty_scheme)
    names = ["daily_penalty_percent", "most_key_rates"]
    if scheme != PenaltyScheme.DAILY:
        names = ["rate_cap_percent", "rate_cap_from", "rate_cap_until"]
    fields = [(field_at(Contract, name), getattr(contract, name)) for name in [*names, "most_penalty_percent"]]
    limits = [f"{field.verbose_name}: {as_text(field, value)}" for field, value in fields if value is not None]
    return "; ".join([str(scheme.label), *limits])


def _graphs(contract: Contract) -> str:
    sources = {point.source for point in contract.points.select_related("source")}
    return "; ".join(
        sorted(
            f"{source}: {format_number(source.supply_design_c)}/{format_number(source.return_design_c)} °C"
            for source in sources
            if source.supply_design_c and source.return_design_c
        )
    )


def filled_text(contract: Contract, supplier: Supplier) -> list[dict[str, Any]]:
    """A line is a paragraph, or a heading if it starts with `#`. In the active language."""
    values = {name: as_text(field_at(Contract, name), getattr(contract, name)) for name in OWN_FIELDS}
    values |= {name: values[name].lower() for name in ("top_up", "counts_abnormal_time", "excess_basis")}
    values |= {
        "supplier": supplier.name,
        "supplier_signer": supplier.signer,
        "supplier_contacts": supplier.contacts,
        "subscriber": contract.subscriber.name,
        "subscriber_signer": contract.subscriber.signer,
        "request_by": format_date(contract.request_deadline(contract.starts_on.year + 1))[:5],
        "penalty": _penalty(contract),
        "graph": _graphs(contract),
        "ends_on": format_date(contract.ends_on) if contract.ends_on else gettext("not set"),
    }
    return [
        {
            "is_heading": line.startswith("#"),
            "text": PLACEHOLDER.sub(lambda found: values.get(found[1]) or NOTHING, line.lstrip("# ")),
        }
        for line in map(str.strip, current_text().splitlines())
        if line
    ]
