/* What a kiosk holds of one visitor, besides the screens. */
#pragma once

#include "gui/place.h"

typedef struct
{
  char *folder;  /* private; results are made here and copied to the drive */
  Place *source; /* the folder of the last document chosen, or NULL */
  gboolean came_to_check;
} Visit;

Visit *visit_new (GError **error);
/* Removes the folder and all in it. Nothing may be working there any more. */
void visit_free (Visit *visit);

/* Where drives are mounted below the folder ROOT, relative to it. */
GStrv drives_list (const char *root);
