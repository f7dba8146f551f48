#include "card/neighbours.h"

#include "card/places.h"

struct DdcNeighbours
{
  DdcDocument *file;
  GPtrArray *given;
  GHashTable *by_name; /* in NFC */
};

static char *
key_for (const char *name)
{
  g_autofree char *key = g_utf8_normalize (name, -1, G_NORMALIZE_NFC);
  return g_strdelimit (g_strdup (key != NULL ? key : ""), "\\", '/');
}

DdcNeighbours *
ddc_neighbours_new (DdcDocument *file, const DdcOptions *options)
{
  DdcNeighbours *neighbours = g_new0 (DdcNeighbours, 1);
  neighbours->file = ddc_document_ref (file);
  neighbours->given = g_ptr_array_new_with_free_func ((GDestroyNotify)ddc_document_unref);
  neighbours->by_name =
    g_hash_table_new_full (g_str_hash, g_str_equal, g_free, (GDestroyNotify)ddc_document_unref);
  for (guint i = 0; options != NULL && i < options->companions->len; i++)
    ddc_neighbours_add (neighbours, options->companions->pdata[i]);
  return neighbours;
}

void
ddc_neighbours_free (DdcNeighbours *neighbours)
{
  if (neighbours == NULL)
    return;
  ddc_document_unref (neighbours->file);
  g_ptr_array_unref (neighbours->given);
  g_hash_table_unref (neighbours->by_name);
  g_free (neighbours);
}

char *
ddc_neighbours_name (const DdcNeighbours *neighbours, const DdcDocument *document)
{
  if (document->path == NULL)
    return g_strdup (document->name);

  g_autoptr (GFile) place = g_file_new_for_path (document->path);
  g_autoptr (GFile) own =
    g_file_new_for_path (neighbours->file->path != NULL ? neighbours->file->path : document->path);
  g_autoptr (GFile) folder = g_file_get_parent (own);
  g_autofree char *name = g_file_get_relative_path (folder, place);
  if (name == NULL)
    name = g_file_get_basename (place);
  return g_utf8_validate (name, -1, NULL) ? g_steal_pointer (&name) : g_strdup (document->name);
}

void
ddc_neighbours_add (DdcNeighbours *neighbours, DdcDocument *document)
{
  g_autofree char *name = ddc_neighbours_name (neighbours, document);
  g_ptr_array_add (neighbours->given, ddc_document_ref (document));
  g_hash_table_insert (neighbours->by_name, key_for (name), ddc_document_ref (document));
}

/* A document that the user gave may have been moved out of its folder. */
static DdcDocument *
take_namesake (const DdcNeighbours *neighbours, const char *key)
{
  g_autofree char *name = g_path_get_basename (key);
  for (guint i = 0; i < neighbours->given->len; i++)
    if (g_str_equal (((const DdcDocument *)neighbours->given->pdata[i])->name, name))
      return ddc_document_ref (neighbours->given->pdata[i]);
  return NULL;
}

DdcDocument *
ddc_neighbours_find (DdcNeighbours *neighbours, const char *name)
{
  g_autofree char *key = key_for (name);
  DdcDocument *document = g_hash_table_lookup (neighbours->by_name, key);
  if (document != NULL)
    return document;

  g_autofree char *path =
    neighbours->file->path != NULL ? ddc_find_namesake (neighbours->file, name) : NULL;
  document = path != NULL ? ddc_document_open (path, NULL) : take_namesake (neighbours, key);
  if (document != NULL)
    g_hash_table_insert (neighbours->by_name, g_steal_pointer (&key), document);
  return document;
}

gboolean
ddc_neighbours_check_spared (const DdcNeighbours *neighbours, const char *path, GError **error)
{
  g_autoptr (GList) documents = g_hash_table_get_values (neighbours->by_name);
  for (const GList *link = documents; link != NULL; link = link->next)
    if (!ddc_document_check_spared (link->data, path, error))
      return FALSE;
  return TRUE;
}

static DdcContent *
find_content (const char *name, gpointer neighbours)
{
  const DdcDocument *document = ddc_neighbours_find (neighbours, name);
  return document != NULL ? ddc_content_ref (document->content) : NULL;
}

DdcXadesSources
ddc_neighbours_sources (DdcNeighbours *neighbours, const DdcDocument *named)
{
  return (DdcXadesSources){ named != NULL ? named->content : NULL,
                            named != NULL ? named->name : NULL, find_content, neighbours };
}
