"""A document's page and its downloads. The caller has checked that the user may see the document."""

from typing import Any

from django import forms
from django.contrib import messages
from django.core.exceptions import PermissionDenied, ValidationError
from django.db.models import Q
from django.http import FileResponse, HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import redirect
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from apps.contracts.models import Paper, Reply
from apps.contracts.papers.replies import MOST_FILE_MB, open_replies, record_reply, with_states
from apps.core.access import signed_in_user
from apps.core.forms import DayField, NumberField
from apps.core.models import Role
from apps.core.models.base import past_day
from apps.core.pages import form_page, posted
from apps.core.tabular import limits
from apps.documents.issuing import DOCUMENT_TYPES, ensure_signed, pdf_download, signed_file

PAGE_FRAME = "contracts/paper.html"
ANSWERING_ROLES = (Role.SUBSCRIBER, Role.CLERK, Role.ADMINISTRATOR)
BUTTONS = {
    Paper.State.ACCEPTED: _("Accept"),
    Paper.State.DISPUTED: _("Object"),
    Paper.State.UPHELD: _("Decline the objection"),
}


class ReplyForm(forms.Form):
    text = forms.CharField(label=_("Reasons"), max_length=5000, required=False, widget=forms.Textarea({"rows": 3}))
    their_balance = NumberField(
        label=_("The debt by the subscriber's books"), required=False, max_digits=14, decimal_places=2
    )
    file = forms.FileField(label=_("A supporting document"), required=False)
    received_on = DayField(label=_("Received on"), required=False, initial=timezone.localdate, validators=[past_day])

    def __init__(self, paper: Paper, is_staff: bool, *args: Any) -> None:
        super().__init__(*args)
        if paper.kind != Paper.Kind.RECONCILIATION:
            del self.fields["their_balance"]
        if not is_staff:
            del self.fields["received_on"]

    def clean_file(self) -> Any:
        if file := self.cleaned_data["file"]:
            limits.check_size(file.size, MOST_FILE_MB)
        return file


def route_prefix(request: HttpRequest) -> str:
    return "portal-paper" if signed_in_user(request).role == Role.SUBSCRIBER else "paper"


def paper_page(request: HttpRequest, paper: Paper) -> HttpResponse:
    user, prefix = signed_in_user(request), route_prefix(request)
    if request.method == "POST" and user.role not in ANSWERING_ROLES:
        raise PermissionDenied
    document_type = DOCUMENT_TYPES[paper.kind]
    linked = Q(pk__in=[paper.basis_id, paper.replaces_id]) | Q(basis=paper) | Q(replaces=paper) | Q(pk=paper.pk)
    family = list(with_states(Paper.objects.filter(linked)))

    def answer(values: dict[str, Any]) -> str:
        record_reply(paper, user, request.POST.get("state", ""), **values)
        return request.path

    return form_page(
        request,
        ReplyForm(paper, user.role != Role.SUBSCRIBER, posted(request), request.FILES or None),
        answer,
        document_type.page_template or document_type.template,
        gettext("The answer is recorded."),
        frame=PAGE_FRAME,
        paper=next(each for each in family if each == paper),
        linked=[each for each in family if each != paper],
        replies=paper.replies.select_related("user"),
        buttons=[(state, BUTTONS[state]) for state in open_replies(paper, user) if user.role in ANSWERING_ROLES],
        signed=signed_file(paper.document_id),
        routes={page.replace("-", "_"): f"{prefix}-{page}" for page in ("list", "detail", "pdf", "reply-file")},
        **document_type.full_context(paper.document.content),
    )


def paper_pdf(request: HttpRequest, paper: Paper) -> HttpResponseBase:
    """Most documents are never printed, so each is signed when it is first asked for."""
    try:
        ensure_signed(paper.document, DOCUMENT_TYPES[paper.kind])
    except ValidationError as error:
        messages.warning(request, " ".join(error.messages))
        return redirect(reverse(f"{route_prefix(request)}-detail", args=[paper.pk]))
    return pdf_download(paper.document)


def reply_file(reply: Reply) -> FileResponse:
    # Never its own type: it may be HTML.
    return FileResponse(
        reply.file.open("rb"), as_attachment=True, filename=reply.file_name, content_type="application/octet-stream"
    )
