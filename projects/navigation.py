"""The site's menu and a project's tabs. Each app adds its own links in `AppConfig.ready`."""

from collections.abc import Callable
from dataclasses import KW_ONLY, dataclass
from typing import Any, NamedTuple

from django.urls import reverse


@dataclass(frozen=True)
class Link:
    label: str
    url_name: str
    _: KW_ONLY
    order: int = 50
    shown: Callable[[Any], bool] = lambda subject: True
    badge: Callable[[Any], int] | None = None  # a count beside the label, unless zero


class MenuItem(NamedTuple):
    label: str
    url: str
    is_current: bool
    badge: int


class Menu:
    def __init__(self) -> None:
        self._links: dict[str, Link] = {}

    def add(self, link: Link) -> None:
        self._links[link.url_name] = link

    def items(self, subject: object, path: str, *url_args: object, current: str = "") -> list[MenuItem]:
        """The current item is the one labelled `current`, or else the one whose address best fits `path`."""
        links = sorted((link for link in self._links.values() if link.shown(subject)), key=lambda x: x.order)
        urls = {link: reverse(link.url_name, args=url_args) for link in links}
        fitting = [link for link, url in urls.items() if path.startswith(url) and (url != "/" or path == url)]
        if not current and fitting:
            current = max(fitting, key=lambda link: len(urls[link])).label
        return [
            MenuItem(link.label, url, link.label == current, link.badge(subject) if link.badge else 0)
            for link, url in urls.items()
        ]


site_links = Menu()  # `shown` and `badge` are given the user
account_links = Menu()  # under the user's name; given the user
project_tabs = Menu()  # given the project, with its `role`; the address takes the project's id
