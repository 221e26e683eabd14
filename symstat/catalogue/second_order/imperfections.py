from symstat.catalogue.entry import Entry


def entries() -> list[Entry]:
    return []
