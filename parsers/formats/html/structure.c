#include "parsers/formats/html/structure.h"

/* No page needs more omitted tags in one place: </p></td></tr></thead><tbody> is among the longest. */
#define OMISSION_LIMIT 12

/* A way to a place where a child may stand, tried before the open elements are changed. */
struct route {
    size_t depth;                                 /* of the innermost element that stays open */
    size_t implied;                               /* how many start tags follow */
    struct html_frame frames[OMISSION_LIMIT + 1]; /* that element, then those */
};

static const struct html_element *definition(const struct html_structure *structure, unsigned element)
{
    return &structure->grammar->elements[element];
}

static const char *name_of(const struct html_structure *structure, unsigned element)
{
    return structure->grammar->element_names.keys[element];
}

static struct html_frame frame_inside(const struct html_structure *structure, const struct html_frame *parent,
                                      unsigned element)
{
    const struct html_element *defined = definition(structure, element);
    return (struct html_frame){parent->exclusions | defined->exclusions,
                               parent->inclusions | defined->inclusions, defined->first_state, element};
}

static void push(struct html_structure *structure, struct html_frame frame)
{
    struct context *context = structure->lexer->text.context;
    if (structure->depth == HTML_DEPTH_LIMIT) {
        /* A page that is faulted already keeps its verdict: unclosed tags pile up in this way. */
        if (error_count(context) == 0) {
            limit_exceeded(context, NO_OFFSET, "elements nest more than %s deep", GROUPED(HTML_DEPTH_LIMIT));
        }
        return;
    }
    if (structure->depth + 2 > structure->capacity) {
        struct html_frame *frames = arena_reserve(context, structure->frames, &structure->capacity,
                                                  structure->depth + 2, sizeof frame);
        if (!frames) {
            return;
        }
        structure->frames = frames;
    }
    structure->frames[++structure->depth] = frame;
    structure->open_counts[frame.element]++;
}

static void pop(struct html_structure *structure)
{
    structure->open_counts[structure->frames[structure->depth--].element]--;
}

bool html_structure_begin(struct html_structure *structure, struct html_lexer *lexer,
                          const struct html_grammar *grammar)
{
    *structure = (struct html_structure){.lexer = lexer, .grammar = grammar, .capacity = 32};
    structure->frames = arena_allocate(lexer->text.context, structure->capacity, sizeof *structure->frames);
    if (structure->frames) {
        structure->frames[0] = frame_inside(structure, &structure->frames[0], HTML_ROOT);
    }
    return structure->frames != NULL;
}

/* Moves the frame's model past the child, if that may stand there. */
static inline bool admit(const struct html_structure *structure, struct html_frame *frame, unsigned child)
{
    if (frame->exclusions & HTML_BIT(child)) {
        return false;
    }
    uint32_t next = html_next_state(definition(structure, frame->element), frame->state, child);
    frame->state = next ? next : frame->state;
    return next || (frame->inclusions & HTML_BIT(child));
}

/* A finished element may end, and an unfinished one may start what it requires, until the child fits. */
static bool find_route(const struct html_structure *structure, unsigned child, struct route *route)
{
    route->depth = structure->depth;
    route->implied = 0;
    route->frames[0] = structure->frames[route->depth];
    for (size_t step = 0; step < OMISSION_LIMIT; step++) {
        struct html_frame *frame = &route->frames[route->implied];
        const struct html_element *element = definition(structure, frame->element);
        if (frame->state & HTML_MAY_END) {
            if (!(element->flags & HTML_END_OPTIONAL) || route->implied) {
                return false;
            }
            *frame = structure->frames[--route->depth];
        } else {
            unsigned required = html_required_child(element, frame->state);
            if (!required || !admit(structure, frame, required)) {
                return false;
            }
            route->frames[++route->implied] = frame_inside(structure, frame, required);
        }
        if (admit(structure, &route->frames[route->implied], child)) {
            return true;
        }
    }
    return false;
}

static void follow_route(struct html_structure *structure, const struct route *route)
{
    while (structure->depth > route->depth) {
        pop(structure);
    }
    structure->frames[structure->depth] = route->frames[0];
    for (size_t index = 1; index <= route->implied; index++) {
        unsigned element = route->frames[index].element;
        if (!(definition(structure, element)->flags & HTML_START_OPTIONAL)) {
            html_report(structure->lexer, HTML_RULE_MISSING_TAG, "<%s> is required here",
                        name_of(structure, element));
        }
        push(structure, route->frames[index]);
    }
}

/* A head without a title cannot end, so all the body would be out of place in it. Returns whether it mended
 * that. */
