"""A Redis cache whose outage stops nobody from signing in or saving."""

import logging
import time
from collections.abc import Callable
from typing import Any

from django.core.cache.backends.base import BaseCache
from django.core.cache.backends.locmem import LocMemCache
from django.core.cache.backends.redis import RedisCache
from redis import RedisError

logger = logging.getLogger(__name__)

REST_SECONDS = 5  # between tries, so that a silent server does not slow every request


def _forward(method: str) -> Callable[..., Any]:
    def call(cache: "ForgivingRedisCache", *arguments: Any, **options: Any) -> Any:
        if time.monotonic() >= ForgivingRedisCache.resting_until:
            try:
                return getattr(cache.shared, method)(*arguments, **options)
            except RedisError as error:
                ForgivingRedisCache.resting_until = time.monotonic() + REST_SECONDS
                logger.warning("Redis cannot be reached, so rate limits count in each process: %s", error)
        return getattr(cache.local, method)(*arguments, **options)

    return call


class ForgivingRedisCache(BaseCache):
    """Falls back on the process's memory, and not on nothing, so that rate limits still hold."""

    resting_until = 0.0

    def __init__(self, server: str, params: dict[str, Any]) -> None:
        super().__init__(params)
        self.shared = RedisCache(server, params)
        self.local = LocMemCache(server, {})

    add = _forward("add")
    get = _forward("get")
    set = _forward("set")
    touch = _forward("touch")
    incr = _forward("incr")
    delete = _forward("delete")
    clear = _forward("clear")
