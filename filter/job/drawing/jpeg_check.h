/* MuPDF passes over a corrupt JPEG without a sign that we could catch, so libjpeg is asked directly. */
#ifndef JOB_DRAWING_JPEG_CHECK_H
#define JOB_DRAWING_JPEG_CHECK_H

#include "base/fault.h"

/* Fails, with libjpeg's words, if pixels are missing or garbled. It gives up and succeeds once *abort is set. */
bool jpeg_check(const unsigned char *bytes, size_t size, const volatile int *abort, struct fault *damage);

#endif
