from django.urls import path

from apps.tariffs import views

urlpatterns = [
    path("regulator/", views.reports, name="regulator-home"),
    path("regulator/losses/<int:pk>/pdf/", views.report_pdf, name="regulator-losses-pdf"),
]
