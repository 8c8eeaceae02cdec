#include "parsers/shared/xmp/xmp.h"
#include "tests/support/outcome.h"

#define PDFA "http://www.aiim.org/pdfa/ns/id/"

static void validate(struct context *context, struct reader *file)
{
    char value[8];
    if (xmp_find(*file, PDFA, "part", value, sizeof value)) {
        property_string(context, "part", value);
    }
    xmp_check(context, *file);
}

static const struct context *check_packet(const struct bytes *packet)
{
    static const struct module module = {.format = "XMP", .mime_types = "test/xmp", .validate = validate};
    return check_bytes_with(packet, "a", (struct examine_options){.as = &module}, (struct host){0});
}

static struct bytes *packet_of(const char *attributes, const char *elements)
{
    struct bytes *packet = bytes_new();
    buffer_printf(&packet->buffer,
                  "<?xpacket begin='' id='W5M0MpCehiHzreSzNTczkc9d'?><x:xmpmeta xmlns:x='adobe:ns:meta/'>\n"
                  "<rdf:RDF xmlns:rdf='http://www.w3.org/1999/02/22-rdf-syntax-ns#'><!-- <a> -->"
                  "<rdf:Description %s xmlns:id='" PDFA "' xmlns:dc='http://purl.org/dc/elements/1.1/'>%s"
                  "</rdf:Description ></rdf:RDF></x:xmpmeta>  <?xpacket end='w'?>",
                  attributes, elements);
    return packet;
}

Test(xmp, properties_are_found_in_either_form_by_namespace)
{
    const struct context *outcome = check_packet(packet_of(
        "id:part = \"2\"", "<dc:title> <rdf:Alt><rdf:li xml:lang='x'>A &amp; B &#xE9;&#33; &c</rdf:li>"
                           "<rdf:li>other</rdf:li></rdf:Alt></dc:title>"));
    expect_clean(outcome);
    expect_property(outcome, "part", "\"2\"");
    expect_property(outcome, "metadata.title", "\"A & B é! &c\"");
    expect_property(check_packet(packet_of("", "<id:part> 3 </id:part>")), "part", "\"3\"");
    expect_property(check_packet(packet_of("", "<part xmlns='" PDFA "'>123456789</part>")), "part",
                    "\"1234567\"");
    expect_property(check_packet(packet_of("dc:part='1'", "")), "part", "absent");
    expect_property(check_packet(packet_of("", "<dc:a><rdf:Description id:part='1'/></dc:a>")), "part",
                    "absent");
}

Test(xmp, broken_xml_is_a_warning)
{
    static const char *const faults[] = {"<a></b>", "<a></ab>", "<a b=c/>", "<>", "<![CDATA[", "<a>"};
    for (size_t index = 0; index < COUNT_OF(faults); index++) {
        expect_finding(check_packet(packet_of("", faults[index])), STATUS_VALID, "xmp.not-well-formed");
    }
    struct bytes *sound = packet_of("", "<a b='>'><![CDATA[<b>]]>text</a>");
    put_u8(sound, 0);
    expect_clean(check_packet(sound));
    expect_finding(check_packet(bytes_replaced(sound, SPAN("text"), SPAN("\0\0\0\0"))), STATUS_VALID,
                   "xmp.not-well-formed");
    expect_finding(check_packet(bytes_of(SPAN("<a/>"))), STATUS_VALID, "xmp.no-rdf");
}

Test(xmp, what_is_not_read_is_said)
{
    expect_finding(check_packet(bytes_of(SPAN("<\0?\0x\0"))), STATUS_VALID, "xmp.not-examined");
    struct bytes *deep = bytes_new();
    for (int depth = 0; depth < 200; depth++) {
        put_string(deep, "<a>");
    }
    expect_message(check_packet(deep), "xmp.not-examined", "nest 128 deep");
    struct bytes *large = bytes_of(SPAN("<a>"));
    put_repeated(large, ' ', MIB);
    expect_message(check_packet(large), "xmp.not-examined", "only the first");
}
