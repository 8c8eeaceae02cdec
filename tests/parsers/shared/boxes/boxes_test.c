#include "tests/parsers/formats/jpeg2000/builders.h"
#include "tests/support/outcome.h"

static const struct context *with_last_box(const struct bytes *box)
{
    return check_bytes(JOIN(JP2(0), box), "a.jp2");
}

Test(boxes, all_three_forms_of_length_are_read)
{
    expect_clean(with_last_box(RAW("\0\0\0\x0A"
                                   "freeab")));
    expect_clean(with_last_box(JOIN(U32(1), RAW("free"), U32(0, 18), RAW("ab"))));
    expect_clean(with_last_box(JOIN(U32(0), RAW("free"), run_of(1, 99))));
}

Test(boxes, a_length_must_fit_header_and_parent)
{
    expect_finding(with_last_box(JOIN(U32(11), RAW("freeab"))), STATUS_MALFORMED, "box.cut");
    expect_finding(with_last_box(JOIN(U32(1), RAW("free"), U32(UINT32_MAX, UINT32_MAX))), STATUS_MALFORMED,
                   "box.cut");
    expect_finding(with_last_box(JOIN(U32(7), RAW("free"))), STATUS_MALFORMED, "box.bad-header");
    expect_finding(with_last_box(JOIN(U32(1), RAW("free"), U32(0, 15))), STATUS_MALFORMED, "box.bad-header");
    expect_message(with_last_box(JOIN(run_of(0, 8), RAW("more"))), "box.bad-header", "zeros stand");
    expect_finding(with_last_box(BOX("uinf", U32(9), RAW("ulst"))), STATUS_MALFORMED, "box.overrun");
    expect_finding(with_last_box(BOX("uuid", run_of(1, 15))), STATUS_MALFORMED, "box.wrong-size");
    expect_clean(with_last_box(BOX("uuid", run_of(1, 16))));
}

Test(boxes, nesting_is_limited)
{
    struct bytes *nested = BOX("lbl ", RAW("deep"));
    for (unsigned depth = 0; depth < 64; depth++) {
        nested = BOX("asoc", nested);
    }
    expect_clean(with_last_box(nested));
    expect_finding(with_last_box(BOX("asoc", nested)), STATUS_ERROR, "file.limit");
}
