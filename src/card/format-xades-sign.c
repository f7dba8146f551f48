#include "card/format-xades.h"

#include "base/error.h"
#include "base/i18n.h"
#include "card/convert-type.h"
#include "card/screen.h"

#define HEAD_SIZE 1024

static gboolean
names_packaging (const DdcOptions *options)
{
  return ddc_options_flag (options, DDC_OPTION_ATTACHED)
         || ddc_options_flag (options, DDC_OPTION_DETACHED);
}

/* An XML document with a signature inside is still a document, and may be signed as a whole. */
static gboolean
takes_cosigner (DdcDocument *file, const DdcOptions *options)
{
  if (!ddc_file_is (file, &ddc_format_xades))
    return FALSE;
  const DdcXadesObject *first = file->xml_objects->len > 0 ? file->xml_objects->pdata[0] : NULL;
  return !names_packaging (options) || (first != NULL && first->packaging != DDC_XADES_ENVELOPED);
}

char *
ddc_format_xades_output_name (DdcDocument *file, const DdcOptions *options)
{
  return ddc_name_with_suffix (file, takes_cosigner (file, options) ? "" : DDC_XADES_SUFFIX);
}

/* A file that calls itself XML is treated as such, so that a fault in it is reported. Others that
 * start with a tag, as HTML does, are enveloped only if they can be. */
static DdcXadesPackaging
choose_packaging (const DdcSigning *signing)
{
  const DdcOptions *options = signing->work.options;
  const DdcDocument *file = signing->file;
  if (names_packaging (options))
    return ddc_options_flag (options, DDC_OPTION_ATTACHED) ? DDC_XADES_ENVELOPING
                                                           : DDC_XADES_DETACHED;

  g_autofree char *extension = ddc_file_extension (file->name);
  g_autoptr (GBytes) head = ddc_content_read (file->content, 0, HEAD_SIZE, NULL);
  const DdcXadesObject object = { file->name, file->content };
  gboolean is_xml = head != NULL && ddc_xades_looks_like_xml (head)
                    && (g_str_equal (extension, "xml")
                        || ddc_xades_check_object (&object, DDC_XADES_ENVELOPED, NULL));
  return is_xml ? DDC_XADES_ENVELOPED : DDC_XADES_DETACHED;
}

/* The neighbours of the input, which always have the documents that the signer was shown. */
static DdcNeighbours *
open_neighbours (const DdcSigning *signing, DdcXadesSources *sources)
{
  DdcNeighbours *neighbours = ddc_neighbours_new (signing->file, NULL);
  for (guint i = 0; i < signing->companions->len; i++)
    ddc_neighbours_add (neighbours, signing->companions->pdata[i]);
  if (!signing->updates_file)
    ddc_neighbours_add (neighbours, signing->document);
  *sources = signing->updates_file ? ddc_format_xades_sources (&signing->work, neighbours,
                                                               signing->file, signing->document)
                                   : ddc_neighbours_sources (neighbours, NULL);
  return neighbours;
}

static void
object_clear (DdcXadesObject *object)
{
  g_free (object->name);
  g_free (object->mime_type);
}

static GArray *
list_objects (const DdcSigning *signing, const DdcNeighbours *neighbours,
              DdcXadesPackaging packaging)
{
  GArray *objects = g_array_new (FALSE, FALSE, sizeof (DdcXadesObject));
  g_array_set_clear_func (objects, (GDestroyNotify)object_clear);
  for (guint i = 0; i <= signing->companions->len; i++)
    {
      const DdcDocument *document = i == 0 ? signing->document : signing->companions->pdata[i - 1];
      const DdcDocumentType type = ddc_document_type (document->content, document->name);
      gboolean is_host = i == 0 && packaging == DDC_XADES_ENVELOPED;
      const DdcXadesObject object = {
        .name = packaging == DDC_XADES_ENVELOPING ? g_strdup (document->name)
                                                  : ddc_neighbours_name (neighbours, document),
        .content = document->content,
        .mime_type = is_host || *type.mime_type == '\0' ? NULL : g_strdup (type.mime_type),
        .stamped = ddc_options_stamps_object (signing->work.options, i),
      };
      g_array_append_val (objects, object);
    }
  return objects;
}

