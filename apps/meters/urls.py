from django.urls import path

from apps.core.crud.routes import routes_of
from apps.meters import regime_views, registers, views
from apps.meters.archive import views as archive

urlpatterns = [
    path("submissions/", views.submissions, name="submissions"),
    path("submissions/<month:month>/", views.submissions, name="submissions-month"),
    path("meters/<int:pk>/archive/", archive.archive_export, name="meter-archive-export"),
    path("meters/<int:pk>/archive/<month:month>.svg", archive.archive_chart, name="meter-archive-chart"),
    path("attachments/<int:pk>/file/", archive.attachment_file, name="attachment-file"),
    path("attachments/<int:pk>/import/", archive.attachment_import, name="attachment-import"),
    path("meters/<int:pk>/replace/", views.replace, name="meter-replace"),
    path("readings/<int:pk>/form/", views.monthly_form, name="reading-form"),
    path("regime/", regime_views.regime_list, name="regime-list"),
    path("regime/<month:month>/", regime_views.regime_list, name="regime-month"),
    path("meters/<int:pk>/regime/<month:month>/", regime_views.regime_detail, name="meter-regime"),
    path("meters/<int:pk>/regime/<month:month>.svg", regime_views.regime_chart, name="meter-regime-chart"),
    *routes_of(registers.METER_ACTS, registers.SEALS, registers.FAULTS, registers.SHARES),
    *routes_of(registers.METERS, registers.READINGS, registers.ARCHIVE_IMPORTS, registers.ATTACHMENTS),
]
