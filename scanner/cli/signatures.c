/* assay signatures */
#include "report/write/style.h"
#include "scanner/cli/command.h"
#include "scanner/jobs/signatures/installed.h"
#include "scanner/jobs/signatures/update.h"
#include "scanner/library/handle.h"

static bool load_signatures(const struct options *options, struct pronom **set, struct messages *messages)
{
    *set = NULL;
    if (!options->signatures) {
        return signatures_load_installed(set, messages);
    }
    return strcmp(options->signatures, "none") == 0 ||
           (*set = pronom_load(options->signatures, NULL, messages));
}

bool use_signatures(struct options *options)
{
    struct messages messages = terminal_messages();
    struct pronom *set = NULL;
    if (!load_signatures(options, &set, &messages)) {
        complain_of(&messages);
        return false;
    }
    handle_take_signatures(options->handle, set);
    options->engine.examine.signatures = set;
    return true;
}

static void add_line(struct buffer *text, const char *label, const char *value)
{
    if (value && *value) {
        buffer_printf(text, "%-20s", label);
        style_add(text, false, TONE_PLAIN, span_of_string(value));
        buffer_add_byte(text, '\n');
    }
}

static void describe(const struct pronom *set)
{
    if (!set) {
        puts("No PRONOM signatures are in use. 'assay signatures update' fetches the latest from The "
             "National\n"
             "Archives, and 'assay signatures import FILE...' installs files that you have.");
        return;
    }
    const struct pronom_release *release = pronom_release(set);
    const char *container_path = release->paths[SIGNATURE_FILE_CONTAINER];
    struct buffer text = {0};
    add_line(&text, "PRONOM version", release->version);
    add_line(&text, "Date", release->date);
    add_line(&text, "Formats", GROUPED(release->format_count));
    add_line(&text, "Signature file", release->paths[SIGNATURE_FILE_BINARY]);
    add_line(&text, "Container version", release->container_version);
    add_line(&text, "Container file",
             container_path ? container_path : "none, so ZIP and OLE2 files are not looked into");
    fputs(buffer_string(&text), stdout);
    buffer_free(&text);
}

static int run(const struct options *options)
{
    const char *action = options->operands.count ? options->operands.items[0] : NULL;
    bool imports = action && strcmp(action, "import") == 0;
    bool updates = action && strcmp(action, "update") == 0;
    if (action && !imports && !updates) {
        return complain("signatures takes import, update or nothing, not '%s'", action);
    }
    if (imports != (options->operands.count > 1)) {
        return complain("%s", imports ? "signatures import needs a FILE"
                                      : "signatures update takes no FILE; use --url");
    }
    if (options->url && !updates) {
        return complain("--url goes with 'assay signatures update'");
    }
    struct messages messages = terminal_messages();
    if (imports) {
        struct string_list paths = {options->operands.items + 1, options->operands.count - 1, 0};
        signatures_import(&paths, &messages);
    } else if (updates) {
        signatures_update(options->url, &messages);
    }
    struct pronom *set = NULL;
    if (messages.errors.count ||
        !(action ? signatures_load_installed(&set, &messages) : load_signatures(options, &set, &messages))) {
        return complain_of(&messages);
    }
    describe(set);
    pronom_free(set);
    return EXIT_CLEAN;
}

const struct command signatures_command = {
    .name = "signatures",
    .operands = "[import FILE... | update]",
    .most_operands = SIZE_MAX,
    .summary = "Show, import or update the PRONOM signatures that name files.",
    .description =
        "Alone, it says which signatures are in use. 'import' installs DROID's signature file and its\n"
        "container file, and 'update' fetches the latest pair. If a file is bad, the installed set stays.\n\n"
        "Examples:\n"
        "  assay signatures update\n"
        "  assay signatures import DROID_SignatureFile_V122.xml container-signature-20260119.xml\n"
        "  assay signatures update --url https://mirror.example.org/pronom/\n",
    .options = "signatures url",
    .run = run,
};
