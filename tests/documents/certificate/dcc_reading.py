"""The numbers of an English DCC, found as a customer's program would: by refType and label."""

from lxml import etree

NAMESPACES = {"dcc": "https://ptb.de/dcc", "si": "https://ptb.de/si"}
BASES = {"at-current": "sprtcal_atCurrent", "zero-power": "sprtcal_zeroPower"}


def find(element, path):
    return element.xpath(path, namespaces=NAMESPACES)


def floats(element, path):
    return [float(number) for text in find(element, f"{path}/text()") for number in text.split()]


def dcc_numbers(xml):
    root = etree.fromstring(xml)
    checks = find(root, "//dcc:result[@refType='sprtcal_checks']/dcc:data/dcc:quantity/si:real")
    found = {
        "heating": floats(root, "//dcc:result[@refType='sprtcal_selfHeating']//si:value"),
        "checks": [(find(c, "string(si:label)"), *floats(c, "si:value")) for c in checks],
    }
    for basis, ref_type in BASES.items():
        for measurement in find(root, f"//dcc:measurementResult[@refType='{ref_type}']"):
            found |= {(basis, *key): value for key, value in _on_one_basis(measurement)}
    return found


def _on_one_basis(measurement):
    water = ".//dcc:result[@refType='sprtcal_rTpw']//si:real[si:label='{}']/si:value"
    yield ("R(TPW)",), *floats(measurement, water.format("R(TPW)"))
    for u_mk in floats(measurement, water.format("U")):
        yield ("U", "TPW"), u_mk
    columns = {
        "T90": "dcc:quantity[@refType='basic_referenceValue']//si:valueXMLList",
        "W": "dcc:quantity[@refType='basic_measuredValue']//si:valueXMLList",
        "U(W)": ".//si:valueExpandedMUXMLList",
        "U": r".//si:realListXMLList[si:unitXMLList='\milli\kelvin']/si:valueXMLList",
    }
    for table in find(measurement, ".//dcc:result[@refType='sprtcal_ratios']//dcc:list"):
        points = find(table, "string(.//si:labelXMLList)").split()
        for name, path in columns.items():
            if column := floats(table, path):
                yield from (((name, p), value) for p, value in zip(points, column, strict=True))
    for fit in find(measurement, ".//dcc:result[starts-with(@refType, 'sprtcal_subrange')]"):
        subrange = int(fit.get("refType").removeprefix("sprtcal_subrange"))
        for term in find(fit, ".//dcc:list[@refType='sprtcal_coefficients']/dcc:quantity"):
            yield (subrange, find(term, "string(dcc:name/*)")), *floats(term, ".//si:value")
