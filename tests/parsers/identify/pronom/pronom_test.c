#include "parsers/identify/pronom/pronom.h"

#include "io/os/cpu.h"
#include "tests/support/outcome.h"
#include "tests/support/seeds.h"

#include <criterion/criterion.h>

#define SEQUENCE(reference, parts) "<ByteSequence Reference='" reference "'>" parts "</ByteSequence>"
#define PART(least, most, text, fragments)                                                  \
    "<SubSequence SubSeqMinOffset='" #least "' SubSeqMaxOffset='" #most "'><Sequence>" text \
    "</Sequence>" fragments "</SubSequence>"
#define FRAGMENT(side, position, least, most, text)                                                  \
    "<" #side "Fragment Position='" #position "' MinOffset='" #least "' MaxOffset='" #most "'>" text \
    "</" #side "Fragment>"
#define AT_START(text) SEQUENCE("BOFoffset", PART(0, 0, text, ""))

/* test/1 has the sequences, and outranks test/2, which is any file that starts with "!". */
static struct pronom *compile(const char *sequences, struct messages *messages)
{
    struct buffer text = {0};
    buffer_printf(
        &text,
        "<FFSignatureFile><InternalSignatureCollection><InternalSignature ID='1'>%s</InternalSignature>"
        "<InternalSignature ID='2'>%s</InternalSignature></InternalSignatureCollection><FileFormatCollection>"
        "<FileFormat ID='2' PUID='test/2'><InternalSignatureID>2</InternalSignatureID></FileFormat>"
        "<FileFormat ID='1' PUID='test/1'><InternalSignatureID>1</InternalSignatureID>"
        "<HasPriorityOverFileFormatID>2</HasPriorityOverFileFormatID></FileFormat>"
        "</FileFormatCollection></FFSignatureFile>",
        sequences, AT_START("21"));
    keep_seed("signatures", buffer_span(&text));
    struct pronom *set =
        pronom_compile((struct signature_file[]){{"s.xml", buffer_span(&text)}, {0}}, messages);
    buffer_free(&text);
    return set;
}

/* `evidence` is NULL where test/1 must not match. */
static void expect_match(const char *sequences, struct span content, bool is_whole, const char *evidence)
{
    struct messages messages = {0};
    struct pronom *set = compile(sequences, &messages);
    cr_assert(set, "%s", messages.errors.items[0]);
    for (enum cpu_level level = CPU_PORTABLE; level <= CPU_AVX512; level++) {
        cpu_limit(level);
        struct examine_options options = {.signatures = set, .seeks_whole_file = is_whole};
        const struct pronom_outcome *found =
            &check_bytes_with(bytes_of(content), "a", options, (struct host){0})->pronom;
        cr_assert_eq(found->count, evidence != NULL, "%s", sequences);
        cr_assert(!evidence || strcmp(found->matches[0].evidence, evidence) == 0, "%s: %s", sequences,
                  found->matches[0].evidence);
    }
    pronom_free(set);
}

