from django.urls import path

from apps.core.crud.routes import routes_of
from apps.studies import balance_views, calculators, network_views, registers
from apps.studies.audit import views as audits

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
    *routes_of(registers.CONSUMERS, registers.AUDITS, registers.RELAYING_PRICES),
]
