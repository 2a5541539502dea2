"""The default method: tune a rule, search by beam, then anneal."""
