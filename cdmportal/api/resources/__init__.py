"""The operations, by subject. Each module has its serializers and its `routes`."""
