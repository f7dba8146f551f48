/* One or more files on their way to being signed, or a card on its way to being assembled. While a
 * job works on a batch, nothing else may look at it. */
#pragma once

#include "gui/job.h"

typedef struct
{
  DdcDocument *file;    /* as it was opened */
  DdcDocument *covered; /* what the signer was shown, and the signature has to cover */
  char *output;
  gboolean in_place;  /* OUTPUT is FILE, which gains a signer */
  gboolean refused;   /* before the consent, so it is never signed */
  GPtrArray *signers; /* the names of those who have signed already */
  GPtrArray *others;  /* the names of further documents that the signature will cover */
  GPtrArray *notes;   /* sentences for the consent */
  DdcSigning *signing;
  DdcSigningState state;
  DdcOutcome *outcome; /* once it is done */
  GError *error;       /* of the last attempt; NULL if its turn has not come */
  char *kept;          /* the file that holds its bare signature, or NULL */
} BatchItem;

typedef struct
{
  GPtrArray *items;
  DdcKey *key;           /* NULL when assembling */
  GPtrArray *signatures; /* of DdcDocument, when assembling */
  DdcOptions *options;
  DdcKind kind;
  char *folder; /* for every output; NULL for beside each file */
  DdcAnchorKind anchor;
  DdcKeyPin pin;
  Job *runner; /* hears of each step; NULL outside batch_run */
} Batch;

/* Both take over OPTIONS. COVERED has an element for each of DOCUMENTS. */
Batch *batch_new (const GPtrArray *documents, const GPtrArray *covered, DdcKey *key, DdcKind kind,
                  DdcOptions *options, const char *folder);
Batch *batch_new_assembly (DdcDocument *document, GPtrArray *signatures, DdcOptions *options,
                           const char *folder);
Batch *batch_ref (Batch *batch);
void batch_unref (Batch *batch);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (Batch, batch_unref)

/* These three are for the work of JOB, and set its error. */

/* Finds all that can be refused before the PIN. Fails if no file is left to sign. */
void batch_prepare (Batch *batch, Job *job);
/* Asks the token afresh what it says of its PIN. */
void batch_read_pin_state (Batch *batch, Job *job);
/* Logs in if a file needs the key, does what is left, and logs out. It fails only at the login;
 * every other failure is its item's. */
void batch_run (Batch *batch, const DdcSecret *pin, Job *job);

void batch_set_folder (Batch *batch, const char *folder);
guint batch_count_done (const Batch *batch);
/* Those that are neither done nor refused. */
guint batch_count_pending (const Batch *batch);
gboolean batch_needs_login (const Batch *batch);
/* The error of the first pending item that has one, or NULL. */
const GError *batch_error (const Batch *batch);
