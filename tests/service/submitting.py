"""Gives a problem file to the service as its users would: a network, and then demands."""

DAY = "2027-03-01"


def submit_day(dispatcher, problem, day=DAY):
    document = (
        problem if isinstance(problem, dict) else problem.model_dump(mode="json", exclude_none=True)
    )
    network = {name: value for name, value in document.items() if name != "demands"}
    expect(dispatcher.put("/v1/network", json={"timezone": "Europe/Rome", **network}))
    expect(dispatcher.post(f"/v1/days/{day}/demands", json=document["demands"]))


def start(dispatcher, day=DAY, **request):
    """Start a run, and return its id."""
    return expect(dispatcher.post(f"/v1/days/{day}/runs", json=request))["id"]


def expect(response):
    """The body of a response that must be a success."""
    assert response.is_success, response.text
    return response.json() if response.content else None
