"""Reading certificates from forms and tables, and listing a round's cylinders."""
