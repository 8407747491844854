from django.urls import path

from apps.contracts import contract_views, personal_data, registers, views
from apps.contracts.papers import views as papers
from apps.core.crud.routes import routes_of

urlpatterns = [
    path("subscribers/<int:pk>/invite/", views.invite_user, name="subscriber-invite"),
    path("subscribers/<int:pk>/contacts/", personal_data.export_page, name="subscriber-contacts"),
    path("subscribers/<int:pk>/contacts/erase/", personal_data.erase_page, name="subscriber-erase"),
    path("memberships/<int:pk>/link/", views.renew_link, name="membership-link"),
    path("memberships/<int:pk>/revoke/", views.revoke, name="membership-revoke"),
    path("contracts/<int:pk>/terms/", contract_views.edit_terms, name="contract-terms-edit"),
    path("contracts/<int:pk>/sign/", contract_views.sign, name="contract-sign"),
    path("contract-text/", contract_views.edit_text, name="contract-text-edit"),
    path("volume-requests/<int:pk>/answer/", contract_views.answer_volumes, name="volumerequest-answer"),
    path("documents/<int:pk>/", papers.paper_detail, name="paper-detail"),
    path("documents/<int:pk>/pdf/", papers.paper_pdf, name="paper-pdf"),
    path("replies/<int:pk>/file/", papers.reply_file, name="paper-reply-file"),
    *routes_of(*registers.ALL),
]