Test(pronom, each_form_matches_and_its_near_twin_does_not)
{
    static const char *const cases[][4] = {
        {AT_START("21 'b'"), "!b", "0+2", "ab"},
        {AT_START("['a'-'c'][30:39][!41]"), "b5B", "0+3", "b5A"},
        {AT_START("[&amp;03][!&amp;01][~06]"), "cbb", "0+3", "abb"},
        {AT_START("[!6162]"), "ac", "0+2", "ab"},
        {AT_START("[6170:6210]"), "az", "0+2", "aa"},
        {AT_START("(61|'bb') ?? (63|64)"), "bb-d", "0+4", "b-d"},
        {AT_START("61 {1-2} 62"), "a--b", "0+4", "a---b"},
        {SEQUENCE("BOFoffset", PART(2, 40, "'key'", "")),
         "-----------------------------------key-----------------------------------", "35+3", "-key"},
        {SEQUENCE("EOFoffset", PART(1, 2, "'end'", "")), "xend--", "-5+3", "xend"},
        {SEQUENCE("EOFoffset", PART(0, 0, "61", "") PART(0, 0, "62", "")), "-a--b", "-4+4", "-b--a"},
        {SEQUENCE("EOFoffset", PART(0, 0, "61", FRAGMENT(Right, 1, 1, 2, "62"))), "a--b", "-4+4", "ab"},
        {SEQUENCE("Variable", PART(0, 0, "61", "") PART(2, 0, "62", "")), "-ab-b", "1+4", "-a-b"},
        {SEQUENCE("BOFoffset", PART(0, 0, "63",
                                    FRAGMENT(Left, 1, 1, 1, "62") FRAGMENT(Left, 1, 0, 0, "42")
                                        FRAGMENT(Left, 2, 0, 0, "61"))),
         "ab-c", "0+4", "aB-c"},
        {SEQUENCE("BOFoffset",
                  PART(0, 0, "61", FRAGMENT(Right, 1, 0, 5, "62") FRAGMENT(Right, 2, 0, 0, "63"))),
         "ab-bc", "0+5", "ab-c"},
        {AT_START("61") SEQUENCE("EOFoffset", PART(0, 0, "62", "")), "a-b", "0+1 -1+1", "a-c"},
        {"<ByteSequence Reference='IndirectBOFoffset' IndirectOffsetLocation='1' IndirectOffsetLength='1' "
         "Sequence='61'/>",
         "-\3-a", "3+1", "-\2-a"},
    };
    for (size_t index = 0; index < COUNT_OF(cases); index++) {
        expect_match(cases[index][0], span_of_string(cases[index][1]), false, cases[index][2]);
        expect_match(cases[index][0], span_of_string(cases[index][3]), false, NULL);
    }
}

Test(pronom, the_middle_of_a_file_is_searched_only_on_request)
{
    static uint8_t content[200000];
    static const char sequence[] = SEQUENCE("Variable", PART(0, 0, "7A", ""));
    content[100000] = 'z';
    expect_match(sequence, span_of(content, sizeof content), false, NULL);
    expect_match(sequence, span_of(content, sizeof content), true, "100000+1");
    content[190000] = 'z';
    expect_match(sequence, span_of(content, sizeof content), false, "190000+1");
}

Test(pronom, many_gaps_over_repeated_bytes_end_soon, .timeout = 60)
{
    static const uint8_t zeros[5000];
    expect_match(AT_START("00*00*00{0-900}00{0-900}00*00*00*01"), span_of(zeros, sizeof zeros), false, NULL);
}

Test(pronom, bad_sequences_are_refused_with_their_line)
{
    static const char *const cases[] = {"",
                                        AT_START(""),
                                        AT_START("6"),
                                        AT_START("'a"),
                                        AT_START("(61|62"),
                                        AT_START("[61"),
                                        AT_START("61{3-1}62"),
                                        SEQUENCE("Middle", PART(0, 0, "61", "")),
                                        SEQUENCE("BOFoffset", PART(x, 0, "61", ""))};
    for (size_t index = 0; index < COUNT_OF(cases); index++) {
        struct messages messages = {0};
        cr_assert_null(compile(cases[index], &messages), "%s", cases[index]);
        cr_assert(strstr(messages.errors.items[0], "s.xml, line 1: "));
        messages_free(&messages);
    }
}

Test(pronom, an_office_owner_file_is_no_damaged_document)
{
    uint8_t content[162] = {3, 'A', 'd', 'a', [54] = 3, 0, 'A', 0, 'd', 0, 'a'};
    const struct context *outcome = check_bytes(bytes_of(span_of(content, sizeof content)), "~$letter.docx");
    expect_status(outcome, STATUS_UNCHECKED);
    expect_identity(outcome, NULL, NULL, "fmt/473");
    expect_status(check_bytes(bytes_of(span_of(content, sizeof content)), "letter.docx"), STATUS_MALFORMED);
}
