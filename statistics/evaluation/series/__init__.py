"""How methods and techniques perform across rounds, from aggregates alone."""
