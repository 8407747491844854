from django.urls import path

from apps.core.crud.routes import routes_of
from apps.tariffs import plan_grid, registers, regulator, views

urlpatterns = [
    path("cases/compare/", views.case_compare, name="case-compare"),
    path("cases/<int:pk>/progress/", views.case_progress, name="case-progress"),
    path("cases/<int:pk>/calculate/", views.case_calculate, name="case-calculate"),
    path("cases/<int:pk>/sign/", views.case_sign, name="case-sign"),
    path("cases/<int:pk>/return/", views.case_return, name="case-return"),
    path("cases/<int:pk>/approve/", views.case_approve, name="case-approve"),
    path("cases/<int:pk>/copy/", views.case_copy, name="case-copy"),
    path("cases/<int:pk>/link/", views.case_link, name="case-link"),
    path("cases/<int:pk>/remark/", regulator.case_remark, name="case-remark"),
    path("cases/<int:pk>/files/<slug:name>/", views.case_file, name="case-file"),
    path("case-links/<int:pk>/revoke/", views.link_revoke, name="sharelink-revoke"),
    path("source-plans/<int:pk>/", views.source_plan, name="sourcerun-detail"),
    path("sources/<int:pk>/plan/", plan_grid.plan_grid, name="planmonth-grid"),
    path("regulator/", regulator.home, name="regulator-home"),
    path("regulator/losses/<int:pk>/pdf/", regulator.report_pdf, name="regulator-losses-pdf"),
    path("regulator/cases/<int:pk>/", regulator.case_page, name="regulator-case"),
    path("regulator/cases/<int:pk>/<slug:name>/", regulator.case_file, name="regulator-case-file"),
    path("shared/<slug:token>/", regulator.shared_page, name="shared-case"),
    path("shared/<slug:token>/<slug:name>/", regulator.shared_file, name="shared-case-file"),
    *routes_of(*registers.ALL),
]
