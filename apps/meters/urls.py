from django.urls import path

from apps.core.crud.routes import routes_of
from apps.meters import registers, views
from apps.meters.archive import views as archive

urlpatterns = [
    path("submissions/", views.submissions, name="submissions"),
    path("submissions/<month:month>/", views.submissions, name="submissions-month"),
    path("meters/<int:pk>/archive/", archive.archive_export, name="meter-archive-export"),
    path("meters/<int:pk>/archive/<month:month>.svg", archive.archive_chart, name="meter-archive-chart"),
    path("attachments/<int:pk>/file/", archive.attachment_file, name="attachment-file"),
    path("attachments/<int:pk>/import/", archive.attachment_import, name="attachment-import"),
    *routes_of(registers.METERS, registers.READINGS, registers.ARCHIVE_IMPORTS, registers.ATTACHMENTS),
]
