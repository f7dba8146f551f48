#include "pdf/attachments.h"

#include "base/error.h"
#include "base/i18n.h"
#include "pdf/ambiguity.h"
#include "pdf/stream.h"
#include "pdf/syntax.h"

/* The keys under which a file specification may keep a name or a stream, by preference. */
static const char *const platforms[] = { "/UF", "/F", "/Unix", "/DOS", "/Mac" };

typedef struct
{
  DdcPdfEmbedded file;
  const char *doubt; /* untranslated, or NULL */
} Entry;

static void
entry_free (gpointer data)
{
  DdcPdfEmbedded *file = data;
  g_bytes_unref (file->key);
  g_ptr_array_unref (file->names);
  g_free (file->description);
  g_free (file);
}

/* Many writers put UTF-8 or a code page where the standard wants PDFDocEncoding, so a name without
 * a byte-order mark is kept as bytes unless it stands under /UF and cannot be UTF-8. */
static void
add_name (DdcPdf *pdf, qpdf_oh string, gboolean is_text, GPtrArray *names)
{
  g_autoptr (GBytes) bytes = ddc_pdf_string (pdf, string);
  gsize size = 0;
  const char *data = bytes != NULL ? g_bytes_get_data (bytes, &size) : NULL;
  if (size == 0)
    return;
  gboolean marked = size >= 2
                    && (memcmp (data, "\xfe\xff", 2) == 0 || memcmp (data, "\xff\xfe", 2) == 0
                        || memcmp (data, "\xef\xbb", 2) == 0);
  gboolean decode = marked || (is_text && !g_utf8_validate_len (data, size, NULL));
  g_ptr_array_add (names, decode ? ddc_pdf_text (pdf, string) : g_strndup (data, size));
}

/* qpdf does not decrypt streams of some types, and disregards the embedded files' own cipher. */
static gboolean
is_decrypted_oddly (DdcPdf *pdf, qpdf_oh stream)
{
  qpdf_oh encryption = ddc_pdf_get (pdf, qpdf_get_trailer (pdf->qpdf), "/Encrypt");
  qpdf_oh type = ddc_pdf_get (pdf, stream, "/Type");
  g_autofree char *own = ddc_pdf_text (pdf, ddc_pdf_get (pdf, encryption, "/EFF"));
  g_autofree char *common = ddc_pdf_text (pdf, ddc_pdf_get (pdf, encryption, "/StmF"));
  return encryption != 0
         && ((type != 0 && !ddc_pdf_is_name (pdf, type, "/EmbeddedFile"))
             || (own != NULL && g_strcmp0 (own, common) != 0));
}

static Entry *
read_entry (DdcPdf *pdf, qpdf_oh key, qpdf_oh specification)
{
  Entry *entry = g_new0 (Entry, 1);
  DdcPdfEmbedded *file = &entry->file;
  file->names = g_ptr_array_new_with_free_func (g_free);
  qpdf_oh streams = ddc_pdf_get (pdf, specification, "/EF");
  for (gsize i = 0; i < G_N_ELEMENTS (platforms); i++)
    {
      add_name (pdf, ddc_pdf_get (pdf, specification, platforms[i]), i == 0, file->names);
      qpdf_oh stream = ddc_pdf_get (pdf, streams, platforms[i]);
      if (file->stream == 0 && ddc_pdf_is (pdf, stream, ot_stream))
        file->stream = stream;
      else if (stream != 0
               && (file->stream == 0 || ddc_pdf_id (pdf, stream) != ddc_pdf_id (pdf, file->stream)))
        entry->doubt = N_ ("an attachment has different data for different viewers");
    }
  if (file->names->len == 0)
    add_name (pdf, key, FALSE, file->names);
  if (file->names->len == 0)
    g_ptr_array_add (file->names, g_strdup (""));

  if (!ddc_pdf_stream_is_simple (pdf, file->stream) || is_decrypted_oddly (pdf, file->stream))
    entry->doubt = N_ ("an attachment is packed in a way that viewers may unpack differently");
  if (file->stream == 0 || ddc_pdf_get (pdf, file->stream, "/F") != 0
      || ddc_pdf_get (pdf, specification, "/FS") != 0
      || ddc_pdf_get (pdf, specification, "/RF") != 0)
    entry->doubt = N_ ("an attachment refers to data outside itself");
  file->key = ddc_pdf_string (pdf, key);
  if (file->key == NULL)
    {
      file->key = g_bytes_new (NULL, 0);
      entry->doubt = N_ ("the list of attachments is malformed");
    }

  file->description = ddc_pdf_text (pdf, ddc_pdf_get (pdf, specification, "/Desc"));
  qpdf_oh parameters = ddc_pdf_get (pdf, file->stream, "/Params");
  g_autofree char *date = ddc_pdf_text (pdf, ddc_pdf_get (pdf, parameters, "/ModDate"));
  file->modified = ddc_pdf_parse_date (date);
  return entry;
}

