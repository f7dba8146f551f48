/* First signatures, further ones and countersignatures: what each covers, and where it goes. */
#include "xades/draft.h"

#include "base/error.h"
#include "base/i18n.h"
#include "xades/markup.h"
#include "xades/reading.h"

#include <string.h>

/* These leave room in a file of the largest size for base64 and for validation data. */
#define ENVELOPING_LIMIT ((guint64)80 << 20)
#define ENVELOPED_LIMIT ((guint64)110 << 20)

#define TYPE_OBJECT DDC_NS_DSIG "Object"

gboolean
ddc_xades_check_request (const DdcClaims *claims, DdcLevel level, GError **error)
{
  const char *const texts[] = { claims->country, claims->location, claims->role, claims->mime_type,
                                claims->policy_url };
  const char *fault = NULL;
  if (!ddc_claims_check (claims, error))
    return FALSE;
  for (gsize i = 0; i < G_N_ELEMENTS (texts); i++)
    if (texts[i] != NULL && !ddc_markup_can_hold (texts[i]))
      fault = _ ("A text to be signed has control characters, which XML cannot hold.");

  if (claims->reason != NULL || claims->content_hint != NULL || claims->content_identifier != NULL
      || claims->content_reference != NULL)
    fault = _ ("XAdES has no place for a reason, or for a content hint, identifier or reference.");
  else if (level == DDC_LEVEL_CARD)
    fault = _ ("The level \"card\" is not a level of XAdES.");
  else if (level == DDC_LEVEL_E_EPES && claims->policy_oid == NULL)
    fault = _ ("The level e-epes needs a signature policy.");
  else if (level == DDC_LEVEL_E_BES && claims->policy_oid != NULL)
    fault = _ ("With a signature policy the level is e-epes, not e-bes.");
  return fault == NULL || ddc_fail (error, DDC_ERROR_USAGE, "%s", fault);
}

static gboolean
fail_too_large (GError **error, guint64 limit)
{
  return ddc_fail (error, DDC_ERROR_INPUT,
                   _ ("An XML signature cannot share a file with more than %u MiB of data. Make a "
                      "detached one."),
                   (guint)(limit >> 20));
}

static DdcScope *
open_host (const DdcXadesObject *object, GError **error)
{
  if (ddc_content_size (object->content) > ENVELOPED_LIMIT)
    {
      fail_too_large (error, ENVELOPED_LIMIT);
      return NULL;
    }
  g_autoptr (GBytes) file = ddc_content_bytes (object->content, error);
  g_autoptr (DdcScope) scope = file != NULL ? ddc_scope_new (file, NULL, error) : NULL;
  if (scope == NULL)
    return NULL;

  xmlNode *top = (xmlNode *)scope->xml->doc;
  g_autofree char *id = ddc_text_printable (scope->xml->double_id);
  if (scope->xml->double_id != NULL)
    ddc_fail (
      error, DDC_ERROR_INPUT,
      _ ("Several elements have the Id \"%s\", so a signature cannot be put into this XML."), id);
  else if (ddc_xml_find (top, DDC_IN_DSIG, "Signature") != NULL)
    ddc_fail (error, DDC_ERROR_USAGE, "%s",
              _ ("The XML is signed already; it can only gain a further signer."));
  else
    return g_steal_pointer (&scope);
  return NULL;
}

gboolean
ddc_xades_check_object (const DdcXadesObject *object, DdcXadesPackaging packaging, GError **error)
{
  if (packaging != DDC_XADES_ENVELOPED)
    return packaging == DDC_XADES_DETACHED || ddc_content_size (object->content) <= ENVELOPING_LIMIT
           || fail_too_large (error, ENVELOPING_LIMIT);
  g_autoptr (DdcScope) scope = open_host (object, error);
  return scope != NULL
         && ddc_scope_canonical (scope, (xmlNode *)scope->xml->doc, NULL, error) != NULL;
}

typedef struct
{
  const DdcXadesObject *objects;
  guint count;
} Objects;

