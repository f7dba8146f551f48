#include "card/format-xades.h"

#include "base/bytes.h"
#include "base/error.h"
#include "base/i18n.h"
#include "card/convert-type.h"
#include "card/screen.h"

#define HEAD_SIZE 1024

static gboolean
recognise (DdcDocument *file)
{
  g_autoptr (GBytes) head = ddc_content_read (file->content, 0, HEAD_SIZE, NULL);
  g_autoptr (GBytes) bytes = head != NULL && ddc_xades_looks_like_xml (head)
                               ? ddc_content_bytes (file->content, NULL)
                               : NULL;
  if (bytes == NULL || !ddc_xades_detect (bytes))
    return FALSE;

  DdcXadesPackaging packaging = DDC_XADES_ENVELOPED;
  file->xml_objects = ddc_xades_objects (bytes, NULL, &packaging, &file->fault);
  file->detached = packaging == DDC_XADES_DETACHED;
  return TRUE;
}

static const DdcXadesObject *
first_object (const DdcDocument *file)
{
  return file->xml_objects->len > 0 ? file->xml_objects->pdata[0] : NULL;
}

/* Other programs put a sentence where we put the file's name, or nothing. */
static char *
name_held (const DdcDocument *file, const DdcXadesObject *object, guint index)
{
  g_autofree char *given = ddc_file_extension (object->name != NULL ? object->name : "");
  if (*given != '\0' || (object->name != NULL && g_str_has_suffix (file->name, DDC_XADES_SUFFIX)))
    return g_strdup (object->name);

  g_autoptr (GBytes) head = ddc_content_read (object->content, 0, HEAD_SIZE, NULL);
  DdcTypeKind kind = ddc_document_type (object->content, "").kind;
  const char *extension = head != NULL && ddc_xades_looks_like_xml (head) ? "xml"
                          : kind == DDC_TYPE_PDF                          ? "pdf"
                          : kind == DDC_TYPE_TEXT                         ? "txt"
                                                                          : "content";
  return g_strdup_printf ("%s.object-%u.%s", file->name, index + 1, extension);
}

static gboolean
has_name (gconstpointer document, gconstpointer other)
{
  return g_str_equal (((const DdcDocument *)document)->name, ((const DdcDocument *)other)->name);
}

static void
add_held (GPtrArray *documents, const DdcDocument *file, const DdcXadesObject *object, guint index)
{
  g_autofree char *name = name_held (file, object, index);
  DdcDocument *held = ddc_document_new_from_content (name, object->content);
  for (guint copy = 2; g_ptr_array_find_with_equal_func (documents, held, has_name, NULL); copy++)
    {
      g_autoptr (DdcDocument) taken = held;
      g_autofree char *plain = ddc_safe_file_name (name, "document");
      g_autofree char *numbered = g_strdup_printf ("%u-%s", copy, plain);
      held = ddc_document_new_from_content (numbered, taken->content);
    }
  g_ptr_array_add (documents, held);
}

GPtrArray *
ddc_format_xades_documents (DdcDocument *file, DdcNeighbours *neighbours)
{
  GPtrArray *documents = g_ptr_array_new_with_free_func ((GDestroyNotify)ddc_document_unref);
  for (guint i = 0; i < file->xml_objects->len; i++)
    {
      const DdcXadesObject *object = file->xml_objects->pdata[i];
      DdcDocument *whole = object->packaging == DDC_XADES_ENVELOPED ? file : NULL;
      if (object->packaging == DDC_XADES_DETACHED && object->name != NULL && neighbours != NULL)
        whole = ddc_neighbours_find (neighbours, object->name);

      if (whole != NULL && !g_ptr_array_find (documents, whole, NULL))
        g_ptr_array_add (documents, ddc_document_ref (whole));
      else if (object->packaging == DDC_XADES_ENVELOPING && object->content != NULL)
        add_held (documents, file, object, i);
    }
  return documents;
}

static GPtrArray *
list_held (DdcDocument *file)
{
  GPtrArray *documents = ddc_format_xades_documents (file, NULL);
  g_ptr_array_remove (documents, file);
  return documents;
}

/* A signature and its document may have been renamed together, or it may state no name at all. */
static gboolean
find_unnamed (DdcDocument *file, DdcDocument **original, GError **error)
{
  g_autoptr (GBytes) bytes = ddc_content_bytes (file->content, error);
  g_autoptr (GPtrArray) signatures = bytes != NULL ? ddc_xades_read (bytes, NULL, error) : NULL;
  if (signatures == NULL)
    return ddc_document_blame (file, error);
  return ddc_find_beside (file, ((const DdcSignature *)signatures->pdata[0])->basic->objects,
                          original, error);
}

static gboolean
find_original (DdcDocument *file, DdcDocument **original, GError **error)
{
  if (!file->detached)
    {
      g_autoptr (GPtrArray) documents = ddc_format_xades_documents (file, NULL);
      *original = ddc_document_ref (documents->len > 0 ? documents->pdata[0] : file);
      return TRUE;
    }

  g_autoptr (DdcNeighbours) neighbours = ddc_neighbours_new (file, NULL);
  const char *name = first_object (file)->name;
  DdcDocument *named = name != NULL ? ddc_neighbours_find (neighbours, name) : NULL;
  if (named == NULL)
    return find_unnamed (file, original, error);
  *original = ddc_document_ref (named);
  return TRUE;
}