static GBytes *
make (const DdcSigning *signing, DdcSigner *signer, gboolean rehearsal, GError **error)
{
  DdcXadesSources sources;
  g_autoptr (DdcNeighbours) neighbours = open_neighbours (signing, &sources);
  DdcXadesRequest request = {
    .signer = signer,
    .chain = signing->chain,
    .level = signing->level,
    .claims = signing->claims,
    .manifest = ddc_options_flag (signing->work.options, DDC_OPTION_MANIFEST),
    .extension = &signing->judge->extension,
    .rehearsal = rehearsal,
  };
  if (!signing->updates_file)
    {
      request.packaging = choose_packaging (signing);
      g_autoptr (GArray) objects = list_objects (signing, neighbours, request.packaging);
      return ddc_xades_sign (&request, &g_array_index (objects, DdcXadesObject, 0), objects->len,
                             error);
    }

  g_autoptr (GBytes) file = ddc_content_bytes (signing->file->content, error);
  if (file == NULL)
    return NULL;
  if (signing->countersigned == DDC_NOT_COUNTERSIGNING)
    return ddc_xades_cosign (&request, file, &sources, NULL, error);
  return ddc_xades_countersign (&request, file, (guint)signing->countersigned, &sources, error);
}

GBytes *
ddc_format_xades_sign (DdcSigning *signing, DdcSigner *signer, GError **error)
{
  return make (signing, signer, FALSE, error);
}

static gboolean
check_request (const DdcSigning *signing, GError **error)
{
  const DdcOptions *options = signing->work.options;
  gboolean is_counter = signing->countersigned != DDC_NOT_COUNTERSIGNING;
  const char *fault = NULL;
  for (guint i = 0; i < options->stamped_objects->len; i++)
    if (g_array_index (options->stamped_objects, guint, i) > options->companions->len)
      fault = _ ("The signature has no document with the number that is to be time-stamped.");

  if (ddc_options_flag (options, DDC_OPTION_ATTACHED)
      && ddc_options_flag (options, DDC_OPTION_DETACHED))
    fault = _ ("A signature cannot be both attached and detached.");
  else if (is_counter && !signing->updates_file)
    fault = _ ("This file has no XML signature to countersign.");
  else if (is_counter && ddc_level_rank (signing->level) > DDC_RANK_TIME)
    fault = _ ("Countersign at the level b-b or b-t, and then extend the file.");
  else if (signing->updates_file
           && (options->stamped_objects->len > 0
               || (is_counter && ddc_options_flag (options, DDC_OPTION_MANIFEST))))
    fault = _ ("Only the first signature in a file can choose how its documents are listed.");
  if (fault != NULL)
    return ddc_fail (error, DDC_ERROR_USAGE, "%s", fault);
  return ddc_xades_check_request (&signing->claims, signing->level, error);
}

static gboolean
is_same_document (const DdcDocument *a, const DdcDocument *b)
{
  return a->content == b->content || (b->path != NULL && ddc_document_is_at (a, b->path));
}

/* A further signer signs what the first one did, so the options' companions only stand in for files
 * that are not beside the signature. */
static gboolean
take_over (DdcSigning *signing, GError **error)
{
  const DdcWork *work = &signing->work;
  g_autoptr (DdcNeighbours) neighbours = ddc_neighbours_new (signing->file, work->options);
  signing->document = ddc_file_require_original (work, signing->file, error);
  if (signing->document == NULL)
    return FALSE;
  const DdcXadesSources sources =
    ddc_format_xades_sources (work, neighbours, signing->file, signing->document);
  signing->earlier =
    ddc_format_xades_judge (work, signing->file, signing->document, &sources, error);
  if (signing->earlier == NULL || !ddc_signing_check_earlier (signing, error))
    return FALSE;

  g_autoptr (GPtrArray) covered = ddc_format_xades_documents (signing->file, neighbours);
  for (guint i = 0; i < work->options->companions->len; i++)
    if (!g_ptr_array_find (covered, work->options->companions->pdata[i], NULL))
      return ddc_fail (error, DDC_ERROR_USAGE, "%s",
                       _ ("A further signer signs the same documents as the first, and cannot add "
                          "to them."));
  for (guint i = 0; i < covered->len; i++)
    if (!is_same_document (covered->pdata[i], signing->document))
      g_ptr_array_add (signing->companions, ddc_document_ref (covered->pdata[i]));

  const DdcSignatureReport *first = signing->earlier->signatures->pdata[0];
  for (guint i = 0; i < first->warnings->len; i++)
    ddc_work_warn (work, "%s", (const char *)first->warnings->pdata[i]);
  return TRUE;
}

