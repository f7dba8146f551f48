/* The output of --json: one object per line, with keys that are never translated. */
#pragma once

#include "ddcard.h"

#include <jansson.h>

/* Prints VALUE and drops the reference to it. */
void json_print (json_t *value);

/* Bytes that are not UTF-8, as in an old file name, are replaced. NULL gives NULL. */
json_t *json_text (const char *text);
json_t *json_texts (const GPtrArray *texts);
json_t *json_strv (GStrv texts);
json_t *json_certificate (const DdcCertificateInfo *certificate);
