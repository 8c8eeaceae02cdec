"""Reads JHOVE's XML, whoever wrote it."""
from fractions import Fraction
from xml.etree import ElementTree

NAMESPACE = "http://schema.openpreservation.org/ois/xml/ns/jhove"
MIX = "http://www.loc.gov/mix/v20"
AES = "http://www.aes.org/audioObject"
PREFIXES = {"": NAMESPACE, "mix": MIX, "aes": AES}

MIX_VALUES = ["byteOrder", "compressionScheme", "imageWidth", "imageHeight", "colorSpace", "iccProfileName",
              "orientation", "samplingFrequencyUnit", "xSamplingFrequency", "ySamplingFrequency", "bitsPerSampleValue",
              "samplesPerPixel"]
AES_VALUES = ["audioDataEncoding", "byteOrder", "firstSampleOffset", "duration", "numChannels", "bitDepth",
              "sampleRate"]


def rep_infos(document):
    return ElementTree.fromstring(document).findall("repInfo", PREFIXES)


def texts(element, path):
    return [found.text or "" for found in element.findall(path, PREFIXES)]


def text(element, path):
    return element.findtext(path, None, PREFIXES)


def properties(element):
    """The properties under a repInfo or a property, as (name, content) pairs. The content is a list of such pairs, a
    list of texts, or the element of a standard such as MIX."""
    pairs = []
    for item in element.findall("properties/property", PREFIXES) + element.findall("values/property", PREFIXES):
        embedded = item.find("values/value/*", PREFIXES)
        content = embedded if embedded is not None else properties(item) or texts(item, "values/value")
        pairs.append((text(item, "name"), content))
    return pairs


def named(element, name):
    """The content of each property of that name, at any depth."""
    def search(pairs):
        for found, content in pairs:
            if found == name:
                yield content
            if isinstance(content, list) and content and isinstance(content[0], tuple):
                yield from search(content)
    return list(search(properties(element)))


def mix_value(mix, name):
    found = mix.findall(f".//mix:{name}", PREFIXES)
    if found and len(found[0]):
        denominator = int(text(found[0], "mix:denominator") or 1)
        return f"{float(Fraction(int(text(found[0], 'mix:numerator')), denominator)):.7g}" if denominator else "n/0"
    return ", ".join(element.text for element in found) or None


def size_of(mix):
    return mix_value(mix, "imageWidth"), mix_value(mix, "imageHeight")


def main_values(info, mix):
    """What pipelines read, by name; None for what is absent."""
    values = {name: text(info, name) for name in ["format", "version", "mimeType", "status"]}
    values["profiles"] = ", ".join(sorted(texts(info, "profiles/profile"))) or None
    aes = info.find(".//aes:audioObject", PREFIXES)
    if mix is not None:
        values.update({f"mix:{name}": mix_value(mix, name) for name in MIX_VALUES})
    if aes is not None:
        values.update({f"aes:{name}": text(aes, f".//aes:{name}") for name in AES_VALUES})
    return values


def compare(theirs, ours):
    """Pairs of values by name: the file's own five, and those of MIX and AES that JHOVE gives. The MIX is that of the
    first image. A PDF's images have no order, so there ours is the first of the same size."""
    their_mix, our_mixes = theirs.find(".//mix:mix", PREFIXES), ours.findall(".//mix:mix", PREFIXES)
    if their_mix is not None and text(theirs, "format") == "PDF":
        our_mixes = [mix for mix in our_mixes if size_of(mix) == size_of(their_mix)]
    our_values = main_values(ours, our_mixes[0] if our_mixes else None)
    return {name: (value, our_values.get(name)) for name, value in main_values(theirs, their_mix).items()
            if value is not None or ":" not in name}
