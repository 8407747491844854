from cryptography.hazmat.primitives.serialization import Encoding
from django import forms
from django.contrib import messages
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from apps.core.access import allow, signed_in_user
from apps.core.forms import errors_on
from apps.core.models import Role
from apps.documents import keys

MOST_KEY_BYTES = 2**20


class KeyForm(forms.Form):
    file = forms.FileField(label=_("PKCS#12 file"), help_text=_("A .p12 or .pfx file with an RSA or ECDSA key."))
    password = forms.CharField(
        label=_("The file's password"), required=False, strip=False, widget=forms.PasswordInput({"autocomplete": "off"})
    )


@allow(Role.ADMINISTRATOR)
def signing_key(request: HttpRequest) -> HttpResponse:
    form = KeyForm(request.POST, request.FILES) if request.method == "POST" else KeyForm()
    if form.is_valid():
        with errors_on(form):
            bundle = form.cleaned_data["file"].read(MOST_KEY_BYTES)
            keys.install_key(bundle, form.cleaned_data["password"], signed_in_user(request))
            messages.success(request, gettext("New documents will be signed with this key."))
            return redirect("signing-key")
    return render(
        request, "documents/key.html", {"form": form, "key": keys.stored_key(), "warning": keys.expiry_warning()}
    )


@allow(*Role)
def certificate(_request: HttpRequest) -> HttpResponse:
    if not (key := keys.stored_key()):
        raise Http404
    headers = {"Content-Disposition": 'attachment; filename="supplier-certificate.pem"'}
    return HttpResponse(key.certificate.public_bytes(Encoding.PEM), "application/x-pem-file", headers=headers)
