"""When a person asks for their data, or leaves. These actions reach into every app."""
