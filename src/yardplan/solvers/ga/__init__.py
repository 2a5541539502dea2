"""The rolling genetic algorithm of Zhou et al. (2014), sections 3 to 5."""
