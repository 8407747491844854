"""An act as its pages and its PDF show it, from its frozen content alone."""

from collections.abc import Iterable
from typing import Any

from django.utils.translation import gettext_lazy as _

from apps.billing.models import Finding
from apps.calculation.act.schema import ActInput, ActResult
from apps.core.countries import COUNTRIES
from apps.documents.issuing import Content, DocumentType
from apps.documents.words import sum_in_words

RULE_NAMES = {
    "meter": _("by meter"),
    "load": _("by load"),
    "estimate": _("estimate"),
    "settlement": _("estimate settled"),
    "mean": _("by the daily mean"),
    "last-period": _("by the last period's use"),
    "abnormal": _("abnormal hours by the mean"),
    "top-up": _("topped up to the month's end"),
    "output-share": _("share of the source's output"),
    "own-losses": _("by the loss norms"),
    "two-party-act": _("by a two-party act"),
    "above-contract": _("at the raised rate"),
}
LINE_NAMES = {
    "heat": _("Heat energy"),
    "hot-water": _("Heat for hot water"),
    "own-losses": _("Losses on the subscriber's sections"),
    "above-contract": _("Surcharge for use above the contract"),
    **dict(Finding.Kind.choices),
}


def rule_names(rules: Iterable[Any]) -> str:
    return ", ".join(dict.fromkeys(str(RULE_NAMES[rule]) for rule in rules))


def figures_context(data: ActInput, result: ActResult) -> dict[str, Any]:
    return {
        "data": data,
        "result": result,
        "lines": [(line, LINE_NAMES[line.kind], rule_names(part.rule for part in line.parts)) for line in result.lines],
        "weather": [source for source in data.sources if source.air_c],
    }


def act_context(content: Content) -> dict[str, Any]:
    data, result = ActInput.model_validate(content["input"]), ActResult.model_validate(content["result"])
    return figures_context(data, result) | {"in_words": sum_in_words(result.total, COUNTRIES[content["country"]])}


ACT = DocumentType("act", "monthly-act", "billing/act_pdf.html", act_context, page_template="billing/act.html")
