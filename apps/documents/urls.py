from django.urls import path

from apps.documents import views

urlpatterns = [
    path("signing-key/", views.signing_key, name="signing-key"),
    path("signing-key/certificate/", views.certificate, name="signing-certificate"),
]
