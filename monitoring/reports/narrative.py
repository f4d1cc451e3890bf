"""The parts of a monitoring report that people write."""

from collections.abc import Mapping
from dataclasses import dataclass

from monitoring.reports.documents import Block, Heading, Paragraph, paragraphs


@dataclass(frozen=True)
class Section:
    """A lasting section describes the project rather than one period, so the next period starts from it."""

    key: str
    number: str
    title: str
    prompt: str
    is_lasting: bool = False

    def __str__(self) -> str:
        return f"{self.number} {self.title}"


SECTIONS = {
    section.key: section
    for section in (
        Section(
            "description",
            "A.1",
            "General description",
            "The project's purpose, its technology, and how it reduces emissions.",
            is_lasting=True,
        ),
        Section(
            "location", "A.2", "Location", "Host country, region, address and coordinates.", is_lasting=True
        ),
        Section(
            "participants",
            "A.3",
            "Parties and project participants",
            "Who takes part, and the project's registration number if it has one.",
            is_lasting=True,
        ),
        Section(
            "implementation",
            "B.1",
            "Implementation and operation",
            "When each part was commissioned, how it ran in this period, and any outage or overhaul.",
        ),
        Section(
            "changes",
            "B.2",
            "Changes since registration",
            "Corrections and permanent changes to the design or the monitoring plan. Say so if there are none.",
        ),
        Section(
            "deviations",
            "B.3",
            "Deviations from the monitoring plan",
            "Why they arose and what was done. The report itself lists gaps, estimates and late calibrations.",
        ),
        Section(
            "monitoring_system",
            "C.1",
            "Organisation and procedures",
            "Where each quantity is measured, who records and checks it, and how records are kept.",
            is_lasting=True,
        ),
        Section(
            "sampling",
            "D.4",
            "Sampling",
            "If anything was sampled: the population, and how the sample was drawn. The report gives its precision.",
        ),
    )
}


def section_blocks(key: str, narrative: Mapping[str, str], found: list[Block] | None = None) -> list[Block]:
    """A section's heading and text, then what the data itself shows."""
    body = [*paragraphs(narrative.get(key, "")), *(found or ())]
    return [Heading(str(SECTIONS[key]), 2), *(body or [Paragraph("Not stated.", "note")])]
