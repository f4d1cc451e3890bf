import gzip


def test_pages_carry_a_policy_that_allows_no_inline_or_foreign_code(client, db):
    policy = client.get("/accounts/login/")["Content-Security-Policy"]
    assert "default-src 'self'" in policy
    assert "unsafe" not in policy


def test_pages_and_styles_are_compressed(client, db):
    page = client.get("/accounts/login/", headers={"accept-encoding": "gzip"})
    assert b"Sign in" in gzip.decompress(page.content)
    styles = client.get("/static/portal.css", headers={"accept-encoding": "gzip"})
    assert b".panel" in gzip.decompress(styles.getvalue())