static DdcContent *
find_object (const char *name, gpointer data)
{
  const Objects *given = data;
  for (guint i = 0; i < given->count; i++)
    {
      g_autofree char *own = g_strdelimit (g_strdup (given->objects[i].name), "\\", '/');
      if (g_str_equal (own, name))
        return ddc_content_ref (given->objects[i].content);
    }
  return NULL;
}

static gboolean
check_objects (const DdcXadesRequest *request, const Objects *given, GError **error)
{
  guint64 size = 0;
  g_autoptr (GHashTable) names = g_hash_table_new (g_str_hash, g_str_equal);
  for (guint i = 0; i < given->count; i++)
    {
      size += ddc_content_size (given->objects[i].content);
      if (!g_hash_table_add (names, given->objects[i].name))
        return ddc_fail (error, DDC_ERROR_USAGE, "%s",
                         _ ("Documents under one signature must have different names."));
    }
  return request->packaging != DDC_XADES_ENVELOPING || size <= ENVELOPING_LIMIT
         || fail_too_large (error, ENVELOPING_LIMIT);
}

static void
describe_item (DdcXadesDraft *draft, DdcXadesItem *item, const char *name, const char *mime_type)
{
  gboolean is_xml =
    item->take == DDC_TAKE_ALL_BUT_SELF || item->take == DDC_TAKE_ALL_BUT_SIGNATURES;
  if (draft->request->claims.mime_type != NULL)
    mime_type = draft->request->claims.mime_type;
  if (mime_type == NULL)
    mime_type = is_xml ? "text/xml" : "application/octet-stream";
  item->mime_type = g_strdup (mime_type);
  if (name != NULL)
    item->name = ddc_markup_can_hold (name) ? g_strdup (name) : ddc_text_printable (name);
}

static gboolean
add_object (DdcXadesDraft *draft, const DdcXadesObject *object, GError **error)
{
  DdcXadesPackaging packaging = draft->request->packaging;
  DdcXadesItem *item = NULL;
  if (packaging == DDC_XADES_ENVELOPED && draft->items->len == 0)
    item = ddc_xades_draft_add (draft, "", DDC_TAKE_ALL_BUT_SELF);
  else if (packaging == DDC_XADES_ENVELOPING)
    {
      g_autofree char *uri = g_strdup_printf ("#%s-object-%u", draft->id, draft->items->len + 1);
      item = ddc_xades_draft_add (draft, uri, DDC_TAKE_ELEMENT);
      item->type = TYPE_OBJECT;
      item->embedded = ddc_content_bytes (object->content, error);
      if (item->embedded == NULL)
        return FALSE;
    }
  else
    {
      g_autofree char *uri = g_uri_escape_string (object->name, "/", FALSE);
      item = ddc_xades_draft_add (draft, uri, DDC_TAKE_FILE);
    }
  item->stamped = object->stamped;
  describe_item (draft, item, item->embedded != NULL ? object->name : NULL, object->mime_type);
  return TRUE;
}

GBytes *
ddc_xades_sign (const DdcXadesRequest *request, const DdcXadesObject *objects, guint count,
                GError **error)
{
  g_return_val_if_fail (count > 0, NULL);
  Objects given = { objects, count };
  DdcXadesSources sources = { .find = find_object, .find_data = &given };
  g_autoptr (DdcScope) host = NULL;
  g_autoptr (DdcXadesDraft) draft = ddc_xades_draft_new (request, &sources, error);
  if (draft == NULL || !check_objects (request, &given, error))
    return NULL;

  if (request->packaging == DDC_XADES_ENVELOPED)
    {
      host = open_host (&objects[0], error);
      if (host == NULL)
        return NULL;
      draft->host = host->xml;
      draft->spot = (DdcXmlSpot){ xmlDocGetRootElement (host->xml->doc), DDC_XML_AT_END };
    }
  for (guint i = 0; i < count; i++)
    if (!add_object (draft, &objects[i], error))
      return NULL;
  return ddc_xades_draft_sign (draft, error);
}

