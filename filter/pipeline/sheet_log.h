/* Telling the user what was done with each part of a page. */
#ifndef PIPELINE_SHEET_LOG_H
#define PIPELINE_SHEET_LOG_H

#include "label/compose.h"
#include "sheet/sheet.h"

void sheet_log(const struct compose_observer *observer, const struct settings *settings, const struct sheet_plan *plan);

#endif
