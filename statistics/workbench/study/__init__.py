"""Method validation, free of the database: the study file and what is made of it."""
