/* The library and its host leave each other alone. */
#include "parsers/shared/libxml2/scope.h"
#include "scanner/library/assay.h"
#include "tests/support/scratch.h"

#include <arpa/inet.h>
#include <criterion/criterion.h>
#include <dirent.h>
#include <errno.h>
#include <libxml/catalog.h>
#include <libxml/parserInternals.h>
#include <pthread.h>
#include <signal.h>
#include <stdatomic.h>
#include <unistd.h>

#define XS "xmlns:xs='http://www.w3.org/2001/XMLSchema'"
#define HINT "xmlns:xsi='http://www.w3.org/2001/XMLSchema-instance' xsi:noNamespaceSchemaLocation"

static enum assay_status status_of(struct assay *assay, const char *path)
{
    struct assay_result *result = NULL;
    cr_assert_eq(assay_check_path(assay, path, &result), 0);
    enum assay_status status = assay_result_status(result);
    assay_result_free(result);
    return status;
}

/* Its schema is loaded through libxml2's entity loader. */
static const char *valid_document(void)
{
    scratch_write("a.xsd", SPAN("<xs:schema " XS "><xs:element name='a' type='xs:int'/></xs:schema>"));
    return scratch_write("a.xml", SPAN("<a " HINT "='a.xsd'>1</a>"));
}

static atomic_int host_loads;
static atomic_int host_errors;
static xmlExternalEntityLoader found_in_place;

static xmlParserInputPtr load_for_host(const char *address, const char *public_id, xmlParserCtxtPtr parser)
{
    host_loads++;
    return found_in_place(address, public_id, parser);
}

static void count_error(void *unused, xml_reported_error *error)
{
    (void)unused, (void)error;
    host_errors++;
}

static int is_host_address(const char *address)
{
    return strcmp(address, "host:a") == 0;
}

static void *open_host_address(const char *address)
{
    (void)address;
    return xmlFileOpen(scratch_path("a.xml"));
}

static bool host_can_read(const char *address)
{
    xmlDocPtr document = xmlReadFile(address, NULL, 0);
    xmlFreeDoc(document);
    return document != NULL;
}

Test(library_host, libxml2_stays_as_the_host_set_it_up)
{
    xmlInitParser();
    found_in_place = xmlGetExternalEntityLoader();
    xmlSetExternalEntityLoader(load_for_host);
    xmlRegisterInputCallbacks(is_host_address, open_host_address, xmlFileRead, xmlFileClose);
    xmlSetStructuredErrorFunc(NULL, count_error);
    xmlKeepBlanksDefault(0);
    xmlDoValidityCheckingDefaultValue = 1;
    cr_assert_null(xmlReadMemory("<a", 2, NULL, NULL, 0));
    int last_error = xmlGetLastError()->code;
    host_errors = 0;

    struct assay *assay = assay_create();
    cr_expect_eq(status_of(assay, valid_document()), ASSAY_VALID);
    cr_expect_eq(status_of(assay, scratch_write("b.xml", SPAN("<?xml version='1.0'?><a></b>"))),
                 ASSAY_MALFORMED);
    assay_destroy(assay);

    cr_expect_eq(host_loads + host_errors, 0);
    cr_expect_eq(xmlGetExternalEntityLoader(), load_for_host);
    cr_expect_eq(xmlGetLastError()->code, last_error);
    cr_expect(xmlKeepBlanksDefaultValue == 0 && xmlDoValidityCheckingDefaultValue == 1);
    cr_expect(host_can_read("host:a") && host_loads == 1);
    cr_expect(!host_can_read("host:b") && host_errors > 0);
}

Test(library_host, what_the_host_adds_to_the_catalog_changes_no_verdict)
{
    const char *grammar = scratch_write("elsewhere/a.dtd", SPAN("<!ELEMENT a EMPTY>"));
    xmlInitializeCatalog();
    cr_assert_eq(xmlCatalogAdd(BAD_CAST "public", BAD_CAST "-//A//EN", BAD_CAST grammar), 0);
    struct assay *assay = assay_create();
    const char *path = scratch_write("a.xml", SPAN("<!DOCTYPE a PUBLIC '-//A//EN' 'absent.dtd'><a/>"));
    cr_expect_eq(status_of(assay, path), ASSAY_WELL_FORMED);
    assay_destroy(assay);
}

struct checking {
    const char *path;
    atomic_bool is_over;
    atomic_int checks;
};

static void *check_until_over(void *argument)
{
    struct checking *checking = argument;
    for (; !checking->is_over; checking->checks++) {
        struct assay *assay = assay_create();
        cr_expect_eq(status_of(assay, checking->path), ASSAY_VALID);
        assay_destroy(assay);
    }
    return NULL;
}

Test(library_host, the_hosts_loader_serves_its_threads_during_a_check)
{
    xmlInitParser();
    found_in_place = xmlGetExternalEntityLoader();
    xmlSetExternalEntityLoader(load_for_host);
    struct checking checking = {.path = valid_document()};
    pthread_t thread;
    pthread_create(&thread, NULL, check_until_over, &checking);
    int reads = 0;
    for (int overlaps = 0; overlaps < 20; reads++) {
        overlaps += xmlGetExternalEntityLoader() != load_for_host;
        cr_assert(host_can_read(checking.path));
    }
    checking.is_over = true;
    pthread_join(thread, NULL);
    cr_expect_eq(host_loads, reads);
    cr_expect_eq(xmlGetExternalEntityLoader(), load_for_host);
}

