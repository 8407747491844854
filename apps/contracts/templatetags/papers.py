from django import template

from apps.contracts.models import Paper

register = template.Library()


@register.filter
def paper_state(state: str) -> str:
    return str(Paper.State(state).label)
