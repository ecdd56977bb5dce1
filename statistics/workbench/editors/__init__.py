"""The data-entry pages of a study: one form, drawn from a description of each section."""
