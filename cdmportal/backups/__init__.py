"""A whole site in one zip file, in a form that suits either database."""
