"""An act as its pages and its PDF show it, from its frozen content alone."""

from typing import Any

from django.utils.translation import gettext_lazy as _

from apps.calculation.act.schema import ActInput, ActResult, Line
from apps.core.countries import COUNTRIES
from apps.documents.issuing import Content, DocumentType
from apps.documents.words import sum_in_words

RULE_NAMES = {
    "meter": _("by meter"),
    "load": _("by load"),
    "estimate": _("estimate"),
    "settlement": _("estimate settled"),
}


def rules_of(*lines: Line) -> str:
    return ", ".join(dict.fromkeys(str(RULE_NAMES[part.rule]) for line in lines for part in line.parts))


def figures_context(data: ActInput, result: ActResult) -> dict[str, Any]:
    return {
        "data": data,
        "result": result,
        "lines": [(line, rules_of(line)) for line in result.lines],
        "weather": [source for source in data.sources if source.air_c],
    }


def act_context(content: Content) -> dict[str, Any]:
    data, result = ActInput.model_validate(content["input"]), ActResult.model_validate(content["result"])
    country = COUNTRIES[content["country"]]
    return figures_context(data, result) | {
        "content": content,
        "country": country,
        "in_words": sum_in_words(result.total, country),
    }


ACT = DocumentType("act", "monthly-act", "billing/act_pdf.html", act_context)
