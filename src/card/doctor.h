/* An examination under way, shared by the doctor's checks. */
#pragma once

#include "card/context.h"
#include "ddcard-doctor.h"

typedef struct
{
  DdcContext *context;
  GCancellable *cancellable;
  GPtrArray *findings;
  GPtrArray *private_words; /* blanked out of every finding at the end */
  DdcCertificate *signer;   /* a signing certificate found on a token, or NULL */
  DdcEvidence *pool;        /* certificates found beside it */
} DdcExamination;

/* ADVICE may be NULL. */
DdcFinding *ddc_examination_note (DdcExamination *exam, const char *topic, DdcHealth health,
                                  const char *advice, const char *format, ...) G_GNUC_PRINTF (5, 6);
void ddc_examination_hide (DdcExamination *exam, const char *word);
void ddc_finding_add_detail (DdcFinding *finding, const char *format, ...) G_GNUC_PRINTF (2, 3);

void ddc_examine_tokens (DdcExamination *exam);
void ddc_examine_services (DdcExamination *exam);
