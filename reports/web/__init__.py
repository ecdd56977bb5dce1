"""An issued report as web pages, read from its frozen evaluation."""
