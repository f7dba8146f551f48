#include "cli/inputs.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>

typedef struct
{
  InputsKind kind;
  GPtrArray *inputs;
  GHashTable *seen;      /* absolute paths */
  const char *output;    /* the file that -o names */
  char *output_absolute; /* the folder that -o names, which is not searched */
} Collector;

static void
input_free (gpointer data)
{
  Input *input = data;

  g_free (input->path);
  g_free (input->output);
  g_free (input->output_folder);
  g_free (input);
}

/* Where a path leads depends on the links in it, so ".." cannot be taken out by spelling alone. */
static char *
place_of (const char *path)
{
  g_autofree char *folder = g_path_get_dirname (path), *name = g_path_get_basename (path);
  g_autofree char *real = realpath (folder, NULL);

  return real != NULL ? g_build_filename (real, name, NULL) : g_strdup (path);
}

static void
add_file (Collector *collector, const char *path, gboolean from_folder, const char *output_folder)
{
  if (!g_hash_table_add (collector->seen, place_of (path)))
    return;

  Input *input = g_new (Input, 1);
  *input =
    (Input){ g_strdup (path), from_folder, g_strdup (collector->output), g_strdup (output_folder) };
  g_ptr_array_add (collector->inputs, input);
}

static gboolean
is_kept_signature (const char *name)
{
  return g_regex_match_simple ("\\.kept-[0-9a-f]{8}\\.", name, G_REGEX_RAW, 0);
}

static gboolean
is_made_from_neighbour (const char *name, GHashTable *neighbours)
{
  static const char *const suffixes[] = { ".card.pdf", ".p7s",       ".p7m",
                                          ".cms",      ".sig",       ".tst",
                                          ".evidence", ".xades.xml", ".signed.pdf" };

  for (gsize i = 0; i < G_N_ELEMENTS (suffixes); i++)
    if (g_str_has_suffix (name, suffixes[i]))
      {
        g_autofree char *source = g_strndup (name, strlen (name) - strlen (suffixes[i]));
        if (g_hash_table_contains (neighbours, source))
          return TRUE;
      }
  return FALSE;
}

static gboolean
is_searched (const Collector *collector, const char *folder_name, GHashTable *neighbours)
{
  return !is_made_from_neighbour (folder_name, neighbours)
         || (collector->kind == INPUTS_SIGNED && !g_str_has_suffix (folder_name, ".evidence"));
}

gboolean
input_is_named_as_signed (const char *path)
{
  static const char *const suffixes[] = { ".card.pdf", ".signed.pdf", ".xades.xml", ".p7s",
                                          ".p7m",      ".cms",        ".tst",       ".tsr" };
  g_autofree char *lower = g_ascii_strdown (path, -1);

  for (gsize i = 0; i < G_N_ELEMENTS (suffixes); i++)
    if (g_str_has_suffix (lower, suffixes[i]))
      return TRUE;
  return FALSE;
}

static GHashTable *
read_names (const char *folder, GError **error)
{
  g_autoptr (GDir) dir = g_dir_open (folder, 0, NULL);

  if (dir == NULL)
    {
      g_set_error (error, DDC_ERROR, DDC_ERROR_FILE, _ ("The folder %s cannot be read: %s."),
                   folder, g_strerror (errno));
      return NULL;
    }
  GHashTable *names = g_hash_table_new_full (g_str_hash, g_str_equal, g_free, NULL);
  for (const char *name; (name = g_dir_read_name (dir)) != NULL;)
    if (name[0] != '.' && !is_kept_signature (name))
      g_hash_table_add (names, g_strdup (name));
  return names;
}

static gboolean
add_folder (Collector *collector, const char *folder, const char *output_folder, GError **error)
{
  g_autoptr (GHashTable) names = read_names (folder, error);

  if (names == NULL)
    return FALSE;

  g_autoptr (GList) sorted = g_list_sort (g_hash_table_get_keys (names), (GCompareFunc)g_strcmp0);
  for (const GList *link = sorted; link != NULL; link = link->next)
    {
      const char *name = link->data;
      g_autofree char *path = g_build_filename (folder, name, NULL);

      if (g_file_test (path, G_FILE_TEST_IS_REGULAR))
        {
          if (collector->kind == INPUTS_SIGNED || !is_made_from_neighbour (name, names))
            add_file (collector, path, TRUE, output_folder);
        }
      else if (g_file_test (path, G_FILE_TEST_IS_DIR) && !g_file_test (path, G_FILE_TEST_IS_SYMLINK)
               && is_searched (collector, name, names))
        {
          g_autofree char *absolute = g_canonicalize_filename (path, NULL);
          g_autofree char *below =
            output_folder ? g_build_filename (output_folder, name, NULL) : NULL;
          if (g_strcmp0 (absolute, collector->output_absolute) != 0
              && !add_folder (collector, path, below, error))
            return FALSE;
        }
      /* A broken link, or a file in a folder that can only be listed. Opening it will say so. */
      else if (collector->kind == INPUTS_SIGNED && input_is_named_as_signed (name)
               && !g_file_test (path, G_FILE_TEST_EXISTS))
        add_file (collector, path, TRUE, output_folder);
    }
  return TRUE;
}

