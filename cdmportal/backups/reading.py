"""Opens a backup, and trusts it only once every hash agrees."""

import json
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path, PurePosixPath
from zipfile import BadZipFile, ZipFile

from django.core.files import File
from django.db.migrations.loader import MigrationLoader

from cdmportal.backups.format import FORMAT, MANIFEST, Manifest
from methodologies.engine.errors import InputError
from monitoring.files import sha256_of


@contextmanager
def open_backup(path: Path) -> Iterator[tuple[ZipFile, Manifest]]:
    with path.open("rb") as file:
        try:
            archive = ZipFile(file)
            manifest: Manifest = json.loads(archive.read(MANIFEST))
            known = MigrationLoader(None).disk_migrations
            manifest["migrations"] = [(app, name) for app, name in manifest["migrations"]]
            if manifest["format"] != FORMAT or not set(manifest["migrations"]) <= set(known):
                raise InputError(f"{path} was made by a newer release. Upgrade cdmportal, then restore it.")
            damaged = [name for name in manifest["sha256"] if not _is_intact(archive, manifest, name)]
        except (BadZipFile, KeyError, TypeError, json.JSONDecodeError, UnicodeDecodeError) as error:
            raise InputError(f"{path} is not a whole backup made by `cdmportal backup`.") from error
        if damaged:
            raise InputError(f"{path} is damaged: {damaged[0]} is not as it was saved. Use another copy.")
        yield archive, manifest


def _is_intact(archive: ZipFile, manifest: Manifest, name: str) -> bool:
    if ".." in PurePosixPath(name).parts or "//" in name:
        return False
    try:
        with archive.open(name) as member:
            return sha256_of(File(member).chunks()) == manifest["sha256"][name]
    except (BadZipFile, KeyError, zlib.error):
        return False
