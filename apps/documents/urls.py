from django.urls import path

from apps.documents import public, views

urlpatterns = [
    path("signing-key/", views.signing_key, name="signing-key"),
    path("signing-key/certificate/", views.certificate, name="signing-certificate"),
    path("verify/", public.verify, name="document-verify"),
    path("d/<slug:code>/", public.confirm, name="document-confirm"),
    path("d/<slug:code>/signature/", public.detached, name="document-detached"),
]
