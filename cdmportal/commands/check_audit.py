"""`cdmportal check-audit`."""

import argparse

from cdmportal.operations.startup import add_data_option, start_django


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--expect",
        action="append",
        default=[],
        metavar="HASH",
        help="a hash noted earlier, which must still be in the log: it shows a chain rewritten whole",
    )
    parser.add_argument(
        "--hashes", action="store_true", help="print each chain's last hash, to keep elsewhere"
    )
    add_data_option(parser)


def run(options: argparse.Namespace) -> int:
    start_django(options.data)

    from projects.audit import find_faults
    from projects.models import AuditChain, AuditEntry

    faults = list(find_faults())
    faults += [
        f"No entry has the hash {digest}."
        for digest in options.expect
        if not AuditEntry.objects.filter(digest=digest.strip().lower()).exists()
    ]
    if faults:
        print("The audit log is broken.", *faults, sep="\n")
        return 1
    if options.hashes:
        for chain in AuditChain.objects.order_by("name"):
            print(f"{chain.name:<36} {chain.length:>8} {chain.digest}")
    chains, entries = AuditChain.objects.count(), AuditEntry.objects.count()
    print(f"The audit log is whole. Chains: {chains:,}. Entries: {entries:,}.")
    return 0