static gboolean
start_anew (DdcSigning *signing, GError **error)
{
  const GPtrArray *companions = signing->work.options->companions;
  signing->document = ddc_document_ref (signing->file);
  for (guint i = 0; i < companions->len; i++)
    g_ptr_array_add (signing->companions, ddc_document_ref (companions->pdata[i]));

  const DdcXadesObject object = { signing->file->name, signing->file->content };
  g_autoptr (GError) cause = NULL;
  if (choose_packaging (signing) != DDC_XADES_ENVELOPED
      || ddc_xades_check_object (&object, DDC_XADES_ENVELOPED, &cause))
    return TRUE;
  return ddc_fail (error, cause->code, "%s %s", cause->message,
                   _ ("With --detached or --attached it can be signed as it is."));
}

gboolean
ddc_format_xades_prepare (DdcSigning *signing, GError **error)
{
  gboolean is_counter = signing->countersigned != DDC_NOT_COUNTERSIGNING;
  signing->updates_file = takes_cosigner (signing->file, signing->work.options);
  if (is_counter && signing->work.options->level == DDC_LEVEL_NONE)
    signing->level = DDC_LEVEL_B_T;
  if (!check_request (signing, error)
      || !(signing->updates_file ? take_over (signing, error) : start_anew (signing, error)))
    return FALSE;
  signing->content = ddc_content_ref (signing->document->content);

  g_autoptr (DdcSigner) stand_in = ddc_key_stand_in (signing->key, error);
  g_autoptr (GBytes) trial = stand_in != NULL ? make (signing, stand_in, TRUE, error) : NULL;
  return trial != NULL;
}

/* Where the new signature is in BARE; -1 unless it is intact and covers every document. */
static int
find_own (const DdcSigning *signing, GBytes *bare)
{
  DdcXadesSources sources;
  g_autoptr (DdcNeighbours) neighbours = open_neighbours (signing, &sources);
  GBytes *certificate = ddc_certificate_der (ddc_key_holder (signing->key));
  if (signing->updates_file)
    {
      g_autoptr (GBytes) file = ddc_content_bytes (signing->file->content, NULL);
      return file != NULL ? ddc_xades_find_cosigner (bare, file, &sources, certificate) : -1;
    }

  for (guint i = 0; i <= signing->companions->len; i++)
    {
      sources = ddc_neighbours_sources (neighbours, i == 0 ? signing->document
                                                           : signing->companions->pdata[i - 1]);
      if (ddc_xades_find_signer (bare, &sources, certificate) != 0)
        return -1;
    }
  return 0;
}

/* A countersignature has nothing left to wait for, and is made anew. */
gboolean
ddc_format_xades_is_own (DdcSigning *signing, GBytes *bare)
{
  return signing->countersigned == DDC_NOT_COUNTERSIGNING && find_own (signing, bare) >= 0;
}

static GBytes *
complete (const DdcSigning *signing, GBytes *bare, const DdcXadesSources *sources, GError **error)
{
  if (signing->countersigned != DDC_NOT_COUNTERSIGNING)
    return g_bytes_ref (bare);
  int index = signing->updates_file ? find_own (signing, bare) : 0;
  if (index >= 0)
    return ddc_xades_extend (bare, index, sources, signing->level, &signing->judge->extension,
                             error);
  ddc_fail (error, DDC_ERROR_FAILED, "%s",
            _ ("The new signature does not verify in its place in the XML."));
  return NULL;
}

DdcReport *
ddc_format_xades_finish (DdcSigning *signing, GBytes *bare, DdcOutput *output, GError **error)
{
  DdcXadesSources sources;
  g_autoptr (DdcNeighbours) neighbours = open_neighbours (signing, &sources);
  g_autoptr (GBytes) result = complete (signing, bare, &sources, error);
  if (result == NULL)
    return NULL;
  return ddc_format_xades_write (signing->judge, result, signing->document, &sources, output,
                                 error);
}
