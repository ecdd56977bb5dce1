from workbench.models import cases, studies

__all__ = ["cases", "studies"]
