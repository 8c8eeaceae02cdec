/* The search backtracks, but remembers where each choice has failed, so that it seldom looks at a place
 * twice. An allowance of work for each sequence bounds the rest. Work is counted by offsets in the file, and
 * so does not depend on how the file is read. */
#include "parsers/identify/pronom/search.h"

#include "io/os/cpu.h"
#include "parsers/core/pronom_outcome.h"
#include "parsers/core/reader.h"

#include <inttypes.h>
#include <stdio.h>

#if CPU_X86
#include <immintrin.h>
#endif

#define WORK_FOR_A_SEQUENCE (16 * MIB)
#define WORK_FOR_A_BYTE 16 /* more, where the whole file is searched */
#define WORK_OF_A_TRY 32
#define BACKWARD_STRIDE (4 * KIB)
#define MARK_BLOCK 64
#define LONG_STRETCH 512
#define NOWHERE UINT64_MAX

static int compare_numbers(const uint8_t *left, const uint8_t *right, const struct atom *atom)
{
    for (uint32_t index = 0; index < atom->size; index++) {
        uint32_t place = atom->is_little_endian ? atom->size - 1 - index : index;
        if (left[place] != right[place]) {
            return left[place] - right[place];
        }
    }
    return 0;
}

static bool atom_matches(const struct pronom *set, const struct atom *atom, const uint8_t *bytes)
{
    const uint8_t *stored = set->bytes.at + atom->bytes;
    if (atom->kind == ATOM_LITERAL) {
        return bytes[0] == stored[0] && memcmp(bytes, stored, atom->size) == 0;
    }
    if (atom->kind == ATOM_SET) {
        return byte_set_has(stored, bytes[0]);
    }
    bool is_between =
        compare_numbers(bytes, stored, atom) >= 0 && compare_numbers(bytes, stored + atom->size, atom) <= 0;
    return is_between != (atom->is_inverted != 0);
}

static bool choice_matches(const struct pronom *set, const struct step_choice *choice, const uint8_t *bytes)
{
    const struct atom *atoms = set->atoms.at + choice->atoms.first;
    for (const struct atom *atom = atoms; atom < atoms + choice->atoms.count; bytes += atom++->size) {
        if (!atom_matches(set, atom, bytes)) {
            return false;
        }
    }
    return true;
}

#if CPU_X86
TARGET_AVX2 static inline __m256i find_marks(const uint8_t *const bytes[2], size_t place,
                                             const __m256i marks[2])
{
    return _mm256_cmpeq_epi8(_mm256_loadu_si256((const __m256i *)(bytes[0] + place)), marks[0]) &
           _mm256_cmpeq_epi8(_mm256_loadu_si256((const __m256i *)(bytes[1] + place)), marks[1]);
}

/* Stops at a place that has both marks, or where no whole block is left. */
TARGET_AVX2 static size_t skip_blocks(const struct step_choice *choice, const uint8_t *bytes, size_t place,
                                      size_t count)
{
    const uint8_t *const shifted[] = {bytes + choice->mark_places[0], bytes + choice->mark_places[1]};
    const __m256i marks[] = {_mm256_set1_epi8((char)choice->marks[0]),
                             _mm256_set1_epi8((char)choice->marks[1])};
    for (; place + MARK_BLOCK <= count; place += MARK_BLOCK) {
        __m256i low = find_marks(shifted, place, marks);
        __m256i high = find_marks(shifted, place + sizeof low, marks);
        if (_mm256_movemask_epi8(low | high)) {
            uint64_t hits =
                (uint32_t)_mm256_movemask_epi8(low) | (uint64_t)(uint32_t)_mm256_movemask_epi8(high) << 32;
            return place + (size_t)__builtin_ctzll(hits);
        }
    }
    return place;
}
#endif

/* The first place from `place` on at which the choice may match; or `count`. */
static size_t skip_to_marks(const struct step_choice *choice, const uint8_t *bytes, size_t place,
                            size_t count)
{
    if (!choice->has_marks || count - place <= 1) {
        return place;
    }
#if CPU_X86
    if (count - place >= MARK_BLOCK && cpu_level() >= CPU_AVX2) {
        place = skip_blocks(choice, bytes, place, count);
    }
#endif
    bytes += choice->mark_places[0];
    const uint8_t *mark = memchr(bytes + place, choice->marks[0], count - place);
    return mark ? (size_t)(mark - bytes) : count;
}

/* The first of `count` places at which the choice matches; or `count`. */
static size_t find_in_memory(const struct pronom *set, const struct step_choice *choice, const uint8_t *bytes,
                             size_t count)
{
    size_t place = 0;
    while ((place = skip_to_marks(choice, bytes, place, count)) < count &&
           !choice_matches(set, choice, bytes + place)) {
        place++;
    }
    return place;
}

static uint64_t scan_forward(struct search *search, const struct step_choice *choice, uint64_t first,
                             uint64_t last)
{
    while (first <= last) {
        struct span bytes = search_fetch(search, first, choice->size);
        if (bytes.size == 0) {
            break;
        }
        size_t count = min_u64(bytes.size - choice->size, last - first) + 1;
        size_t place = find_in_memory(search->set, choice, bytes.data, count);
        if (place < count) {
            return first + place;
        }
        first += count;
    }
    return NOWHERE;
}

