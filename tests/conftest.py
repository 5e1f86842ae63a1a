pytest_plugins = ["tests.service.fixtures", "tests.addresses.fixtures"]
