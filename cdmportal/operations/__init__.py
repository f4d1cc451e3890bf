"""What a running site needs around the apps: health routes, logs, the cache and its processes."""
