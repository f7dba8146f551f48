/* Translation marks, and the sentences that several screens make of certificates, times and errors.
 * Every result is printable and in the interface language. */
#pragma once

#include "ddcard.h"

#define _(message) ddc_translate (ddc_language_get (), message)
#define N_(message) (message)
#define ddc_plural(one, many, count) ddc_translate_plural (ddc_language_get (), one, many, count)

typedef struct
{
  DdcLanguage language;
  const char *code;
  const char *name; /* in that language */
} TextLanguage;

#define TEXT_LANGUAGE_COUNT 3
extern const TextLanguage text_languages[TEXT_LANGUAGE_COUNT];

/* NULL if CODE, which may be NULL, names none of them. */
const TextLanguage *text_language_by_code (const char *code);
const TextLanguage *text_language_current (void);

/* These two give "" for DDC_TIME_NONE. */
char *text_date (DdcTime time);
char *text_time (DdcTime time);
char *text_size (guint64 bytes);
/* "contract.pdf, 12 kB". */
char *text_document (const DdcDocument *document);
char *text_file_name (const char *path);
/* The folder of PATH, with "~" for the home folder. */
char *text_folder (const char *path);
/* The holder's name. CERTIFICATE may be NULL. */
char *text_holder (const DdcCertificateInfo *certificate);
char *text_roles (const DdcCertificateInfo *certificate);

/* What kind of trouble ERROR is, and what to do next. Both are untranslated; advice may be NULL. */
const char *text_error_title (const GError *error);
const char *text_error_advice (const GError *error);