static DdcTake
take_like (const DdcXmlSignature *first, const DdcXmlReference *reference)
{
  const xmlNode *target = ddc_xml_reference_target (reference);
  if (reference->file != NULL && (reference->uri == NULL || strchr (reference->uri, '#') == NULL))
    return DDC_TAKE_FILE;
  if (reference->text_only)
    return DDC_TAKE_BASE64;
  return ddc_xml_within (first->element, target) ? DDC_TAKE_ALL_BUT_SIGNATURES : DDC_TAKE_ELEMENT;
}

static gboolean
add_items_of (DdcXadesDraft *draft, const DdcXmlSignature *first, GError **error)
{
  for (guint i = 0; i < first->all->len; i++)
    {
      const DdcXmlReference *reference = first->all->pdata[i];
      if (!ddc_xml_reference_is_data (reference))
        continue;
      if (reference->octets == NULL)
        return ddc_fail (error, DDC_ERROR_INPUT, "%s", reference->reason);

      const xmlNode *format = ddc_xml_signature_format_of (first, reference);
      g_autofree char *name = ddc_xml_text (ddc_xml_child (format, DDC_IN_XADES, "Description"));
      g_autofree char *type = ddc_xml_text (ddc_xml_child (format, DDC_IN_XADES, "MimeType"));
      DdcXadesItem *item =
        ddc_xades_draft_add (draft, reference->uri, take_like (first, reference));
      if (ddc_xml_is (ddc_xml_reference_target (reference), DDC_IN_DSIG, "Object"))
        item->type = TYPE_OBJECT;
      describe_item (draft, item, name, type);
    }
  return draft->items->len > 0
         || ddc_fail (error, DDC_ERROR_INPUT, "%s",
                      _ ("The signature selects none of the document's content, so it vouches for "
                         "nothing."));
}

/* Tries the draft in its spot. INDEX, unless NULL, receives its place among the signatures. */
static gboolean
try_spot (const DdcXadesDraft *draft, const GPtrArray *before, guint *index, GError **error)
{
  g_autoptr (DdcXadesEdit) trial = ddc_xades_draft_open (draft, error);
  const GPtrArray *after = trial != NULL ? ddc_xades_edit_signatures (trial, error) : NULL;
  if (after == NULL || !ddc_xades_check_unbroken (before, after, error))
    return FALSE;
  g_autoptr (GPtrArray) elements = ddc_xml_signature_elements (trial->scope->xml, NULL);
  g_ptr_array_find (elements, trial->parts->element, index);
  return TRUE;
}

/* An enveloped signature leaves out nothing but itself, so its own inside may be the only place for
 * another. No archive stamp covers the object that holds the properties. */
static DdcXmlSpot
spot_inside (const xmlNode *signature)
{
  DDC_XML_EACH (object, signature, DDC_IN_DSIG, "Object")
    if (ddc_xml_child (object, DDC_IN_XADES, "QualifyingProperties") != NULL)
      return (DdcXmlSpot){ object, DDC_XML_AT_END };
  return (DdcXmlSpot){ signature, DDC_XML_AT_END, "<ds:Object" DDC_XMLNS_DS ">", "</ds:Object>" };
}

/* A signature that is the root gets a new root around it, for the others to stand beside it. */
static DdcXml *
make_room (const DdcXadesEdit *edit, GError **error)
{
  gboolean is_root = edit->parts->element->parent->type == XML_DOCUMENT_NODE;
  g_autoptr (GBytes) file =
    is_root ? ddc_xml_wrap (edit->scope->xml, "Signatures", error) : g_bytes_ref (edit->file);
  return file != NULL ? ddc_xml_parse (file, error) : NULL;
}

