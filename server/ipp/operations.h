/* The IPP operations that the server answers itself. */
#ifndef IPP_OPERATIONS_H
#define IPP_OPERATIONS_H

#include "ipp/message.h"

/* submit.c has those that bring a job. */
void ipp_validate_job(struct message *message);
void ipp_print_job(struct message *message);
void ipp_create_job(struct message *message);
void ipp_send_document(struct message *message);
void ipp_close_job(struct message *message);

/* jobs.c has those that follow and change one. */
void ipp_get_job_attributes(struct message *message);
void ipp_get_jobs(struct message *message);
void ipp_change_job(struct message *message);
void ipp_cancel_jobs(struct message *message);

/* Finds the job that the request names. With `own`, only its sender or an administrator may. */
bool ipp_find_job(struct message *message, bool own, struct record *job);

/* Adds the few attributes that answer the submission of a job. */
void ipp_add_receipt(struct message *message, const struct record *job);

/* printer.c has the printer's attributes. `operations` are all that the server answers. */
void ipp_add_printer(struct message *message, struct station *station, const int *operations, size_t count);

#endif
