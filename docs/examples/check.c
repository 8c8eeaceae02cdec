/* Checks files and trees with libassay, and prints the verdicts.
 *
 *     cc check.c $(pkg-config --cflags --libs assay) -o check
 *     ./check master.tif delivery/
 */
#include <assay.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>

static const char *or_dash(const char *text)
{
    return text ? text : "-";
}

static int print_result(void *user, const struct assay_result *result)
{
    printf("%s %s %s %s\n", assay_result_field(result, "status"), or_dash(assay_result_field(result, "mime")),
           or_dash(assay_result_digest(result, "md5")), or_dash(assay_result_field(result, "path")));
    const struct assay_finding *finding = NULL;
    for (size_t index = 0; (finding = assay_result_finding(result, index)); index++) {
        printf("  %s %s: %s\n", finding->level, finding->id, finding->message);
    }
    const struct assay_property *property = NULL;
    for (size_t index = 0; (property = assay_result_property(result, index)); index++) {
        printf("  %s = %s\n", property->name, property->json);
    }
    enum assay_status status = assay_result_status(result);
    if (status == ASSAY_INVALID || status == ASSAY_MALFORMED || status == ASSAY_ERROR) {
        *(int *)user = 1;
    }
    return ferror(stdout); /* anything but 0 ends a scan */
}

static int check(struct assay *assay, const char *path, int *has_problem)
{
    struct stat status;
    if (stat(path, &status) == 0 && S_ISDIR(status.st_mode)) {
        return assay_scan(assay, path, print_result, has_problem);
    }
    struct assay_result *result = NULL;
    int error = assay_check_path(assay, path, &result);
    if (!error) {
        print_result(has_problem, result);
        assay_result_free(result);
    }
    return error;
}

int main(int count, char **arguments)
{
    char message[256] = "out of memory";
    struct assay *assay = assay_create();
    if (!assay || assay_set(assay, "digest", "md5", message, sizeof message) != 0) {
        fprintf(stderr, "%s\n", message);
        assay_destroy(assay);
        return 2;
    }
    int has_problem = 0;
    int error = 0;
    for (int index = 1; index < count && !error; index++) {
        error = check(assay, arguments[index], &has_problem);
        if (error) {
            fprintf(stderr, "%s: %s\n", arguments[index], strerror(error));
        }
    }
    assay_destroy(assay);
    return error ? 2 : has_problem;
}
