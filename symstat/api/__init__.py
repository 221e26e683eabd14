"""The thin public classes over the layers below."""
