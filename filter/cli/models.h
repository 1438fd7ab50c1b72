/* The printer models: one compiled PPD each. */
#ifndef CLI_MODELS_H
#define CLI_MODELS_H

#include "base/buffer.h"
#include "base/report.h"

#include <limits.h>

#define DEFAULT_MODEL "generic-zpl-203"

/* Finds the PPD of a model, given by its id or as `lpinfo -m` has it. */
bool model_find(const char *model, char path[PATH_MAX], struct fault *fault);

/* Gives the id of the model that fits a printer's device id or name best. Without one, it is empty. */
bool model_suggest(const char *description, char id[NAME_MAX + 1]);

/* Reads the PPD that model_find() has found. */
bool model_read(const char *path, struct buffer *ppd, struct fault *fault);

#endif
