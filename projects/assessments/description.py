"""What the design document says in the participants' own words."""

from methodologies.engine.declarations import Form, Parameter

PARAMETERS = (
    Parameter(
        "purpose",
        "Purpose and measures",
        Form.TEXT,
        help="What is built or changed, and what was there before.",
    ),
    Parameter(
        "location", "Location", Form.TEXT, help="The host country, and the site's address or coordinates."
    ),
    Parameter(
        "start_date", "Start of the project", Form.DATE, required=False, help="The first commitment to spend."
    ),
    Parameter(
        "monitoring",
        "Who monitors, and how data are kept",
        Form.TEXT,
        help="Responsibilities, calibration and quality control. The parameters follow from the design.",
    ),
    Parameter("environment", "Environmental impacts", Form.TEXT, required=False),
    Parameter("stakeholders", "Consultation of local stakeholders", Form.TEXT, required=False),
)
PARAGRAPHS = {"purpose", "monitoring", "environment", "stakeholders"}
