import os
import time

import requests


def render(source, destination):
    """Draws the template at `source` as a PNG, and waits until that is at its destination."""
    form = {
        "grant_type": "client_credentials",
        "client_id": os.environ["CLIENT_ID"],
        "client_secret": os.environ["CLIENT_SECRET"],
        "scope": "openid,AdobeID",
    }
    token = requests.post("https://ims-na1.adobelogin.com/ims/token/v3", data=form).json()["access_token"]
    headers = {"Authorization": f"Bearer {token}", "x-api-key": form["client_id"]}
    job = {
        "image": {"source": {"url": source}},
        "outputs": [{"destination": destination, "mediaType": "image/png", "width": 300}],
    }
    accepted = requests.post("https://photoshop-api.adobe.io/v2/create-composite", headers=headers, json=job).json()
    while (state := requests.get(accepted["statusUrl"], headers=headers).json())["status"] != "succeeded":
        assert state["status"] != "failed", state
        time.sleep(0.1)
