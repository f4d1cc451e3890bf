"""`cdmportal restore`."""

import argparse
from pathlib import Path

from cdmportal.operations.startup import add_data_option, start_django


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", type=Path, metavar="BACKUP.zip", help="a file from `cdmportal backup`")
    add_data_option(parser)


def run(options: argparse.Namespace) -> int:
    start_django(options.data)

    from cdmportal.backups.format import describe
    from cdmportal.backups.restoring import restore_backup
    from projects.audit import find_faults

    manifest = restore_backup(options.file)
    print(f"Restored {describe(manifest)}, as they stood at {manifest['made_at'][:19]} UTC.")
    if faults := list(find_faults()):
        print("The site had these faults when it was backed up:", *faults, sep="\n")
        return 1
    print("The audit log is whole.")
    return 0
