"""What can be told of the image without building it. `make image` builds and runs it."""

import re
from collections import Counter

from tests.deployment.servers import ROOT, image_settings, instructions


def test_no_setting_is_given_twice():
    uses = Counter(name for name, _ in image_settings())
    assert uses["PORT"]
    assert [name for name, count in uses.items() if count > 1] == []


def test_the_build_is_sent_just_what_it_copies():
    own = [line.split()[:-1] for line in instructions("COPY") if not line.startswith("--from")]
    lines = (ROOT / ".dockerignore").read_text().split()
    sent = {line[1:] for line in lines if line.startswith("!")}
    assert {name for names in own for name in names} == sent
    assert all((ROOT / name).exists() for name in sent)


def test_compose_fits_the_image_and_will_not_start_without_a_password():
    compose, image = (ROOT / "compose.yaml").read_text(), dict(image_settings())
    assert f':{image["PORT"]}"' in compose
    passed = dict(re.findall(r'^ +([A-Z_]+): "\$\{\1:(.)', compose, re.MULTILINE))
    read = re.findall(r'environ\.get\("(\w+)"', (ROOT / "app.py").read_text())
    assert set(passed) - set(image) == set(read)
    assert passed["POOL_DESIGNER_PASSWORD"] == "?"
