"""The network check, and the pages that settle its doubts."""

from typing import Any

from django import forms
from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _
from django.views.decorators.http import require_POST

from apps.core.access import allow, signed_in_user
from apps.core.forms import LookupSelect, errors_on
from apps.networks import nodes
from apps.networks.checks import check_network, likely_joints
from apps.networks.kinds import EDITORS, VIEWERS
from apps.networks.models import Network, Node, Section

# Of each kind of doubt. Settling these brings up the next.
SHOWN = 40


class MergeForm(forms.Form):
    into = forms.ModelChoiceField(
        Node.objects.none(), label=_("Merge into"), help_text=_("That node stays, and takes this one's sections.")
    )

    def __init__(self, node: Node, *args: Any, **options: Any) -> None:
        super().__init__(*args, **options)
        field: Any = self.fields["into"]
        field.widget = LookupSelect(within=f"network={node.network_id}")
        field.queryset = node.network.nodes.exclude(pk=node.pk)


class SplitForm(forms.Form):
    name = forms.CharField(label=_("Name of the new node"), max_length=200)
    sections = forms.ModelMultipleChoiceField(
        Section.objects.none(), label=_("Sections that move to it"), widget=forms.CheckboxSelectMultiple
    )

    def __init__(self, node: Node, *args: Any, **options: Any) -> None:
        super().__init__(*args, **options)
        field: Any = self.fields["sections"]
        field.queryset = node.sections()


@allow(*VIEWERS)
def network_check(request: HttpRequest, pk: int) -> HttpResponse:
    network = get_object_or_404(Network, pk=pk)
    check = check_network(network)
    detached = [(part, likely_joints(part, check)) for part in check.detached[:SHOWN]]
    return render(
        request, "networks/check.html", {"network": network, "check": check, "detached": detached, "shown": f":{SHOWN}"}
    )


def _settled(request: HttpRequest, network_id: int) -> HttpResponse:
    messages.success(request, gettext("Saved."))
    return redirect("network-check", network_id)


def _form_page(request: HttpRequest, node: Node, form: forms.Form, title: str) -> HttpResponse:
    context = {
        "form": form,
        "title": title % {"node": node},
        "back_url": reverse("network-check", args=[node.network_id]),
    }
    return render(request, "core/form.html", context)


@allow(*EDITORS)
def node_merge(request: HttpRequest, pk: int) -> HttpResponse:
    node = get_object_or_404(Node, pk=pk)
    form = MergeForm(node, request.POST or None, initial={"into": request.GET.get("into")})
    if form.is_valid():
        with errors_on(form):
            nodes.merge_nodes(node, form.cleaned_data["into"], signed_in_user(request))
            return _settled(request, node.network_id)
    return _form_page(request, node, form, gettext("Merge node %(node)s with another"))


@allow(*EDITORS)
def node_split(request: HttpRequest, pk: int) -> HttpResponse:
    node = get_object_or_404(Node, pk=pk)
    form = SplitForm(node, request.POST or None, initial={"name": f"{node.name} (2)"})
    if form.is_valid():
        with errors_on(form):
            nodes.split_node(
                node, form.cleaned_data["name"], list(form.cleaned_data["sections"]), signed_in_user(request)
            )
            return _settled(request, node.network_id)
    return _form_page(request, node, form, gettext("Split node %(node)s in two"))


@allow(*EDITORS)
@require_POST
def section_ring(request: HttpRequest, pk: int) -> HttpResponse:
    section = get_object_or_404(Section, pk=pk)
    nodes.mark_ring(section, signed_in_user(request))
    return _settled(request, section.network_id)
