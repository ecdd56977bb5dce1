"""Recording homogeneity and stability. A failed check is told to the enrolled laboratories."""