/* Whether ORIGINAL is merely what the first signature holds or names, which the others need not
 * cover. */
static gboolean
is_implied (const DdcWork *work, const DdcNeighbours *neighbours, DdcDocument *file,
            DdcDocument *original)
{
  gboolean same = original == file;
  if (original == work->options->original)
    return ddc_document_compare (file, original, &same, NULL) && same;

  g_autofree char *name = ddc_neighbours_name (neighbours, original);
  for (guint i = 0; i < file->xml_objects->len && !same; i++)
    {
      const DdcXadesObject *object = file->xml_objects->pdata[i];
      same = object->packaging == DDC_XADES_DETACHED ? g_strcmp0 (object->name, name) == 0
                                                     : object->content == original->content;
    }
  return same;
}

DdcXadesSources
ddc_format_xades_sources (const DdcWork *work, DdcNeighbours *neighbours, DdcDocument *file,
                          DdcDocument *original)
{
  if (original == NULL)
    return ddc_neighbours_sources (neighbours, NULL);
  if (!is_implied (work, neighbours, file, original))
    return ddc_neighbours_sources (neighbours, original);
  if (file->detached)
    ddc_neighbours_add (neighbours, original);
  return ddc_neighbours_sources (neighbours, NULL);
}

static GPtrArray *
read_file (const DdcDocument *file, const DdcXadesSources *sources, GError **error)
{
  g_autoptr (GBytes) bytes = ddc_content_bytes (file->content, error);
  GPtrArray *signatures = bytes != NULL ? ddc_xades_read (bytes, sources, error) : NULL;
  if (signatures == NULL)
    ddc_document_blame (file, error);
  return signatures;
}

DdcReport *
ddc_format_xades_judge (const DdcWork *work, DdcDocument *file, const DdcDocument *original,
                        const DdcXadesSources *sources, GError **error)
{
  g_autoptr (GPtrArray) signatures = read_file (file, sources, error);
  if (signatures == NULL)
    return NULL;
  g_autoptr (DdcJudge) judge = ddc_judge_new_for_signatures (
    work, file, signatures, ddc_options_flag (work->options, DDC_OPTION_ONLINE), error);
  if (judge == NULL)
    return NULL;
  return ddc_judge_signatures (&judge->extension.validation, file, DDC_KIND_XADES, original,
                               signatures);
}

static DdcReport *
verify (const DdcWork *work, DdcDocument *file, DdcDocument *original, GError **error)
{
  g_autoptr (DdcNeighbours) neighbours = ddc_neighbours_new (file, work->options);
  const DdcXadesSources sources = ddc_format_xades_sources (work, neighbours, file, original);
  return ddc_format_xades_judge (work, file, original, &sources, error);
}

DdcReport *
ddc_format_xades_write (const DdcJudge *judge, GBytes *result, const DdcDocument *original,
                        const DdcXadesSources *sources, DdcOutput *output, GError **error)
{
  g_autoptr (GPtrArray) signatures = ddc_xades_read (result, sources, error);
  if (signatures == NULL
      || !ddc_output_write (output, ddc_bytes_data (result), g_bytes_get_size (result), error))
    return NULL;

  const DdcValidation validation = ddc_judge_offline (judge);
  ddc_evidence_merge (judge->evidence, judge->extension.referenced);
  return ddc_judge_signatures (&validation, NULL, DDC_KIND_XADES, original, signatures);
}

static DdcReport *
extend (const DdcWork *work, DdcDocument *file, DdcDocument *original, DdcOutput *output,
        GError **error)
{
  g_autoptr (DdcNeighbours) neighbours = ddc_neighbours_new (file, work->options);
  const DdcXadesSources sources = ddc_format_xades_sources (work, neighbours, file, original);
  g_autoptr (GPtrArray) signatures = read_file (file, &sources, error);
  g_autoptr (DdcJudge) judge =
    signatures != NULL ? ddc_judge_new_for_signatures (work, file, signatures, TRUE, error) : NULL;
  g_autoptr (GBytes) bytes = judge != NULL ? ddc_content_bytes (file->content, error) : NULL;
  if (bytes == NULL || !ddc_neighbours_check_spared (neighbours, ddc_output_path (output), error))
    return NULL;

  g_autoptr (GBytes) result =
    ddc_xades_extend (bytes, -1, &sources, work->options->level, &judge->extension, error);
  if (result == NULL || !ddc_judge_conclude (judge, ddc_output_path (output), error))
    return NULL;
  return ddc_format_xades_write (judge, result, original, &sources, output, error);
}

static DdcLevel
default_level (G_GNUC_UNUSED const DdcOptions *options)
{
  return DDC_LEVEL_B_LT;
}

const DdcFileFormat ddc_format_xades = {
  .kind = DDC_KIND_XADES,
  .recognise = recognise,
  .find_original = find_original,
  .list_held = list_held,
  .verify = verify,
  .judges_given = TRUE,
  .extend = extend,
  .default_level = default_level,
  .output_name = ddc_format_xades_output_name,
  .kept_suffix = ".xml",
  .prepare = ddc_format_xades_prepare,
  .sign = ddc_format_xades_sign,
  .is_own = ddc_format_xades_is_own,
  .finish = ddc_format_xades_finish,
};
