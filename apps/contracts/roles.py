"""Who works in the sales department's pages."""

from apps.core.models import Role

EDITORS = [Role.CLERK]
VIEWERS = [Role.CLERK, Role.ECONOMIST]
