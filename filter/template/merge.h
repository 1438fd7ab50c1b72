/* A template and its rows as a source of pages. */
#ifndef TEMPLATE_MERGE_H
#define TEMPLATE_MERGE_H

#include "job/source.h"

/* Whether the job's options make it a template's. */
static inline bool merge_is_wanted(const struct merge_settings *merge)
{
    return *merge->template_name || merge->template_path || merge->is_own_template;
}

/* The request's file is the data, which may be empty, or else the job is its own template. Returns NULL on failure. */
struct source *merge_source_open(const struct source_request *request, struct fault *fault);

#endif
