"""Reading a page's form and sending it back, as a browser without scripts would."""

from lxml import html


class Page:
    def __init__(self, client, url, response=None):
        self.client, self.url = client, url
        self.response = response or client.get(url)
        self.tree = html.fromstring(self.response.content.decode())

    @property
    def text(self):
        return " ".join(self.tree.text_content().split())

    @property
    def inputs(self):
        inputs = {}
        for name, value in self.tree.xpath("//form[.//*[@id='fields']]")[0].form_values():
            is_empty_radio = self.tree.xpath("//*[@name=$name][@checked][@value='']", name=name)
            inputs.setdefault(name, []).append("" if is_empty_radio else value)  # lxml says "on"
        return inputs

    @property
    def asked(self):
        return [name.removesuffix(".seen") for name in self.inputs if name.endswith(".seen")]

    @property
    def errors(self):
        return [each.text_content() for each in self.tree.xpath("//*[@id='fields']//*[@role='alert']")]

    def answer(self, typed):
        """The form as it stands after the answers, with nothing saved."""
        fields = self.client.post(self.url, self.inputs | typed | {"refresh": "1"}).content.decode()
        self.tree = html.fromstring(f"<form>{fields}</form>")
        return self

    def send(self, typed=None):
        """The page again if it is refused; else None."""
        response = self.client.post(self.url, self.inputs | (typed or {}))
        return None if response.status_code == 302 else Page(self.client, self.url, response)

    def save(self, typed=None):
        refused = self.send(typed)
        assert refused is None, refused.errors
