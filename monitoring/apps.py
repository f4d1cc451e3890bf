from django.apps import AppConfig


class MonitoringConfig(AppConfig):
    name = "monitoring"

    def ready(self) -> None:
        from monitoring.periods import keep_periods_valid
        from monitoring.runs.recompute import follow_change
        from projects.changes import listener

        listener(keep_periods_valid)
        listener(follow_change)