static bool excuse_missing_title(struct html_structure *structure, unsigned child)
{
    struct route route;
    if (structure->depth < 2 &&
        find_route(structure,
                   html_number_of(&structure->grammar->element_names, (char[HTML_KEY_SIZE]){"title"}),
                   &route)) {
        follow_route(structure, &route);
    }
    struct html_frame *frame = &structure->frames[structure->depth];
    unsigned required = html_required_child(definition(structure, frame->element), frame->state);
    if (definition(structure, required)->role != HTML_ROLE_TITLE || child == required) {
        return false;
    }
    html_report(structure->lexer, HTML_RULE_MISSING_CONTENT, "<head> ends without a <title>");
    return admit(structure, frame, required);
}

static void report_misplaced(struct html_structure *structure, unsigned child)
{
    const struct html_frame *frame = &structure->frames[structure->depth];
    const char *parent = name_of(structure, frame->element);
    if (structure->depth == 0) {
        html_report(structure->lexer,
                    child == HTML_CHARACTERS ? HTML_RULE_MISPLACED_TEXT : HTML_RULE_MISPLACED_ELEMENT,
                    "the page goes on after </html>");
    } else if (child == HTML_CHARACTERS) {
        html_report(structure->lexer, HTML_RULE_MISPLACED_TEXT, "text cannot stand here in <%s>", parent);
    } else if (frame->exclusions & HTML_BIT(child)) {
        html_report(structure->lexer, HTML_RULE_MISPLACED_ELEMENT, "<%s> is excluded by an element around it",
                    name_of(structure, child));
    } else {
        html_report(structure->lexer, HTML_RULE_MISPLACED_ELEMENT, "<%s> cannot stand here in <%s>",
                    name_of(structure, child), parent);
    }
    /* So that a run of misplaced items does not nest. */
    if (frame->element == child && (definition(structure, child)->flags & HTML_END_OPTIONAL)) {
        pop(structure);
    }
}

static void make_room(struct html_structure *structure, unsigned child)
{
    struct route route;
    bool is_found = find_route(structure, child, &route);
    bool is_in_title =
        is_found && definition(structure, route.frames[route.implied].element)->role == HTML_ROLE_TITLE;
    if ((!is_found || is_in_title) && excuse_missing_title(structure, child)) {
        is_found = find_route(structure, child, &route);
    }
    if (is_found) {
        follow_route(structure, &route);
    } else {
        report_misplaced(structure, child);
    }
}

void html_structure_add(struct html_structure *structure, unsigned element)
{
    if (!admit(structure, &structure->frames[structure->depth], element)) {
        make_room(structure, element);
    }
    if (element != HTML_CHARACTERS && !(definition(structure, element)->flags & HTML_EMPTY)) {
        push(structure, frame_inside(structure, &structure->frames[structure->depth], element));
    }
}

static void close_innermost(struct html_structure *structure)
{
    const struct html_frame *frame = &structure->frames[structure->depth];
    if (!(frame->state & HTML_MAY_END)) {
        unsigned required = html_required_child(definition(structure, frame->element), frame->state);
        html_report(structure->lexer, HTML_RULE_MISSING_CONTENT, "<%s> ends without %s%s%s",
                    name_of(structure, frame->element), required ? "a <" : "the content that it requires",
                    name_of(structure, required), required ? ">" : "");
    }
    pop(structure);
}

void html_structure_end_tag(struct html_structure *structure, unsigned element)
{
    if (structure->open_counts[element] == 0) {
        html_report(structure->lexer, HTML_RULE_STRAY_END_TAG, "</%s> closes no open element",
                    name_of(structure, element));
        return;
    }
    for (unsigned inner; (inner = html_structure_innermost(structure)) != element;
         close_innermost(structure)) {
        if (!(definition(structure, inner)->flags & HTML_END_OPTIONAL)) {
            html_report(structure->lexer, HTML_RULE_MISSING_TAG, "</%s> is required before </%s>",
                        name_of(structure, inner), name_of(structure, element));
        }
    }
    close_innermost(structure);
}

unsigned html_structure_finish(struct html_structure *structure)
{
    for (size_t depth = structure->depth; depth > 0; depth--) {
        if (!(definition(structure, structure->frames[depth].element)->flags & HTML_END_OPTIONAL)) {
            return structure->frames[depth].element;
        }
    }
    if (!(structure->frames[0].state & HTML_MAY_END)) {
        html_report(structure->lexer, HTML_RULE_MISSING_CONTENT, "the page has no elements");
    }
    while (structure->depth > 0) {
        close_innermost(structure);
    }
    return 0;
}
