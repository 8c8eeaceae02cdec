#include "report/export.h"

void mets_export(const struct export_request *request)
{
    database_fail(request->database, "this format is not built yet");
}
