"""The three kinds of scenario file: TOML, the scenario workbook and RAS 2013."""
