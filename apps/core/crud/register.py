"""What an app says about a model to get its pages."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import django_tables2
from django.db import models
from django.http import HttpRequest
from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise

from apps.core.crud.forms import RecordForm
from apps.core.models import User
from apps.core.tabular.kinds import Kind

ALL_PAGES = ("list", "detail", "add", "edit", "delete", "history", "options")
YES_OR_NO = [("True", _("Yes")), ("False", _("No"))]
REGISTERS: dict[type[models.Model], "Register"] = {}


@dataclass(kw_only=True, eq=False)
class Register:
    """Routes are named `<model>-<page>`. Columns and search fields may be paths such as `point__contract`."""

    model: type[Any]
    prefix: str
    viewers: Sequence[str]
    editors: Sequence[str] = ()
    pages: Sequence[str] = ALL_PAGES
    columns: Sequence[str] = ()
    # The fields of the form and of the detail page.
    fields: Sequence[str] = ()
    search: Sequence[str] = ()
    filters: Sequence[str] = ()
    # Filters on annotations: a label and the choices.
    choice_filters: Mapping[str, tuple[StrOrPromise, Sequence[tuple[Any, StrOrPromise]]]] = field(default_factory=dict)
    # The foreign keys whose own detail page lists these records.
    parents: Sequence[str] = ()
    # A parent's page then has no panel for it until there is a record, only a button.
    is_minor: bool = False
    # Who else may choose among these records in a form.
    choosers: Sequence[str] = ()
    # Relations to fetch besides those that the columns name.
    related: Sequence[str] = ()
    kind: Kind | None = None
    form: type[RecordForm] = RecordForm
    hint: StrOrPromise = ""
    special_columns: Mapping[str, django_tables2.Column] = field(default_factory=dict)
    rows: Callable[[User], models.QuerySet[Any]] | None = None
    list_template: str = "core/list.html"
    detail_template: str = "core/detail.html"
    detail_context: Callable[[HttpRequest, Any], dict[str, Any]] | None = None

    def __post_init__(self) -> None:
        if self.pages:
            REGISTERS[self.model] = self

    @property
    def title(self) -> StrOrPromise:
        return self.model._meta.verbose_name_plural  # type: ignore[no-any-return]

    @property
    def singular(self) -> StrOrPromise:
        return self.model._meta.verbose_name  # type: ignore[no-any-return]

    @property
    def routes(self) -> dict[str, str]:
        return {page: f"{self.model._meta.model_name}-{page}" for page in ALL_PAGES}

    def queryset(self, user: User) -> models.QuerySet[Any]:
        rows = self.rows(user) if self.rows else self.model._default_manager.all()
        joined = [relation for path in self.columns if (relation := self._relation(path))]
        return rows.select_related(*joined, *self.related) if joined or self.related else rows

    def _relation(self, path: str) -> str:
        model, steps = self.model, []
        for name in path.split("__"):
            found = next((each for each in model._meta.fields if each.name == name), None)
            if not (found and found.is_relation):
                break
            steps.append(name)
            model = found.related_model
        return "__".join(steps)

    def children(self) -> list[tuple["Register", str]]:
        return [
            (child, parent)
            for child in sorted(REGISTERS.values(), key=lambda each: each.is_minor)
            for parent in child.parents
            if child.model._meta.get_field(parent).related_model is self.model
        ]


def all_fields(model: type[models.Model], *without: str) -> list[str]:
    return [
        each.name for each in model._meta.fields if each.editable and not each.primary_key and each.name not in without
    ]
