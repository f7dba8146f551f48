/* One call of the public interface under way: what every flow and format is handed. */
#pragma once

#include "card/context.h"
#include "ddcard-key.h"
#include "ddcard-outcome.h"

#define DDC_TEXT_OPTION_COUNT (DDC_OPTION_CONTENT_REFERENCE + 1)

struct DdcOptions
{
  guint64 flags; /* a bit for each DdcFlagOption */
  char *texts[DDC_TEXT_OPTION_COUNT];
  DdcKind kind;
  DdcLevel level;
  DdcDocument *original;   /* or NULL */
  GPtrArray *companions;   /* of DdcDocument */
  GArray *stamped_objects; /* of guint */
  DdcKey *seal;            /* or NULL */
  DdcEvidence *evidence;
  GPtrArray *stamp_services; /* of addresses; NULL-terminated */
  DdcProgressFunc progress;
  gpointer progress_data;
};

gboolean ddc_options_flag (const DdcOptions *options, DdcFlagOption option);
gboolean ddc_options_stamps_object (const DdcOptions *options, guint index);

typedef struct
{
  DdcContext *context;
  DdcOptions *options; /* never NULL */
  GCancellable *cancellable;
  GPtrArray *warnings; /* of sentences, for the outcome */
} DdcWork;

/* Holds references to CONTEXT and OPTIONS, which may be NULL, and borrows CANCELLABLE. */
DdcWork ddc_work_begin (DdcContext *context, DdcOptions *options, GCancellable *cancellable);
void ddc_work_clear (DdcWork *work);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC (DdcWork, ddc_work_clear)

/* Announces STEP, or fails if the work has been cancelled. */
gboolean ddc_work_step (const DdcWork *work, DdcStep step, GError **error);
/* Adds a warning, unless the same one is there. */
void ddc_work_warn (const DdcWork *work, const char *format, ...) G_GNUC_PRINTF (2, 3);
DdcWriteFlags ddc_work_write_flags (const DdcWork *work);

/* An outcome with the warnings so far. It takes REPORT. PATH and REPORT may be NULL. */
DdcOutcome *ddc_work_outcome (const DdcWork *work, const char *path, DdcReport *report);
