"""Driving the design's pages in Chromium, from values in their case-file form."""

from methodologies.casefile.figures import split_figure
from methodologies.engine.declarations import Form, Role
from methodologies.library import find_methodology
from projects.models import Project
from projects.places import leading_keys


def field(page, name):
    return page.locator(f'[name="{name}"]')


def settle(page):
    """Waits until the form has followed the last answer."""
    is_settled = "() => (document.activeElement.blur(), !document.querySelector('[aria-busy]'))"
    page.wait_for_function(is_settled, polling=20)


def press(page, label):
    with page.expect_navigation():
        page.get_by_role("button", name=label, exact=True).click()
    assert not page.locator(".field-error, main .alert-danger").all_inner_texts()


def follow(page, link):
    """Waits for the next page's scripts too."""
    with page.expect_navigation():
        link.click()


def choose(page, name, key):
    if field(page, name).first.evaluate("input => input.tagName") == "SELECT":
        field(page, name).select_option(key)
    else:
        page.locator(f'[name="{name}"][value="{key}"]').check()


def choose_unit(page, name, unit):
    """Whether the list offers it."""
    is_offered = bool(page.locator(f'[name="{name}.unit"] option[value="{unit}"]').count())
    if is_offered:
        units = field(page, f"{name}.unit")
        if units.input_value() != unit:
            units.select_option(unit)
    return is_offered


def enter(page, parameter, raw, prefix=""):
    name = prefix + parameter.key
    described = raw if isinstance(raw, dict) else {"value": raw}
    value, unit = described.get("value"), described.get("unit", "")
    if parameter.form is Form.RECORDS:
        for number, record in enumerate(value):
            page.locator(f'[id="{name}.{number}.row"]').evaluate("row => row.open = true")
            enter_all(page, parameter.columns, record, f"{name}.{number}.")
    elif parameter.role is Role.FLOW:
        choose_unit(page, name, unit)
    elif value is None and parameter.role is Role.FIXED:
        for number, (month, figure) in enumerate(described["readings"].items()):
            field(page, f"{name}.month").nth(number).fill(str(month))
            field(page, f"{name}.value").nth(number).fill(str(figure))
        choose_unit(page, name, unit)
    elif value is None:
        choose(page, f"{name}.{'value' if parameter.form is Form.YES_NO else 'mode'}", "measured")
        choose_unit(page, name, unit)
    elif parameter.form is Form.QUANTITY:
        figure, unit = split_figure(value)
        typed_unit = "" if choose_unit(page, name, unit or "") else f" {unit or ''}"
        field(page, f"{name}.value").fill(f"{figure:.15g}{typed_unit}")
    elif parameter.form in (Form.DATE, Form.TEXT):
        field(page, f"{name}.value").fill(str(value))
    else:
        for each in value if isinstance(value, list) else [value]:
            choose(page, f"{name}.value", {True: "yes", False: "no"}.get(each, each))
    settle(page)


def enter_all(page, parameters, values, prefix="", answers=None):
    """`answers` supplies the choices that a case leaves to be implied."""
    for parameter in parameters:
        if parameter.key in values:
            enter(page, parameter, values[parameter.key], prefix)
        elif (
            answers
            and parameter in answers.asked()
            and answers.get(parameter.key) not in (None, parameter.default)
        ):
            enter(page, parameter, answers.get(parameter.key), prefix)


def set_up_project(page, document, answers, look=lambda page: None):
    """Goes through the wizard with a case's design. `look` is called on each page once it is filled."""
    methodology = find_methodology(document["methodology"], document.get("version", ""))
    if not page.url.endswith("/projects/new/"):
        page.goto("/projects/new/")
    look(page)
    follow(page, page.locator(f'a[href="/projects/new/{methodology.key}/"]'))
    field(page, "name.value").fill(document["name"])
    if field(page, "version.value").count():
        choose(page, "version.value", methodology.version)
    for end in ("start", "end"):
        field(page, f"crediting_{end}.value").fill(str(document["crediting_period"][end]))
    look(page)
    press(page, "Save and continue")

    values, leading = document.get("values", {}), leading_keys(methodology)
    enter_all(page, [p for p in methodology.by_key.values() if p.key in leading], values, answers=answers)
    answer_yes(page)
    look(page)
    press(page, "Save and continue")

    for component in document.get("components", []):
        kind = methodology.kind_by_key[component["kind"]]
        follow(page, page.locator(f'main a[href$="/design/add/{kind.key}/"]'))
        field(page, "about.name.value").fill(component["id"])
        own = component["values"]
        enter_all(page, kind.parameters, own, answers=answers.below(kind.by_key, own))
        look(page)
        press(page, "Save")
    look(page)
    press(page, "Continue")

    enter_all(page, [p for p in methodology.by_key.values() if p.key not in leading], values, answers=answers)
    look(page)
    press(page, "Save and continue")

    # Components can call for questions of their own.
    if (more := page.get_by_role("link", name="applicability question")).count():
        follow(page, more)
        answer_yes(page)
        press(page, "Save and continue")
    look(page)
    press(page, "Finish")
    return Project.objects.get(name=document["name"])


def answer_yes(page):
    page.locator(".field-question [value=yes]").evaluate_all(
        "radios => radios.forEach(radio => radio.click())"
    )
    page.locator(".field-question textarea").first.fill("Made-up site visit report")
    settle(page)
