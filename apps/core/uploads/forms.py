from typing import Any

from django import forms
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from apps.core.models import Upload
from apps.core.tabular import limits
from apps.core.tabular.kinds import KINDS
from apps.core.tabular.options import ENCODINGS, Options

MOST_FILES = 500


class FilesInput(forms.FileInput):
    allow_multiple_selected = True


class FilesField(forms.FileField):
    widget = FilesInput

    def clean(self, data: Any, initial: Any = None) -> list[Any]:
        files = [super(FilesField, self).clean(file, initial) for file in data or [None]]
        if len(files) > MOST_FILES:
            raise forms.ValidationError(gettext("Choose at most %(limit)d files at a time.") % {"limit": MOST_FILES})
        limits.check_size(sum(file.size for file in files), limits.FILE_MB)
        return files


class FileForm(forms.Form):
    # An empty file is refused with its own cause, and does not hold up the others.
    file = FilesField(
        label=_("One file or several"),
        allow_empty_file=True,
        help_text=_("CSV, TSV, XLSX, XLS, ODS or HTML. Nothing is saved until you confirm."),
    )


class OptionsForm(forms.Form):
    """A choice for each of the file's columns, and a value for each column that it lacks."""

    encoding = forms.ChoiceField(
        label=_("Encoding"), required=False, choices=[("", _("Detect")), *((name, name) for name in ENCODINGS)]
    )
    decimal = forms.ChoiceField(
        label=_("Decimal mark"), required=False, choices=[("", _("Detect")), (",", "12,5"), (".", "12.5")]
    )
    remember = forms.BooleanField(label=_("Remember my choices for these headers"), required=False)

    def __init__(self, upload: Upload, data: Any = None) -> None:
        self.stored = Options(**upload.options)
        super().__init__(data, initial={"encoding": self.stored.encoding, "decimal": self.stored.decimal})
        kind = KINDS[upload.kind]
        self.headers = upload.report.get("headers", [])
        choices = [("", gettext("Ignore")), *((column.name, column.title) for column in kind.columns)]
        for position, header in enumerate(self.headers):
            label = header["text"] or header["key"]
            self.fields[f"header_{position}"] = forms.ChoiceField(
                label=label,
                choices=choices,
                required=False,
                initial=header["column"],
                widget=forms.Select({"aria-label": label}),
            )
        present = {header["column"] for header in self.headers}
        self.needed = set(kind.missing(present)) | set(self.stored.given) | set(upload.report.get("lacking", []))
        self.lacking = [
            column
            for column in kind.columns
            if column.name in self.needed or (column.exported and column.name not in present)
        ]
        for column in self.lacking:
            options: dict[str, Any] = {
                "label": column.title,
                "required": False,
                "initial": self.stored.given.get(column.name),
            }
            if listed := column.model_field.choices:
                self.fields[f"given_{column.name}"] = forms.ChoiceField(choices=[("", "—"), *listed], **options)
            else:
                self.fields[f"given_{column.name}"] = forms.CharField(max_length=300, **options)
        if len(sheets := upload.report.get("sheets", [])) > 1:
            named = [("", gettext("All")), *((name, name) for name in sheets)]
            self.fields["sheet"] = forms.ChoiceField(
                label=_("Sheet"), choices=named, required=False, initial=self.stored.sheet
            )

    def header_rows(self) -> list[tuple[dict[str, Any], forms.BoundField]]:
        return [
            (header, self[f"header_{position}"])
            for position, header in enumerate(self.headers)
            if header["text"]
            or header["column"]
            or any(header["samples"])
            or not any(each["samples"] for each in self.headers)
        ]

    def needed_fields(self) -> list[forms.BoundField]:
        return [self[f"given_{column.name}"] for column in self.lacking if column.name in self.needed]

    def other_fields(self) -> list[forms.BoundField]:
        names = [f"given_{column.name}" for column in self.lacking if column.name not in self.needed]
        return [self[name] for name in [*names, "encoding", "decimal", "sheet"] if name in self.fields]

    def options(self) -> Options:
        data = self.cleaned_data
        corrected = {
            header["key"]: data[f"header_{position}"]
            for position, header in enumerate(self.headers)
            if data[f"header_{position}"] != header["column"]
        }
        return Options(
            given={column.name: value for column in self.lacking if (value := data[f"given_{column.name}"])},
            mapping=self.stored.mapping | corrected,
            encoding=data["encoding"],
            decimal=data["decimal"],
            sheet=data.get("sheet", ""),
        )