typedef struct
{
  DdcPdf *pdf;
  GPtrArray *entries;
  GHashTable *seen; /* numbers of the nodes and of their arrays */
  gboolean malformed;
} TreeWalk;

static gboolean
visit (TreeWalk *walk, qpdf_oh object)
{
  guint id = ddc_pdf_id (walk->pdf, object);
  return id == 0 || g_hash_table_add (walk->seen, GUINT_TO_POINTER (id));
}

static gboolean
walk_tree (TreeWalk *walk, qpdf_oh node, guint depth, GError **error)
{
  DdcPdf *pdf = walk->pdf;
  qpdf_oh names = ddc_pdf_get (pdf, node, "/Names"), kids = ddc_pdf_get (pdf, node, "/Kids");
  if (!visit (walk, node) || !visit (walk, names) || !visit (walk, kids))
    return ddc_fail (error, DDC_ERROR_INPUT,
                     _ ("The PDF is damaged: its list of attachments loops."));
  if (depth > DDC_PDF_DEPTH_LIMIT)
    return ddc_fail (error, DDC_ERROR_INPUT,
                     _ ("The PDF's list of attachments is nested more than %u levels deep."),
                     DDC_PDF_DEPTH_LIMIT);

  /* Of a node with both, some viewers read only the names and others only the kids. */
  guint count = ddc_pdf_length (pdf, names);
  walk->malformed |= count % 2 != 0 || (names != 0 && kids != 0);
  for (guint i = 0; i + 1 < count; i += 2)
    g_ptr_array_add (walk->entries, read_entry (pdf, ddc_pdf_item (pdf, names, i),
                                                ddc_pdf_item (pdf, names, i + 1)));
  for (guint i = 0, n = ddc_pdf_length (pdf, kids); i < n; i++)
    if (!walk_tree (walk, ddc_pdf_item (pdf, kids, i), depth + 1, error))
      return FALSE;
  return TRUE;
}

GPtrArray *
ddc_pdf_list_embedded (DdcPdf *pdf, GError **error)
{
  g_autoptr (GPtrArray) entries = g_ptr_array_new_with_free_func (entry_free);
  g_autoptr (GHashTable) seen = g_hash_table_new (NULL, NULL);
  TreeWalk walk = { pdf, entries, seen };
  pdf->is_watched = TRUE;
  qpdf_oh tree = ddc_pdf_get (pdf, ddc_pdf_get (pdf, pdf->root, "/Names"), "/EmbeddedFiles");
  if (!walk_tree (&walk, tree, 1, error) || !ddc_pdf_check (pdf, error))
    return NULL;
  if (walk.malformed && entries->len > 0)
    ((Entry *)entries->pdata[0])->doubt = N_ ("the list of attachments is malformed");
  return g_steal_pointer (&entries);
}

/* A key as the text that viewers compare. */
static char *
key_text (DdcPdf *pdf, GBytes *key)
{
  gsize size = 0;
  const char *data = g_bytes_get_data (key, &size);
  return ddc_pdf_text (pdf, qpdf_oh_new_binary_string (pdf->qpdf, size > 0 ? data : "", size));
}

/* Some viewers keep the file's order and some sort by key. The signatures' order is of no
 * consequence, but the first file must be the first either way. */
static const char *
doubt_order (DdcPdf *pdf, const GPtrArray *files)
{
  g_autoptr (GHashTable) keys = g_hash_table_new_full (g_str_hash, g_str_equal, g_free, NULL);
  const DdcPdfEmbedded *first = files->pdata[0];
  g_autofree char *first_text = key_text (pdf, first->key);
  for (guint i = 0; i < files->len; i++)
    {
      const Entry *entry = files->pdata[i];
      if (entry->doubt != NULL)
        return entry->doubt;
      char *text = key_text (pdf, entry->file.key);
      gboolean earlier =
        g_bytes_compare (entry->file.key, first->key) < 0 || strcmp (text, first_text) < 0;
      if (!g_hash_table_add (keys, text))
        return N_ ("two attachments have the same key");
      if (earlier)
        return N_ ("viewers disagree about which attachment is the first");
    }
  return NULL;
}

