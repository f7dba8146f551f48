/* The files that the operands name, with folders opened out, and where each result goes. */
#pragma once

#include "cli/invocation.h"

typedef enum
{
  /* Of a folder: every file but the cards and signatures made from another file in it. */
  INPUTS_DOCUMENTS,
  /* Of a folder: cards and signatures. Whoever opens a file passes over any other. */
  INPUTS_SIGNED,
} InputsKind;

typedef struct
{
  char *path;
  gboolean from_folder;
  char *output;        /* the file that -o names, or NULL */
  char *output_folder; /* else the folder for it, or NULL for the usual place */
} Input;

/* An array that owns its Input, in order and without repeats. Folders are searched to the bottom,
 * without hidden files and without following links to folders. */
GPtrArray *inputs_collect (const Invocation *invocation, InputsKind kind, GError **error);
/* The same for one input that is not a file. */
GPtrArray *inputs_new_single (const char *label, const char *output);
/* Whether the operands name more than one file, or a folder. */
gboolean inputs_are_batch (const Invocation *invocation);
/* Sets OUTPUT to the path for a result whose usual name is NAME, making its folder; or to NULL. */
gboolean input_output_path (const Input *input, const char *name, char **output, GError **error);
/* A damaged or missing file of such a name must not be passed over as some other file. */
gboolean input_is_named_as_signed (const char *path);
