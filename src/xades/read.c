/* From a ds:Signature to the validator's model. */
#include "xades/reading.h"

#include "base/bytes.h"
#include "base/error.h"
#include "base/i18n.h"
#include "crypto/digest.h"

#include <string.h>

DdcStamp *
ddc_xades_holdings (DdcXadesReading *reading, const xmlNode *element)
{
  DdcStamp *holdings = g_hash_table_lookup (reading->holdings, element);
  if (holdings == NULL)
    {
      g_autoptr (GBytes) nothing = g_bytes_new_static ("", 0);
      holdings = ddc_stamp_new (DDC_STAMP_ARCHIVE, nothing);
      g_hash_table_insert (reading->holdings, GSIZE_TO_POINTER ((gsize)element), holdings);
    }
  return holdings;
}

static void
add_object (DdcSignature *signature, const DdcXmlReference *reference)
{
  const DdcReference *stated = reference->stated;
  DdcReference *object = stated != NULL ? ddc_reference_new (stated->algorithm, stated->value)
                                        : ddc_reference_new (NULL, NULL);
  if (reference->octets != NULL)
    object->content = ddc_content_ref (reference->octets);
  if (reference->uri != NULL && *reference->uri != '\0')
    object->name = ddc_xml_reference_label (reference);
  g_ptr_array_add (signature->basic->objects, object);
}

/* XMLDSig leaves a manifest to the application, so its entries do not decide whether the signature
 * is intact. They do decide the verdict, and the policy judges their algorithms. */
static void
read_entry (DdcSignature *signature, const DdcXmlReference *entry)
{
  g_autofree char *label = ddc_xml_reference_label (entry);
  g_autoptr (GError) error = NULL;
  if (entry->octets == NULL)
    ddc_signature_add_fault (signature, entry->status, "%s", entry->reason);
  else if (entry->stated->digest == NULL && !ddc_fail_algorithm (&error, entry->stated->algorithm))
    ddc_signature_add_fault (signature, DDC_STATUS_CRYPTO_CONSTRAINTS_FAILURE, "%s",
                             error->message);
  else if (ddc_xml_reference_has_digest (entry, entry->stated))
    add_object (signature, entry);
  else
    ddc_signature_add_fault (signature, DDC_STATUS_HASH_FAILURE,
                             _ ("The signed object \"%s\" has been changed since it was signed."),
                             label);
}

static void
read_signed_info (const DdcXmlSignature *parts, DdcSignature *signature)
{
  if (parts->malformed != NULL)
    ddc_signature_add_fault (signature, DDC_STATUS_FORMAT_FAILURE,
                             _ ("The element %s of the signature is malformed."), parts->malformed);
  for (guint i = 0; i < parts->references->len; i++)
    {
      const DdcXmlReference *reference = parts->references->pdata[i];
      add_object (signature, reference);
      if (reference->octets == NULL)
        ddc_signature_add_fault (signature, reference->status, "%s", reference->reason);
    }
  for (guint i = 0; i < parts->entries->len; i++)
    read_entry (signature, parts->entries->pdata[i]);
  if (parts->signed_info == NULL)
    return;

  g_autoptr (GError) error = NULL;
  DdcContent *message = ddc_xml_signature_message (parts, &error);
  if (message != NULL)
    signature->basic->message = ddc_content_ref (message);
  else
    ddc_signature_add_fault (signature, DDC_STATUS_SIG_CONSTRAINTS_FAILURE, "%s", error->message);
}

static gboolean
is_same_content (DdcContent *a, DdcContent *b)
{
  if (a == NULL || b == NULL || a == b || ddc_content_size (a) != ddc_content_size (b))
    return a != NULL && a == b;
  const DdcDigest *digest = ddc_digest_by_name ("sha256");
  g_autoptr (GBytes) left = ddc_digest_content (digest, a, NULL);
  g_autoptr (GBytes) right = ddc_digest_content (digest, b, NULL);
  return left != NULL && right != NULL && g_bytes_equal (left, right);
}