/* Whether a file specification holds data that is not in one of the listed STREAMS. */
static gboolean
is_stray (DdcPdf *pdf, qpdf_oh specification, GHashTable *streams)
{
  qpdf_oh data = ddc_pdf_get (pdf, specification, "/EF");
  for (gsize i = 0; data != 0 && i < G_N_ELEMENTS (platforms); i++)
    {
      guint id = ddc_pdf_id (pdf, ddc_pdf_get (pdf, data, platforms[i]));
      if (id != 0 && !g_hash_table_contains (streams, GUINT_TO_POINTER (id)))
        return TRUE;
    }
  return FALSE;
}

typedef struct
{
  DdcPdf *pdf;
  GHashTable *streams; /* numbers of the listed files' data */
  GHashTable *seen;    /* what has been searched, by number and role */
} Search;

typedef enum
{
  AS_PAGE,
  AS_ANNOTATIONS,
  AS_ANNOTATION,
  AS_FILES,
  N_ROLES
} Role;

static gboolean
is_new (Search *search, qpdf_oh object, Role role)
{
  guint id = ddc_pdf_id (search->pdf, object);
  return object != 0
         && (id == 0
             || g_hash_table_add (search->seen, GSIZE_TO_POINTER ((gsize)id * N_ROLES + role)));
}

/* Whether OBJECT, or an annotation if it is a page, carries a stray file. */
static gboolean
has_stray (Search *search, qpdf_oh object, gboolean is_page)
{
  DdcPdf *pdf = search->pdf;
  qpdf_oh first = ddc_pdf_begin_handles (pdf);
  qpdf_oh associated = ddc_pdf_get (pdf, object, "/AF");
  gboolean found = is_stray (pdf, associated, search->streams)
                   || is_stray (pdf, ddc_pdf_get (pdf, object, "/FS"), search->streams)
                   || ddc_pdf_get (pdf, object, "/RichMediaContent") != 0;
  guint count = is_new (search, associated, AS_FILES) ? ddc_pdf_length (pdf, associated) : 0;
  for (guint i = 0; i < count && !found; i++)
    found = is_stray (pdf, ddc_pdf_item (pdf, associated, i), search->streams);

  qpdf_oh annotations = is_page ? ddc_pdf_get (pdf, object, "/Annots") : 0;
  count = is_new (search, annotations, AS_ANNOTATIONS) ? ddc_pdf_length (pdf, annotations) : 0;
  for (guint i = 0; i < count && !found; i++)
    {
      qpdf_oh annotation = ddc_pdf_item (pdf, annotations, i);
      found = is_new (search, annotation, AS_ANNOTATION) && has_stray (search, annotation, FALSE);
    }
  ddc_pdf_end_handles (pdf, first);
  return found;
}

/* Viewers list the files of annotations among the document's own. */
static const char *
doubt_strays (DdcPdf *pdf, const GPtrArray *files)
{
  g_autoptr (GHashTable) streams = g_hash_table_new (NULL, NULL);
  for (guint i = 0; i < files->len; i++)
    {
      const DdcPdfEmbedded *file = files->pdata[i];
      g_hash_table_add (streams, GUINT_TO_POINTER (ddc_pdf_id (pdf, file->stream)));
    }
  g_autoptr (GArray) pages = ddc_pdf_list_pages (pdf, G_MAXUINT, NULL);
  if (pages == NULL)
    return N_ ("its pages are damaged");

  g_autoptr (GHashTable) seen = g_hash_table_new (NULL, NULL);
  Search search = { pdf, streams, seen };
  gboolean found = has_stray (&search, pdf->root, FALSE);
  for (guint i = 0; i < pages->len && !found; i++)
    {
      qpdf_oh page = g_array_index (pages, qpdf_oh, i);
      found = is_new (&search, page, AS_PAGE) && has_stray (&search, page, TRUE);
    }
  return found ? N_ ("a file is attached outside the list of attachments") : NULL;
}

char *
ddc_pdf_doubt_embedded (DdcPdf *pdf, const GPtrArray *files)
{
  const char *doubt = files->len > 0 ? doubt_order (pdf, files) : NULL;
  if (doubt == NULL && ddc_pdf_get (pdf, pdf->root, "/Collection") != 0)
    doubt = N_ ("it is a portfolio, which chooses the attachment that a viewer shows");
  if (doubt == NULL && pdf->had_rubbish)
    doubt = N_ ("something was appended after its end");
  if (doubt == NULL)
    doubt = doubt_strays (pdf, files);
  if (doubt != NULL)
    return g_strdup (_ (doubt));

  g_autofree char *damage = ddc_pdf_take_damage (pdf);
  if (damage != NULL)
    return g_strdup_printf (_ ("it needed repair (%s)"), damage);
  return ddc_pdf_is_ambiguous (pdf) ? g_strdup (_ ("viewers may find different objects in it"))
                                    : NULL;
}
