/* The table of signed files. A format is one row, in a file format-NAME.c; the flows know nothing
 * else about it. Recognising and verifying are required; the other calls may be NULL. */
#pragma once

#include "card/judge.h"
#include "crypto/signer.h"
#include "ddcard-sign.h"

struct DdcFileFormat
{
  DdcKind kind;

  /* Whether FILE is of this format, by its content. It may leave what it has read in FILE, and
   * sets file->detached and, for a file too damaged to judge, file->fault. */
  gboolean (*recognise) (DdcDocument *file);
  /* Sets ORIGINAL to what FILE holds or, if detached, to what lies beside it or to NULL.
   * Without this call, a file is its own original. */
  gboolean (*find_original) (DdcDocument *file, DdcDocument **original, GError **error);
  /* For a format that may hold several: a new array of all the DdcDocument inside FILE. */
  GPtrArray *(*list_held) (DdcDocument *file);
  /* A document that the user names is ORIGINAL even if FILE holds its own, and verifying tells
   * whether it is signed. Otherwise the two must have the same bytes. */
  gboolean judges_given;
  /* For a format that signs inside the document: whether FILE is GIVEN with signatures added. */
  gboolean (*continues) (DdcDocument *file, DdcDocument *given);
  /* ORIGINAL is from ddc_file_find_original, and NULL if it is not at hand. */
  DdcReport *(*verify) (const DdcWork *work, DdcDocument *file, DdcDocument *original,
                        GError **error);
  /* Writes FILE at the options' level to OUTPUT, without committing, and reports on the result. */
  DdcReport *(*extend) (const DdcWork *work, DdcDocument *file, DdcDocument *original,
                        DdcOutput *output, GError **error);

  /* Signing; see card/signing.h. */
  DdcLevel (*default_level) (const DdcOptions *options);
  /* The usual name of the result for FILE, which is its own if it gains a signer. */
  char *(*output_name) (DdcDocument *file, const DdcOptions *options);
  const char *kept_suffix;
  /* Refuses what can be refused before the PIN, and says what is signed. */
  gboolean (*prepare) (DdcSigning *signing, GError **error);
  /* Gives the bare signature as a file, which is kept until the output is in place. */
  GBytes *(*sign) (DdcSigning *signing, DdcSigner *signer, GError **error);
  /* Whether a kept file is an intact result of that call. */
  gboolean (*is_own) (DdcSigning *signing, GBytes *bare);
  /* Completes and verifies BARE, writes OUTPUT without committing, and reports on the result.
   * It may be called again after a failure. */
  DdcReport *(*finish) (DdcSigning *signing, GBytes *bare, DdcOutput *output, GError **error);
};

extern const DdcFileFormat ddc_format_card, ddc_format_cades, ddc_format_timestamp,
  ddc_format_pades, ddc_format_xades;

/* Use ddc_document_format, which remembers the result. */
const DdcFileFormat *ddc_file_format_recognise (DdcDocument *file);
/* The row that makes signatures of KIND. */
const DdcFileFormat *ddc_file_format_for_signing (DdcKind kind, GError **error);
/* The level that OPTIONS sign at. */
DdcLevel ddc_options_level (const DdcOptions *options);
/* Whether FILE is of FORMAT and readable. */
gboolean ddc_file_is (DdcDocument *file, const DdcFileFormat *format);

/* What FILE holds; if detached, the options' original, or what lies beside it, or NULL. */
gboolean ddc_file_find_original (const DdcWork *work, DdcDocument *file, DdcDocument **original,
                                 GError **error);
/* The same where the work cannot go on without it. */
DdcDocument *ddc_file_require_original (const DdcWork *work, DdcDocument *file, GError **error);
/* ddc_verify_file, with GIVEN in place of the options' original. */
DdcReport *ddc_file_verify (const DdcWork *work, DdcDocument *file, DdcDocument *given,
                            GError **error);
