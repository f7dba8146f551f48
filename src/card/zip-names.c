#include "card/zip-names.h"

#include <zip.h>

GStrv
ddc_zip_names (DdcContent *content)
{
  g_autoptr (GStrvBuilder) names = g_strv_builder_new ();
  g_autoptr (GBytes) bytes = ddc_content_bytes (content, NULL);
  zip_source_t *source =
    bytes != NULL
      ? zip_source_buffer_create (g_bytes_get_data (bytes, NULL), g_bytes_get_size (bytes), 0, NULL)
      : NULL;
  zip_t *archive = source != NULL ? zip_open_from_source (source, ZIP_RDONLY, NULL) : NULL;
  if (archive == NULL)
    {
      zip_source_free (source);
      return g_strv_builder_end (names);
    }

  for (zip_int64_t i = 0, count = zip_get_num_entries (archive, 0); i < count; i++)
    {
      const char *name = zip_get_name (archive, (zip_uint64_t)i, ZIP_FL_ENC_RAW);
      if (name != NULL)
        g_strv_builder_add (names, name);
    }
  zip_discard (archive);
  return g_strv_builder_end (names);
}
