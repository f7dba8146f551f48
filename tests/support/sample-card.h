/* Cards around made-up reports, for tests of how pages look. Their signatures are random bytes. */
#pragma once

#include "card/assemble.h"

/* Change any field before sample_card_write. Strings are not freed. */
typedef struct
{
  GBytes *bytes;
  DdcSignatureReport report;
  DdcCertificateInfo signer;
  DdcCertificateInfo service;
  DdcStampReport stamp;
  DdcRevocationReport revocation;
  DdcProofReport proof;
  DdcProofReport delta;
} SampleSignature;

typedef struct
{
  const char *name;
  GBytes *original; /* a PDF is shown; anything else is not */
  DdcCardOptions options;
  DdcConfig *config;
  DdcTime time;
  SampleSignature *signatures; /* a minute apart */
  guint n_signatures;
  GPtrArray *warnings;
} SampleCard;

/* The original is one page of text. */
SampleCard *sample_card_new (guint n_signatures, gsize signature_size);
void sample_card_free (SampleCard *card);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (SampleCard, sample_card_free)

/* Takes over ORIGINAL. */
void sample_card_set_original (SampleCard *card, GBytes *original);
gboolean sample_card_try (SampleCard *card, const char *path, GError **error);
void sample_card_write (SampleCard *card, const char *path);

/* The text of a page, counted from 1, or of all for 0, as poppler extracts it, with each run of
 * white space as one space. */
char *sample_pdf_text (const char *path, guint page);
/* Runs a script of tests/card with up to three arguments, and fails the test unless it succeeds. */
void sample_run_script (const char *script, const char *first, const char *second,
                        const char *third);
