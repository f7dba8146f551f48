#include "xades/draft.h"

#include "base/error.h"
#include "base/i18n.h"
#include "base/time.h"
#include "crypto/digest.h"
#include "xades/imprint.h"
#include "xades/markup.h"

static void
item_free (DdcXadesItem *item)
{
  g_free (item->uri);
  g_free (item->name);
  g_free (item->mime_type);
  g_bytes_unref (item->embedded);
  g_bytes_unref (item->digest);
  g_free (item);
}

static gboolean
check_signer (const DdcSigner *signer, GError **error)
{
  if (ddc_signer_uri (signer) != NULL && ddc_signer_digest (signer)->uri != NULL)
    return TRUE;
  return ddc_fail (error, DDC_ERROR_UNSUPPORTED,
                   _ ("XML signatures have no identifier for %s with %s. Choose another format."),
                   ddc_signer_family (signer)->title, ddc_signer_digest (signer)->title);
}

DdcXadesDraft *
ddc_xades_draft_new (const DdcXadesRequest *request, const DdcXadesSources *sources, GError **error)
{
  if (!ddc_xades_check_request (&request->claims, request->level, error)
      || !check_signer (request->signer, error))
    return NULL;

  DdcXadesDraft *draft = g_new0 (DdcXadesDraft, 1);
  g_autofree char *uuid = g_uuid_string_random ();
  draft->request = request;
  draft->sources = sources;
  draft->id = g_strconcat ("signature-", uuid, NULL);
  draft->time = request->time != 0 ? request->time : ddc_time_now ();
  draft->time -= draft->time % DDC_SECOND;
  draft->items = g_ptr_array_new_with_free_func ((GDestroyNotify)item_free);
  for (gsize i = 0; i < G_N_ELEMENTS (draft->tokens); i++)
    draft->tokens[i] = g_string_new (NULL);
  return draft;
}

void
ddc_xades_draft_free (DdcXadesDraft *draft)
{
  if (draft == NULL)
    return;
  g_free (draft->id);
  g_ptr_array_unref (draft->items);
  for (gsize i = 0; i < G_N_ELEMENTS (draft->tokens); i++)
    g_string_free (draft->tokens[i], TRUE);
  g_bytes_unref (draft->manifest_digest);
  g_bytes_unref (draft->properties_digest);
  g_bytes_unref (draft->value);
  g_free (draft);
}

DdcXadesItem *
ddc_xades_draft_add (DdcXadesDraft *draft, const char *uri, DdcTake take)
{
  DdcXadesItem *item = g_new0 (DdcXadesItem, 1);
  item->uri = g_strdup (uri);
  item->take = take;
  g_ptr_array_add (draft->items, item);
  return item;
}

DdcXadesEdit *
ddc_xades_draft_open (const DdcXadesDraft *draft, GError **error)
{
  g_autoptr (GBytes) file = ddc_xades_draft_render (draft, error);
  return file != NULL ? ddc_xades_edit_new (file, draft->sources, 0, draft->id, error) : NULL;
}

static gboolean
take_digest (const DdcXadesDraft *draft, const DdcXmlReference *reference, GBytes **digest,
             GError **error)
{
  if (reference->octets == NULL)
    return ddc_fail (error, DDC_ERROR_INPUT, "%s", reference->reason);
  g_bytes_unref (*digest);
  *digest =
    ddc_digest_content (ddc_signer_digest (draft->request->signer), reference->octets, error);
  return *digest != NULL;
}

/* SignedInfo lists the items or their manifest, and then the properties. */
static gboolean
take_digests (DdcXadesDraft *draft, GError **error)
{
  g_autoptr (DdcXadesEdit) edit = ddc_xades_draft_open (draft, error);
  if (edit == NULL)
    return FALSE;
  const GPtrArray *references = edit->parts->references;
  gboolean manifest = draft->request->manifest;
  const GPtrArray *listed = manifest ? edit->parts->entries : references;
  for (guint i = 0; i < draft->items->len; i++)
    if (!take_digest (draft, listed->pdata[i], &((DdcXadesItem *)draft->items->pdata[i])->digest,
                      error))
      return FALSE;
  return (!manifest || take_digest (draft, references->pdata[0], &draft->manifest_digest, error))
         && take_digest (draft, references->pdata[references->len - 1], &draft->properties_digest,
                         error);
}

static gboolean
wants_stamps (const DdcXadesDraft *draft)
{
  gboolean wanted = draft->request->claims.content_stamp;
  for (guint i = 0; i < draft->items->len; i++)
    wanted |= ((const DdcXadesItem *)draft->items->pdata[i])->stamped;
  return wanted && !draft->request->rehearsal;
}

static gboolean
take_stamps (DdcXadesDraft *draft, GError **error)
{
  static const char *const names[] = { "AllDataObjectsTimeStamp",
                                       "IndividualDataObjectsTimeStamp" };
  const DdcXadesRequest *request = draft->request;
  if (request->extension == NULL)
    return ddc_fail (error, DDC_ERROR_USAGE, "%s", _ ("A time stamp cannot be obtained offline."));
  g_autoptr (DdcXadesEdit) edit = ddc_xades_draft_open (draft, error);
  g_autoptr (DdcCertificate) signer =
    ddc_certificate_new (ddc_signer_certificate (request->signer), NULL);
  if (edit == NULL)
    return FALSE;

  for (gsize i = 0; i < G_N_ELEMENTS (names); i++)
    {
      const xmlNode *stamp = ddc_xml_find (edit->parts->signed_properties, DDC_IN_XADES, names[i]);
      if (stamp == NULL)
        continue;
      g_autoptr (GPtrArray) messages =
        ddc_xades_stamp_messages (edit->parts, stamp, DDC_STAMP_CONTENT, NULL, error);
      g_autoptr (GPtrArray) tokens =
        messages != NULL
          ? ddc_extension_stamp (request->extension, messages->pdata[0], signer, error)
          : NULL;
      if (tokens == NULL)
        return FALSE;
      ddc_markup_tokens (draft->tokens[i], tokens);
    }
  return TRUE;
}

GBytes *
ddc_xades_draft_sign (DdcXadesDraft *draft, GError **error)
{
  /* A manifest holds digests, the properties hold stamps, and SignedInfo holds digests of both. */
  if ((draft->request->manifest && !take_digests (draft, error))
      || (wants_stamps (draft) && !take_stamps (draft, error)) || !take_digests (draft, error))
    return NULL;

  g_autoptr (DdcXadesEdit) edit = ddc_xades_draft_open (draft, error);
  DdcContent *content = edit != NULL ? ddc_xml_signature_message (edit->parts, error) : NULL;
  g_autoptr (GBytes) message = content != NULL ? ddc_content_bytes (content, error) : NULL;
  if (message == NULL)
    return NULL;
  if (draft->request->rehearsal)
    return g_bytes_ref (edit->file);
  if (draft->request->extension != NULL)
    ddc_extension_step (draft->request->extension, DDC_STEP_SIGNING);
  draft->value = ddc_signer_sign_xml (draft->request->signer, message, error);
  return draft->value != NULL ? ddc_xades_draft_render (draft, error) : NULL;
}