Test(library_host, a_catalog_that_names_a_server_fetches_nothing, .timeout = 60)
{
    int listener = socket(AF_INET, SOCK_STREAM | SOCK_NONBLOCK, 0);
    struct sockaddr_in address = {.sin_family = AF_INET, .sin_addr.s_addr = htonl(INADDR_LOOPBACK)};
    socklen_t size = sizeof address;
    cr_assert(bind(listener, (struct sockaddr *)&address, size) == 0 && listen(listener, 4) == 0 &&
              getsockname(listener, (struct sockaddr *)&address, &size) == 0);
    struct bytes *catalog = bytes_new();
    buffer_printf(
        &catalog->buffer,
        "<catalog xmlns='urn:oasis:names:tc:entity:xmlns:xml:catalog'>"
        "<nextCatalog catalog='http://127.0.0.1:%u/next.xml'/><nextCatalog catalog='last.xml'/></catalog>",
        ntohs(address.sin_port));
    scratch_write("grammars/catalog.xml", bytes_span(catalog));
    scratch_write("grammars/last.xml", SPAN("<catalog xmlns='urn:oasis:names:tc:entity:xmlns:xml:catalog'>"
                                            "<public publicId='-//A//EN' uri='found.dtd'/></catalog>"));
    scratch_write("grammars/found.dtd", SPAN("<!ELEMENT a EMPTY>"));
    unsetenv("http_proxy"); /* so that a fetch could go nowhere but to the listener */
    unsetenv("HTTP_PROXY");

    struct assay *assay = assay_create();
    cr_assert_eq(assay_set(assay, "schemas", scratch_path("grammars"), NULL, 0), 0);
    const char *path = scratch_write("a.xml", SPAN("<!DOCTYPE a PUBLIC '-//A//EN' 'absent.dtd'><a/>"));
    cr_expect_eq(status_of(assay, path), ASSAY_VALID);
    assay_destroy(assay);
    cr_expect(accept(listener, NULL, NULL) < 0 && errno == EAGAIN);
}

static void *check_though_cancelled(void *status)
{
    struct assay *assay = assay_create();
    const char *path = valid_document();
    struct assay_result *result = NULL;
    pthread_cancel(pthread_self());
    assay_check_path(assay, path, &result);
    pthread_setcancelstate(PTHREAD_CANCEL_DISABLE, (int *)status + 1);
    *(int *)status = (int)assay_result_status(result);
    assay_result_free(result);
    assay_destroy(assay);
    return NULL;
}

Test(library_host, pthread_cancel_is_held_off_for_the_call_alone)
{
    int status_and_state[] = {-1, -1};
    pthread_t thread;
    pthread_create(&thread, NULL, check_though_cancelled, status_and_state);
    pthread_join(thread, NULL);
    cr_expect(status_and_state[0] == ASSAY_VALID && status_and_state[1] == PTHREAD_CANCEL_ENABLE);
}

static size_t count_entries(const char *path)
{
    size_t count = 0;
    DIR *folder = opendir(path);
    cr_assert_not_null(folder);
    while (readdir(folder)) {
        count++;
    }
    closedir(folder);
    return count;
}

static struct assay *interrupted;

static void cancel_on_signal(int number)
{
    (void)number;
    assay_cancel(interrupted); /* NOLINT(bugprone-signal-handler,cert-sig30-c): it is made for this */
}

/* With the signal blocked here, only a worker could take it. */
static int raise_while_blocked(void *calls, const struct assay_result *result)
{
    (void)result;
    ++*(int *)calls;
    sigset_t signals;
    sigemptyset(&signals);
    sigaddset(&signals, SIGUSR1);
    sigset_t before;
    pthread_sigmask(SIG_BLOCK, &signals, &before);
    cr_expect_not(sigismember(&before, SIGUSR1));
    kill(getpid(), SIGUSR1);
    usleep(50000);
    sigpending(&signals);
    cr_expect(sigismember(&signals, SIGUSR1));
    pthread_sigmask(SIG_SETMASK, &before, NULL);
    return 0;
}

Test(library_host, workers_take_no_signals_and_a_handler_can_cancel)
{
    for (int index = 0; index < 700;
         index++) { /* more than are queued, so that the workers are still there */
        char name[32];
        snprintf(name, sizeof name, "tree/%d", index);
        scratch_write(name, SPAN("a"));
    }
    size_t descriptors = count_entries("/proc/self/fd");
    signal(SIGUSR1, cancel_on_signal);
    interrupted = assay_create();
    int calls = 0;
    cr_expect_eq(assay_scan(interrupted, scratch_path("tree"), raise_while_blocked, &calls), ECANCELED);
    cr_expect_eq(calls, 1);
    cr_expect_eq(count_entries("/proc/self/fd"), descriptors);
    assay_destroy(interrupted);
}
