/* The printer models: one compiled PPD each. */
#ifndef CLI_MODELS_H
#define CLI_MODELS_H

#include "base/report.h"

#include <limits.h>

#define DEFAULT_MODEL "generic-zpl-203"

/* Finds the PPD of a model, given by its id or as `lpinfo -m` has it. */
bool model_find(const char *model, char path[PATH_MAX], struct fault *fault);

#endif