GBytes *
ddc_xades_cosign (const DdcXadesRequest *request, GBytes *file, const DdcXadesSources *sources,
                  guint *index, GError **error)
{
  g_autoptr (DdcXadesEdit) edit = ddc_xades_edit_new (file, sources, 0, NULL, error);
  const GPtrArray *before = edit != NULL ? ddc_xades_edit_signatures (edit, error) : NULL;
  g_autoptr (DdcXml) host = before != NULL ? make_room (edit, error) : NULL;
  g_autoptr (DdcXadesDraft) draft =
    host != NULL ? ddc_xades_draft_new (request, sources, error) : NULL;
  if (draft == NULL || !add_items_of (draft, edit->parts, error))
    return NULL;

  g_autoptr (GPtrArray) elements = ddc_xml_signature_elements (host, NULL);
  const xmlNode *last = elements->pdata[elements->len - 1];
  const DdcXmlSpot spots[] = { { last, DDC_XML_AFTER },
                               spot_inside (last),
                               spot_inside (elements->pdata[0]) };
  draft->host = host;
  for (gsize i = 0; i < G_N_ELEMENTS (spots); i++)
    {
      draft->spot = spots[i];
      if (try_spot (draft, before, index, i + 1 == G_N_ELEMENTS (spots) ? error : NULL))
        return ddc_xades_draft_sign (draft, error);
    }
  return NULL;
}

/* The key has signed, so a service that fails costs the stamp and nothing more. */
static GBytes *
stamp_countersignature (const DdcXadesDraft *draft, GBytes *file)
{
  const DdcExtension *extension = draft->request->extension;
  if (extension == NULL || draft->request->rehearsal
      || ddc_level_rank (draft->request->level) < DDC_RANK_TIME)
    return g_bytes_ref (file);

  g_autoptr (GError) error = NULL;
  g_autoptr (DdcCertificate) signer =
    ddc_certificate_new (ddc_signer_certificate (draft->request->signer), NULL);
  g_autoptr (DdcXadesEdit) edit = ddc_xades_edit_new (file, draft->sources, 0, draft->id, &error);
  if (edit != NULL && ddc_xades_edit_stamp (edit, DDC_STAMP_SIGNATURE, extension, signer, &error))
    return g_bytes_ref (edit->file);
  g_autofree char *warning =
    g_strdup_printf (_ ("The countersignature has no time stamp. %s"), error->message);
  ddc_extension_warn (extension, warning);
  return g_bytes_ref (file);
}

GBytes *
ddc_xades_countersign (const DdcXadesRequest *request, GBytes *file, guint index,
                       const DdcXadesSources *sources, GError **error)
{
  g_return_val_if_fail (!request->manifest, NULL);
  g_autoptr (DdcXadesEdit) edit = ddc_xades_edit_new (file, sources, index, NULL, error);
  const GPtrArray *before = edit != NULL ? ddc_xades_edit_signatures (edit, error) : NULL;
  g_autoptr (DdcXadesDraft) draft =
    before != NULL ? ddc_xades_draft_new (request, sources, error) : NULL;
  if (draft == NULL || !ddc_xades_edit_end (edit, &draft->spot, error))
    return NULL;

  g_autofree char *opening = g_strconcat (draft->spot.before != NULL ? draft->spot.before : "",
                                          "<xades:CounterSignature" DDC_XMLNS_XADES ">", NULL);
  g_autofree char *closing = g_strconcat ("</xades:CounterSignature>", draft->spot.after, NULL);
  draft->host = edit->scope->xml;
  draft->spot.before = opening;
  draft->spot.after = closing;

  /* Giving the value an Id would break the stamps on it. */
  const char *id = ddc_xml_attribute (edit->parts->value, "Id");
  g_autofree char *uri = g_strconcat (id != NULL ? "#" : "", id, NULL);
  ddc_xades_draft_add (draft, uri, id != NULL ? DDC_TAKE_ELEMENT : DDC_TAKE_OUTER_VALUE)->type =
    DDC_TYPE_COUNTERSIGNED;
  g_autoptr (GBytes) bare =
    try_spot (draft, before, NULL, error) ? ddc_xades_draft_sign (draft, error) : NULL;
  return bare != NULL ? stamp_countersignature (draft, bare) : NULL;
}
