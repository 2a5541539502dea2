"""The pandas tables. Only this package imports pandas, so that a summary alone starts quickly."""
