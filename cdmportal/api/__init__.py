"""The REST API. Each operation calls the same service function as its page."""