/* Whether REFERENCE signs the user's document: the very bytes, or the same XML. */
static gboolean
is_named_document (DdcScope *scope, const DdcXmlReference *reference)
{
  DdcContent *named = scope->sources.document;
  if (!ddc_xml_reference_is_data (reference))
    return FALSE;
  DdcContent *payload = ddc_xml_reference_payload (scope, reference);
  if (is_same_content (named, payload))
    return TRUE;
  if (payload == NULL || reference->selected == NULL || reference->text_only)
    return FALSE;

  DdcContent *both[] = { named, payload };
  for (gsize i = 0; i < G_N_ELEMENTS (both); i++)
    {
      const DdcXml *xml = ddc_scope_parse (scope, both[i], NULL);
      if (xml == NULL)
        return FALSE;
      g_autoptr (DdcNodeSet) set = ddc_node_set_new (xml, (xmlNode *)xml->doc, FALSE);
      both[i] = ddc_scope_keep (scope, ddc_node_set_canonicalize (set, NULL, &scope->budget, NULL));
    }
  return is_same_content (both[0], both[1]);
}

static void
check_named_document (const DdcXmlSignature *parts, DdcSignature *signature)
{
  for (guint i = 0; i < parts->all->len; i++)
    if (is_named_document (parts->scope, parts->all->pdata[i]))
      return;
  ddc_signature_add_fault (signature, DDC_STATUS_HASH_FAILURE, "%s",
                           _ ("The document is not the one that was signed, or has been changed "
                              "since."));
}

static void
note_main_document (DdcXadesReader *reader, const DdcXmlSignature *parts)
{
  reader->first_value = parts->value;
  for (guint i = 0; i < parts->all->len; i++)
    {
      const DdcXmlReference *reference = parts->all->pdata[i];
      if (!ddc_xml_reference_is_data (reference))
        continue;
      if (ddc_xml_reference_packaging (reference) != DDC_XADES_ENVELOPED)
        reader->main_content = ddc_xml_reference_payload (reader->scope, reference);
      reader->main_element = ddc_xml_reference_target (reference);
      return;
    }
}

/* A report names one document, and lists the signers under it. */
static void
check_main_document (const DdcXadesReader *reader, const DdcXmlSignature *parts,
                     DdcSignature *signature)
{
  for (guint i = 0; i < parts->all->len; i++)
    {
      const DdcXmlReference *reference = parts->all->pdata[i];
      if (is_same_content (reader->main_content,
                           ddc_xml_reference_payload (reader->scope, reference)))
        return;
    }
  if (!ddc_xml_signature_signs (parts, reader->main_element)
      && !ddc_xml_signature_signs (parts, reader->first_value))
    ddc_signature_add_fault (signature, DDC_STATUS_SIG_CONSTRAINTS_FAILURE, "%s",
                             _ ("This signature is over another document than the first signature "
                                "in the file."));
}

static void
check_document (DdcXadesReader *reader, const DdcXmlSignature *parts, DdcSignature *signature)
{
  if (reader->scope->sources.document != NULL)
    check_named_document (parts, signature);
  else if (reader->signature_count == 1)
    note_main_document (reader, parts);
  else if (reader->main_content != NULL)
    check_main_document (reader, parts, signature);
}

static void
check_ids (const DdcXml *xml, DdcSignature *signature)
{
  if (xml->double_id == NULL)
    return;
  g_autofree char *shown = ddc_text_printable (xml->double_id);
  ddc_signature_add_fault (signature, DDC_STATUS_FORMAT_FAILURE,
                           _ ("Several elements have the Id \"%s\", so there is no telling which "
                              "one is meant."),
                           shown);
}