GPtrArray *
inputs_new_single (const char *label, const char *output)
{
  GPtrArray *inputs = g_ptr_array_new_with_free_func (input_free);
  Input *input = g_new (Input, 1);

  *input = (Input){ .path = g_strdup (label), .output = g_strdup (output) };
  g_ptr_array_add (inputs, input);
  return inputs;
}

gboolean
inputs_are_batch (const Invocation *invocation)
{
  GStrv operands = invocation->operands;

  return operands[0] != NULL
         && (operands[1] != NULL || g_file_test (operands[0], G_FILE_TEST_IS_DIR));
}

/* With --force, one result would take the place of the other. */
static gboolean
check_namesakes (const GPtrArray *inputs, GError **error)
{
  g_autoptr (GHashTable) sources = g_hash_table_new_full (g_str_hash, g_str_equal, g_free, NULL);

  for (guint i = 0; i < inputs->len; i++)
    {
      const Input *input = inputs->pdata[i];
      g_autofree char *name = g_path_get_basename (input->path);
      g_autofree char *place = g_build_filename (input->output_folder, name, NULL);
      const char *other = g_hash_table_lookup (sources, place);

      if (other != NULL)
        return usage_error (
          error,
          _ ("The results of %s and %s would have the same name. Leave out -o, or "
             "name the folder that holds both."),
          other, input->path);
      g_hash_table_insert (sources, g_steal_pointer (&place), input->path);
    }
  return TRUE;
}

static gboolean
add_operands (Collector *collector, GStrv operands, const char *output_folder, GError **error)
{
  for (GStrv operand = operands; *operand != NULL; operand++)
    if (!g_file_test (*operand, G_FILE_TEST_IS_DIR))
      add_file (collector, *operand, FALSE, output_folder);
    else if (!add_folder (collector, *operand, output_folder, error))
      return FALSE;

  if (collector->inputs->len == 0)
    g_set_error (error, DDC_ERROR, DDC_ERROR_INPUT, _ ("There are no files in %s."), operands[0]);
  return collector->inputs->len > 0;
}

GPtrArray *
inputs_collect (const Invocation *invocation, InputsKind kind, GError **error)
{
  const char *output = invocation_value (invocation, "output");
  gboolean to_folder =
    output != NULL && (g_str_has_suffix (output, "/") || g_file_test (output, G_FILE_TEST_IS_DIR));

  if (output != NULL && !to_folder && inputs_are_batch (invocation))
    {
      usage_error (
        error, _ ("With several files, -o names a folder. To have it made, write: -o %s/"), output);
      return NULL;
    }

  g_autoptr (GPtrArray) inputs = g_ptr_array_new_with_free_func (input_free);
  g_autoptr (GHashTable) seen = g_hash_table_new_full (g_str_hash, g_str_equal, g_free, NULL);
  g_autofree char *absolute = to_folder ? g_canonicalize_filename (output, NULL) : NULL;
  Collector collector = { kind, inputs, seen, to_folder ? NULL : output, absolute };

  if (!add_operands (&collector, invocation->operands, to_folder ? output : NULL, error)
      || (to_folder && !check_namesakes (inputs, error)))
    return NULL;
  return g_steal_pointer (&inputs);
}

gboolean
input_output_path (const Input *input, const char *name, char **output, GError **error)
{
  if (input->output_folder == NULL)
    {
      *output = g_strdup (input->output);
      return TRUE;
    }
  if (g_mkdir_with_parents (input->output_folder, 0777) != 0)
    {
      g_set_error (error, DDC_ERROR, DDC_ERROR_FILE, _ ("The folder %s cannot be made: %s."),
                   input->output_folder, g_strerror (errno));
      return FALSE;
    }
  *output = g_build_filename (input->output_folder, name, NULL);
  return TRUE;
}
