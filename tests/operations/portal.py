"""A project on a running site, worked on through the API as a logger would."""

from cdmportal.api.resources.cases import EXAMPLE
from tests.cases import result_of
from tests.support.tools import wait_until

GAS = "boiler-1/FF_project"
_NEW_TOKEN = """
from cdmportal.api.tokens import create_token
print(create_token(User.objects.create_user("participant@example.org"), name="Logger")[1])
"""


def new_token(site):
    return site.run("shell", "--verbosity", 0, "--command", _NEW_TOKEN).stdout.strip()


def reductions_with(february):
    """What the engine gives, with no portal, for the example with other gas in February."""
    (boiler,) = EXAMPLE["components"]
    gas = {"unit": "Nm3", "readings": {"2015-01": 410000, "2015-02": february}}
    case = EXAMPLE | {"components": [boiler | {"values": boiler["values"] | {"FF_project": gas}}]}
    return result_of(case).periods[0].figures["ER"]


class RemoteProject:
    def __init__(self, site, token):
        self.site, self.token, self.path = site, token, "projects/"
        self.path += self.call("POST", "import/", json=EXAMPLE)["id"] + "/"
        self.period = self.call("GET", "periods/")["results"][0]["id"]

    def call(self, method, path, **options):
        address, headers = (
            f"{self.site.url}/api/v1/{self.path}{path}",
            {"Authorization": f"Bearer {self.token}"},
        )
        reply = self.site.http.request(method, address, headers=headers, timeout=60, **options)
        assert reply.ok, reply.text
        return reply.json()

    def correct_february(self, gas):
        series = {"id": GAS, "unit": "Nm3", "readings": {"2015-02": gas}}
        assert self.call("POST", "readings/", json={"series": [series], "reason": "A slip"})["written"] == 1

    def import_february(self, daily_gas):
        """Confirms a file of 28 days, and gives the import's id."""
        lines = "".join(f"2015-02-{day:02},{daily_gas}\n" for day in range(1, 29))
        file = ("gas.csv", f"Date,Gas (Nm3)\n{lines}")
        upload = self.call("POST", "imports/", files={"file": file}, data={"series": GAS})
        self.call("POST", f"imports/{upload['id']}/confirm/", json={"reason": "Daily figures"})
        return upload["id"]

    def reading_count(self):
        return self.call("GET", f"readings/?series={GAS}")["count"]

    def run_count(self):
        return self.call("GET", f"periods/{self.period}/runs/")["count"]

    def reductions(self):
        """Waits for the result of the latest change."""

        def current_run():
            period = self.call("GET", f"periods/{self.period}/")
            return not period["is_stale"] and period["run"]

        return wait_until(current_run, "the result")["ER"]
