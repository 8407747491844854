from django.urls import path

from apps.billing import registers
from apps.billing.views import accounts, corrections, months, payments, reports
from apps.core.crud.routes import routes_of

urlpatterns = [
    path("months/", months.month_list, name="month-list"),
    path("months/<month:month>/", months.month_detail, name="month-detail"),
    path("months/<month:month>/close/", months.month_close, name="month-close"),
    path("months/<month:month>/correct/", corrections.open_for_month, name="month-correct"),
    path("months/<month:month>/contracts/<int:pk>/", months.draft_detail, name="month-draft"),
    path("months/<month:month>/sources/<int:pk>/", months.source_month, name="month-source"),
    path("acts/<int:pk>/", months.act_detail, name="act-detail"),
    path("acts/<int:pk>/pdf/", months.act_pdf, name="act-pdf"),
    path("acts/<int:pk>/correct/", corrections.open_for_act, name="act-correct"),
    path("corrections/<int:pk>/", corrections.detail, name="correction-detail"),
    path("corrections/<int:pk>/finish/", corrections.finish, name="correction-finish"),
    path("corrections/finish/", corrections.finish_all, name="correction-all-finish"),
    path("two-party-acts/<int:pk>/take-back/", corrections.take_back_finding, name="finding-undo"),
    path("contracts/<int:pk>/account/", accounts.account_detail, name="account-detail"),
    path("contracts/<int:pk>/use.svg", accounts.usage_chart, name="account-chart"),
    path("contracts/<int:pk>/account/entry/", accounts.new_entry, name="account-entry-new"),
    path("contracts/<int:pk>/penalties/", accounts.penalty_statement, name="account-penalties"),
    path("contracts/<int:pk>/penalties/claim/", accounts.new_claim, name="account-claim-new"),
    path("contracts/<int:pk>/reconciliation/", accounts.new_reconciliation, name="account-reconciliation-new"),
    path("contracts/<int:pk>/debt/", accounts.debt_steps, name="account-debt"),
    path("contracts/<int:pk>/debt/step/", accounts.new_step, name="account-step-new"),
    path("entries/<int:pk>/take-back/", accounts.take_back_entry, name="entry-undo"),
    path("payments/<int:pk>/match/", payments.match, name="payment-match"),
    path("payments/<int:pk>/unmatch/", payments.unmatch, name="payment-undo"),
    path("payments/<int:pk>/set-aside/", payments.set_aside, name="payment-aside"),
    path("debts/", reports.debt_list, name="debt-list"),
    path("ceilings/", reports.ceiling_list, name="ceiling-list"),
    path("readiness/", reports.season_readiness, name="readiness-season"),
    *routes_of(registers.ACTS, registers.CORRECTIONS, registers.FINDINGS, registers.INVOICES, registers.PAYMENTS),
]
