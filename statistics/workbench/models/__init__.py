from workbench.models import cases, numbering, studies

__all__ = ["cases", "numbering", "studies"]
