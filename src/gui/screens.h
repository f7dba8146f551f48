/* The ways into each screen. Every screen is a file of its own. */
#pragma once

#include "gui/batch.h"
#include "gui/check.h"
#include "gui/place.h"
#include "gui/shell.h"

/* The first screen on the desktop. */
void home_show (Shell *shell);
/* Reads the files and folders at PLACES and goes on to the screen that suits them. */
void opening_show (Shell *shell, GPtrArray *places);

/* NEAR is the folder for a document that has no path. */
void sign_show (Shell *shell, GPtrArray *documents, const Place *near);
/* Adding a signature to the files of CHECKS, which are of one kind and have their originals. */
void sign_show_checked (Shell *shell, const GPtrArray *checks);
/* Takes the key file at PLACE for SCREEN. FALSE if that is not the screen for signing. */
gboolean sign_use_key_file (Screen *screen, const Place *place);

/* Opens a key file, with its password if it has one, and hands its keys to the screen below. */
typedef void (*KeyFileFunc) (Screen *below, const GPtrArray *keys, const Place *place);
void key_file_show (Screen *below, const Place *place, KeyFileFunc opened);

/* For a prepared batch. */
void consent_show (Shell *shell, Batch *batch);
/* Asks for the PIN if it is needed, does the work, and shows the result. */
void unlock_show (Shell *shell, Batch *batch);
void result_show (Shell *shell, Batch *batch);
/* What every screen that reports a success says. */
const char *result_title (const Batch *batch);
void result_add_caveats (GtkWidget *box, const DdcOutcome *outcome);

/* Judges FILE, which was found in the folder NEAR. GIVEN, or NULL, is the document it covers. */
void verdict_show (Shell *shell, DdcDocument *file, DdcDocument *given, const Place *near);
/* A verdict for each of SIGNED_FILES, and an offer to sign DOCUMENTS. REFUSALS are sentences on
 * files that were not opened. */
void overview_show (Shell *shell, GPtrArray *signed_files, GPtrArray *documents,
                    GPtrArray *refusals);
void assemble_show (Shell *shell, DdcDocument *document, GPtrArray *signatures, const Place *near);

void settings_show (Shell *shell);
/* Downloads the pinned certificates as the job of SCREEN, and tells how that went. */
void settings_update_trust (Screen *screen);
void doctor_show (Shell *shell);

/* Something to read before going on. The texts are untranslated, and all but TITLE may be NULL. */
typedef struct
{
  Tone tone;
  const char *title;
  const char *advice;
  const char *offer;              /* a button besides Back */
  void (*accept) (Screen *below); /* what it does, once the notice has closed */
} Notice;

/* DETAIL, or NULL, is shown as it is. */
void notice_show (Shell *shell, const Notice *notice, const char *detail);
/* Does nothing for a cancellation. OFFER and ACCEPT are as in a Notice. */
void notice_show_error (Shell *shell, const GError *error, const char *offer,
                        void (*accept) (Screen *below));

/* What is shown in place of SCREEN while its job runs. */
GtkWidget *progress_build (Screen *screen);