DdcSignature *
ddc_xades_read_signature (DdcXadesReader *reader, xmlNode *element, const DdcXadesReading *parent)
{
  g_autoptr (DdcXmlSignature) parts = ddc_xml_signature_new (reader->scope, element);
  g_autoptr (GHashTable) holdings =
    g_hash_table_new_full (NULL, NULL, NULL, (GDestroyNotify)ddc_stamp_free);
  g_autoptr (GPtrArray) stamp_elements = g_ptr_array_new ();
  DdcSignature *signature = ddc_signature_new (DDC_FORMAT_XADES);
  DdcXadesReading reading = { reader,    parts,
                              signature, parent != NULL ? parent->depth + 1 : 0,
                              holdings,  stamp_elements };
  reader->signature_count++;

  check_ids (reader->scope->xml, signature);
  read_signed_info (parts, signature);
  ddc_xml_coverage_add (reader->coverage, parts, signature, parent != NULL);
  if (parent == NULL)
    check_document (reader, parts, signature);
  if (parent != NULL && !ddc_xml_signature_signs (parts, parent->parts->value))
    ddc_signature_add_fault (signature, DDC_STATUS_FORMAT_FAILURE, "%s",
                             _ ("The countersignature does not sign the signature that holds it."));

  ddc_xades_read_key (&reading);
  ddc_xades_read_properties (&reading);
  signature->level = ddc_xades_level (parts, signature);
  return signature;
}

GPtrArray *
ddc_xades_read_scope (DdcScope *scope, GError **error)
{
  g_autoptr (GPtrArray) elements = ddc_xml_signature_elements (scope->xml, error);
  if (elements == NULL)
    return NULL;

  g_autoptr (GPtrArray) signatures = ddc_signature_array_new ();
  g_autoptr (DdcXmlCoverage) coverage = ddc_xml_coverage_new ();
  DdcXadesReader reader = { scope, coverage };
  for (guint i = 0; i < elements->len && scope->budget.steps >= 0; i++)
    g_ptr_array_add (signatures, ddc_xades_read_signature (&reader, elements->pdata[i], NULL));
  if (!ddc_budget_spend (&scope->budget, 0, error))
    return NULL;
  ddc_xml_coverage_finish (coverage);
  return g_steal_pointer (&signatures);
}

GPtrArray *
ddc_xades_read (GBytes *file, const DdcXadesSources *sources, GError **error)
{
  g_autoptr (DdcScope) scope = ddc_scope_new (file, sources, error);
  return scope != NULL ? ddc_xades_read_scope (scope, error) : NULL;
}

gboolean
ddc_xades_looks_like_xml (GBytes *file)
{
  return ddc_xml_text_starts_with_markup (file);
}

static gboolean
mentions (GBytes *text, const char *word)
{
  return memmem (ddc_bytes_data (text), g_bytes_get_size (text), word, strlen (word)) != NULL;
}

gboolean
ddc_xades_detect (GBytes *file)
{
  if (!ddc_xades_looks_like_xml (file))
    return FALSE;
  DdcXmlText text = { 0 };
  if (g_bytes_get_size (file) <= DDC_XADES_SIZE_LIMIT)
    ddc_xml_text_decode (&text, file, NULL);
  GBytes *searched = text.text != NULL ? text.text : file;
  gboolean likely = mentions (searched, "SignedInfo") && mentions (searched, DDC_NS_DSIG);
  ddc_xml_text_clear (&text);

  g_autoptr (DdcXml) xml = likely ? ddc_xml_parse (file, NULL) : NULL;
  return xml != NULL ? ddc_xml_find ((xmlNode *)xml->doc, DDC_IN_DSIG, "Signature") != NULL
                     : likely;
}

GPtrArray *
ddc_xades_read_embedded (GBytes *file, const char *name, const DdcXadesSources *sources,
                         GError **error)
{
  if (!ddc_xades_detect (file))
    return ddc_signature_array_new ();
  GPtrArray *signatures = ddc_xades_read (file, sources, error);
  g_autofree char *shown = ddc_text_printable (name);
  for (guint i = 0; signatures != NULL && i < signatures->len; i++)
    {
      DdcSignature *signature = signatures->pdata[i];
      g_autofree char *part = signature->covers;
      signature->covers = g_strdup_printf (_ ("in the embedded XML \"%s\": %s"), shown, part);
      g_ptr_array_add (signature->warnings,
                       g_strdup (_ ("This signature covers XML data inside the PDF. It does not "
                                    "cover the pages.")));
    }
  return signatures;
}
