"""Work owed: a row in the database, written with the change that caused it. Celery only wakes a worker."""
