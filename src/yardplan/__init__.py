"""Operating plans and capacity studies for railway marshalling (hump) yards."""
