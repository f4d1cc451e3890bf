"""Places on a period's and a series' pages that other apps fill, in `AppConfig.ready`."""

from projects.navigation import Menu, Panels

period_tabs = Menu()  # given the period, whose project has the `role`; the address takes the period's id
period_banners = Panels()  # (request, period), above each of its pages
series_panels = Panels()  # (request, project, slot)