/* Related signatures seek the same bytes, so a long stretch that lacks them is searched once. */
static uint64_t find_forward(struct search *search, const struct step_choice *choice, uint64_t first,
                             uint64_t last)
{
    if (last - first < LONG_STRETCH) {
        return scan_forward(search, choice, first, last);
    }
    struct noted_places *absent = &search->notes[choice->twin].absent[first >= VARIABLE_REACH];
    bool is_known = absent->round == search->source_round && absent->first <= last && first <= absent->last;
    uint64_t found = NOWHERE;
    if (is_known && first < absent->first) {
        found = scan_forward(search, choice, first, absent->first - 1);
    }
    if (found == NOWHERE) {
        found = scan_forward(search, choice, is_known ? absent->last + 1 : first, last);
        if (found >= first + LONG_STRETCH) {
            *absent =
                (struct noted_places){search->source_round, is_known ? min_u64(first, absent->first) : first,
                                      min_u64(found - 1, last)};
        }
    }
    return found;
}

static uint64_t find_backward(struct search *search, const struct step_choice *choice, uint64_t first,
                              uint64_t last)
{
    for (size_t stride = MARK_BLOCK; first <= last; stride = min_u64(4 * stride, BACKWARD_STRIDE)) {
        size_t count = min_u64(last - first + 1, stride);
        size_t size = count - 1 + choice->size;
        struct span bytes = search_fetch(search, search->source->size - first - size, size);
        if (bytes.size == 0) {
            break;
        }
        size_t nearest = count;
        for (size_t place = 0;
             (place += find_in_memory(search->set, choice, bytes.data + place, count - place)) < count;) {
            nearest = place++;
        }
        if (nearest < count) {
            return first + count - 1 - nearest;
        }
        first += count;
    }
    return NOWHERE;
}

static bool match_steps(struct search *search, uint32_t step, uint64_t first, uint64_t last);

static uint64_t widened(uint64_t offset, uint32_t most)
{
    return most == UNBOUNDED || offset == NOWHERE ? NOWHERE : offset + most;
}

static bool match_between(struct search *search, uint32_t step, const struct step_choice *choice,
                          uint64_t first, uint64_t last)
{
    while (first <= last && search->work_left) {
        uint64_t found = search->sequence->is_from_end ? find_backward(search, choice, first, last)
                                                       : find_forward(search, choice, first, last);
        search->work_left -= min_u64(search->work_left, min_u64(found, last) - first + WORK_OF_A_TRY);
        if (found == NOWHERE) {
            return false;
        }
        uint64_t end = found + choice->size;
        search->end_byte = end;
        if (match_steps(search, step + 1, end + choice->after.least, widened(end, choice->after.most))) {
            search->first_byte = found;
            return true;
        }
        first = found + 1;
    }
    return false;
}

static bool match_choice(struct search *search, uint32_t step, uint32_t number, uint64_t first, uint64_t last)
{
    const struct step_choice *choice = &search->set->choices.at[number];
    uint64_t size = search->source->size;
    first += choice->before.least;
    last = widened(last, choice->before.most);
    search->work_left -= search->work_left != 0;
    if (choice->size > size || first > size - choice->size) {
        return false;
    }
    bool is_variable = !search->is_whole_file && last - first > WIDEST_GAP && size > 2 * VARIABLE_REACH;
    last = min_u64(last, size - choice->size);
    struct noted_places *tried = &search->notes[number].tried;
    if (first == last) {
        return match_between(search, step, choice, first, last);
    }
    if (tried->round == search->round && first >= tried->first && first <= tried->last + 1) {
        first = tried->last + 1;
        tried->last = max_u64(tried->last, last);
    } else {
        *tried = (struct noted_places){search->round, first, last};
    }
    if (!is_variable) {
        return match_between(search, step, choice, first, last);
    }
    return match_between(search, step, choice, first, min_u64(last, VARIABLE_REACH - 1)) ||
           match_between(search, step, choice, max_u64(first, size - VARIABLE_REACH), last);
}

/* The step may begin anywhere from `first` to `last`, before its own gap. */
static bool match_steps(struct search *search, uint32_t step, uint64_t first, uint64_t last)
{
    if (step == search->sequence->steps.count) {
        return first <= search->source->size;
    }
    struct rows choices = search->set->steps.at[search->sequence->steps.first + step];
    for (uint32_t index = 0; index < choices.count && search->work_left; index++) {
        if (match_choice(search, step, choices.first + index, first, last)) {
            return true;
        }
    }
    return false;
}

static uint64_t start_of(struct search *search, const struct byte_sequence *sequence)
{
    if (sequence->pointer_size == 0) {
        return 0;
    }
    struct reader file = reader_of(search->source);
    file.little_endian = sequence->is_pointer_little_endian;
    uint64_t offset = sequence->pointer_offset;
    reader_seek(&file, sequence->is_pointer_from_end ? reader_size(&file) - 1 - offset : offset);
    uint64_t start = reader_unsigned(&file, sequence->pointer_size);
    return file.failed ? reader_size(&file) : min_u64(start, reader_size(&file));
}

bool search_signature(struct search *search, const struct signature *signature, char *evidence)
{
    size_t length = 0;
    for (uint32_t index = 0; index < signature->sequences.count; index++) {
        search->sequence = &search->set->sequences.at[signature->sequences.first + index];
        search->round++;
        search->work_left =
            WORK_FOR_A_SEQUENCE + (search->is_whole_file ? search->source->size * WORK_FOR_A_BYTE : 0);
        uint64_t start = start_of(search, search->sequence);
        if (!match_steps(search, 0, start, start)) {
            return false;
        }
        if (!evidence) {
            continue;
        }
        bool is_from_end = search->sequence->is_from_end;
        size_t room = PRONOM_EVIDENCE_SIZE - length;
        size_t added = (size_t)snprintf(
            evidence + length, room, "%s%s%" PRIu64 "+%" PRIu64, length ? " " : "", is_from_end ? "-" : "",
            is_from_end ? search->end_byte : search->first_byte, search->end_byte - search->first_byte);
        length += added < room ? added : 0;
        evidence[length] = '\0';
    }
    return true;
}
