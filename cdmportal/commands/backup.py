"""`cdmportal backup`."""

import argparse
from pathlib import Path

from cdmportal.operations.startup import add_data_option, start_django


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", type=Path, metavar="BACKUP.zip", help="the file to write")
    add_data_option(parser)


def run(options: argparse.Namespace) -> int:
    start_django(options.data)

    from cdmportal.backups.format import describe
    from cdmportal.backups.writing import write_backup

    print(f"Saved {describe(write_backup(options.file))} to {options.file}.")
    return 0
