"""Made-up projects and users, with which to try the portal."""
