/* Choosing and saving files: through the system's dialogs on a desktop, and through our own picker,
 * which stays on the visitor's drive, in a kiosk. */
#pragma once

#include "gui/place.h"
#include "gui/shell.h"

typedef enum
{
  CHOOSE_DOCUMENTS,
  CHOOSE_ORIGINAL,
  CHOOSE_KEY,
  CHOOSE_FOLDER,
  CHOOSE_MODULE,
  CHOOSE_LOGO,
} ChoosePurpose;

/* Called unless the person backs out. PLACES is never empty. */
typedef void (*ChosenFunc) (Screen *screen, GPtrArray *places);

void files_choose (Screen *screen, ChoosePurpose purpose, ChosenFunc chosen);
/* Saves DOCUMENT, or if that is NULL a copy of the file at PATH. A desktop asks where, starting in
 * the folder NEAR; a kiosk saves in NEAR. */
void files_save (Screen *screen, DdcDocument *document, const char *path, const Place *near);

/* The folder for what is made of DOCUMENT, which came from the folder NEAR; NULL for beside it. */
char *files_output_folder (const Shell *shell, const DdcDocument *document, const Place *near);

/* Untranslated. */
const char *files_title (ChoosePurpose purpose);
/* Whether a file of this name is what PURPOSE usually looks for. */
gboolean files_suit (ChoosePurpose purpose, const char *name);

/* The kiosk's picker. */
void picker_show (Screen *below, ChoosePurpose purpose, ChosenFunc chosen);
