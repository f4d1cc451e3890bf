from django import template
from django.utils.html import format_html

register = template.Library()


@register.filter
def parameter_symbol(text: str) -> str:
    """A methodology's symbol, with what follows the first underscore as a subscript."""
    stem, _, subscript = text.partition("_")
    return format_html('<span class="symbol">{}<sub>{}</sub></span>', stem, subscript) if text else ""
