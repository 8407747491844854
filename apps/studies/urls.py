from django.urls import path

from apps.core.crud.routes import routes_of
from apps.studies import balance_views, calculators, network_views, registers
from apps.studies.audit import views as audits
from apps.studies.connection import views as connections
from apps.studies.regime import views as regimes
from apps.studies.regime import year_views as years

urlpatterns = [
    path("networks/<int:pk>/audit/", audits.audit_new, name="audit-new"),
    path("audits/<int:pk>/", audits.audit_detail, name="audit-detail"),
    path("audits/<int:pk>/chart.svg", audits.audit_chart, name="audit-chart"),
    path("audits/<int:pk>/pdf/", audits.audit_pdf, name="audit-pdf"),
    path("audits/<int:pk>/workbook/", audits.audit_workbook, name="audit-workbook"),
    path("audits/<int:pk>/adopt/", audits.audit_adopt, name="audit-adopt"),
    path("networks/<int:pk>/methods/", network_views.methods_page, name="network-methods"),
    path("networks/<int:pk>/diagram/", network_views.relaying_page, name="network-diagram"),
    path("heat-balance/", balance_views.balance_page, name="heatbalance"),
    path("calculators/", calculators.calculator_list, name="calculator-list"),
    path("calculators/<slug:name>/", calculators.calculator_page, name="calculator-detail"),
    path("networks/<int:pk>/regime/", regimes.regime_page, name="network-regime"),
    path("networks/<int:pk>/regime/fit/", regimes.fit_orifices, name="network-fit"),
    path("networks/<int:pk>/outage/", regimes.outage_page, name="network-outage"),
    path("networks/<int:pk>/year/", years.year_new, name="hourlyyear-new"),
    path("hourly-years/<int:pk>/", years.year_detail, name="hourlyyear-detail"),
    path("connections/<int:pk>/sign/", connections.connection_sign, name="connection-sign"),
    path("connections/<int:pk>/pdf/", connections.connection_pdf, name="connection-pdf"),
    path("connections/<int:pk>/accept/", connections.connection_accept, name="connection-accept"),
    *routes_of(*registers.ALL),
]
