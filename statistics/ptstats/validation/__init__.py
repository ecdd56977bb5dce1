"""The statistics of method validation. A figure or verdict that is undefined is None."""
