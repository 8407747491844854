"""What a keyboard or a screen reader would stumble on, as far as a page's markup shows it."""

from collections import Counter

import lxml.html

UNNAMED = "not(normalize-space() or @aria-label or @aria-labelledby or @title or .//img[@alt != ''] or .//title)"
RULES = {
    "a field without a label": "//*[self::input[@type != 'hidden'] or self::select or self::textarea]"
    "[not(@aria-label or @aria-labelledby or ancestor::label or @id = //label/@for)]",
    "a label of no field": "//label[@for and not(@for = //@id)]",
    "a link or button without a name": f"//*[self::a[@href] or self::button][{UNNAMED}]",
    "a picture without a text": "//img[not(@alt)]",
    "an empty heading": "//*[self::h1 or self::h2 or self::h3][not(normalize-space())]",
    "a page without a heading": "/html[not(.//h1)]",
    "a page without a title": "//head/title[starts-with(normalize-space(), '·')]",
    "a forced tab order": "//*[@tabindex > 0]",
}


def obstacles(html):
    page = lxml.html.document_fromstring(html)
    found = [f"{rule}: {lxml.html.tostring(each)[:120]}" for rule, path in RULES.items() for each in page.xpath(path)]
    return found + [f"the id {name} is used twice" for name, count in Counter(page.xpath("//@id")).items() if count > 1]
