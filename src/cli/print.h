/* Text for people, and exit statuses. Every line goes through ddc_text_printable, so nothing in a
 * file or a certificate can steer the terminal or pass for a line of ours. */
#pragma once

#include "cli/invocation.h"

/* One line on standard output, DEPTH steps in. */
void print_line (int depth, const char *format, ...) G_GNUC_PRINTF (2, 3);
/* The same on standard error: questions, and whatever is not the result. */
void print_aside (int depth, const char *format, ...) G_GNUC_PRINTF (2, 3);
void print_warning (const char *sentence);
void print_warnings (const GPtrArray *sentences);

/* Reports ERROR, about FILE unless that is NULL, and gives the exit status for it. KEPT, unless
 * NULL, is where a signature was left. */
int print_error (const Invocation *invocation, const char *file, const char *kept,
                 const GError *error);
/* Reports the files written from FILE, which may be NULL, and gives the exit status. */
int print_outcome (const Invocation *invocation, const char *file, const DdcOutcome *outcome);

char *format_size (guint64 bytes);
/* Name, IIN, organization and BIN, as far as the certificate has them. */
char *format_holder (const DdcCertificateInfo *certificate);
/* The roles in a certificate's extended key usage; "" if it has none. */
char *format_roles (const DdcCertificateInfo *certificate);
