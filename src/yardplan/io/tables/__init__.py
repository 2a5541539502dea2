"""Train tables as people save them."""
