/* One SignerInfo and its attributes. */
#include "pki/cms.h"

#include "base/bytes.h"
#include "base/i18n.h"
#include "crypto/der-writer.h"

#define OID_ALGORITHM_PROTECTION "1.2.840.113549.1.9.52"
#define ATTRIBUTE_LIMIT 4096

DdcDer
ddc_attributes_find (const GArray *attributes, const char *oid)
{
  for (guint i = 0; i < attributes->len; i++)
    if (g_str_equal (g_array_index (attributes, DdcAttribute, i).oid, oid))
      return g_array_index (attributes, DdcAttribute, i).value;
  return (DdcDer){ 0 };
}

guint
ddc_attributes_count (const GArray *attributes, const char *oid)
{
  guint count = 0;
  for (guint i = 0; i < attributes->len; i++)
    count += g_str_equal (g_array_index (attributes, DdcAttribute, i).oid, oid) ? 1 : 0;
  return count;
}

static void
attribute_clear (DdcAttribute *attribute)
{
  g_free (attribute->oid);
}

static GArray *
read_attributes (const DdcDer *set)
{
  g_autoptr (GArray) attributes = g_array_new (FALSE, FALSE, sizeof (DdcAttribute));
  g_array_set_clear_func (attributes, (GDestroyNotify)attribute_clear);

  DdcDerIter iter = ddc_der_children (set);
  for (DdcAttribute attribute; ddc_der_take (&iter, DDC_TAG_SEQUENCE, &attribute.whole);)
    {
      DdcDerIter fields = ddc_der_children (&attribute.whole);
      DdcDer values;
      ddc_der_take (&fields, DDC_TAG_OID, &attribute.type);
      g_autofree char *oid = ddc_der_oid (&attribute.type);
      if (oid == NULL || !ddc_der_take (&fields, DDC_TAG_SET, &values) || !ddc_der_at_end (&fields))
        return NULL;

      for (DdcDerIter each = ddc_der_children (&values); ddc_der_next (&each, &attribute.value);)
        {
          if (attributes->len == ATTRIBUTE_LIMIT)
            return NULL;
          attribute.oid = g_strdup (oid);
          g_array_append_val (attributes, attribute);
        }
    }
  return ddc_der_at_end (&iter) ? g_steal_pointer (&attributes) : NULL;
}

DdcSignerInfo *
ddc_signer_info_new (const DdcDer *der)
{
  g_autoptr (DdcSignerInfo) info = g_new0 (DdcSignerInfo, 1);
  info->whole = *der;
  DdcDerIter iter = ddc_der_children (der);
  if (der->tag != DDC_TAG_SEQUENCE || !ddc_der_take (&iter, DDC_TAG_INTEGER, &info->version)
      || !(ddc_der_take (&iter, DDC_TAG_SEQUENCE, &info->sid)
           || ddc_der_take (&iter, DDC_TAG_CONTEXT_PRIMITIVE (0), &info->sid))
      || !ddc_der_take (&iter, DDC_TAG_SEQUENCE, &info->digest_algorithm))
    return NULL;
  ddc_der_take (&iter, DDC_TAG_CONTEXT (0), &info->signed_set);
  if (!ddc_der_take (&iter, DDC_TAG_SEQUENCE, &info->algorithm)
      || !ddc_der_next (&iter, &info->signature))
    return NULL;
  ddc_der_take (&iter, DDC_TAG_CONTEXT (1), &info->unsigned_set);

  info->value = ddc_der_octets (&info->signature);
  info->signed_attributes = read_attributes (&info->signed_set);
  info->unsigned_attributes = read_attributes (&info->unsigned_set);
  if (!ddc_der_at_end (&iter) || info->value == NULL || info->signed_attributes == NULL
      || info->unsigned_attributes == NULL)
    return NULL;
  return g_steal_pointer (&info);
}

void
ddc_signer_info_free (DdcSignerInfo *info)
{
  if (info == NULL)
    return;
  g_bytes_unref (info->value);
  g_clear_pointer (&info->signed_attributes, g_array_unref);
  g_clear_pointer (&info->unsigned_attributes, g_array_unref);
  g_free (info);
}

char *
ddc_identifier_oid (const DdcDer *identifier)
{
  DdcDer type = ddc_der_child (identifier, 0);
  char *oid = ddc_der_oid (&type);
  return oid != NULL ? oid : g_strdup ("");
}

static DdcReference *
reference_new (const DdcDer *identifier, const char *default_oid, const DdcDer *hash)
{
  g_autofree char *oid = ddc_identifier_oid (identifier);
  g_autoptr (GBytes) value = ddc_der_octets (hash);
  if (value == NULL)
    return NULL;
  return ddc_reference_new (identifier->start != NULL ? oid : default_oid, value);
}

DdcReference *
ddc_reference_from_other_hash (const DdcDer *hash)
{
  DdcDer identifier = ddc_der_child (hash, 0);
  DdcDer value = ddc_der_child (hash, 1);
  return reference_new (&identifier, DDC_OID_SHA1, hash->tag == DDC_TAG_SEQUENCE ? &value : hash);
}

DdcReference *
ddc_reference_from_certificate_id (const DdcDer *id, const char *default_oid)
{
  DdcDerIter iter = ddc_der_children (id);
  DdcDer first;
  DdcDer hash;
  ddc_der_take (&iter, DDC_TAG_SEQUENCE, &first);
  DdcReference *reference = NULL;
  if (ddc_der_take (&iter, DDC_TAG_OCTET_STRING, &hash))
    reference = reference_new (&first, default_oid, &hash);
  else
    reference = ddc_reference_from_other_hash (&first);

  DdcDer issuer_serial;
  if (reference == NULL || !ddc_der_take (&iter, DDC_TAG_SEQUENCE, &issuer_serial))
    return reference;
  DdcDer names = ddc_der_child (&issuer_serial, 0);
  DdcDer general_name = ddc_der_child (&names, 0);
  DdcDer name = ddc_der_child (&general_name, 0);
  DdcDer serial = ddc_der_child (&issuer_serial, 1);
  if (general_name.tag == DDC_TAG_CONTEXT (4))
    reference->issuer = ddc_der_bytes (&name);
  reference->serial = ddc_der_bytes (&serial);
  return reference;
}

/* RFC 5035, 5.4: the first identifier is the signer's. */
static gboolean
read_binding (const DdcSignerInfo *info, DdcBasicSignature *signature)
{
  DdcDer value = ddc_attributes_find (info->signed_attributes, DDC_OID_SIGNING_CERTIFICATE_V2);
  const char *default_oid = value.start != NULL ? DDC_OID_SHA256 : DDC_OID_SHA1;
  if (value.start == NULL)
    value = ddc_attributes_find (info->signed_attributes, DDC_OID_SIGNING_CERTIFICATE);
  if (value.start == NULL)
    return TRUE;

  DdcDer list = ddc_der_child (&value, 0);
  DdcDer first = ddc_der_child (&list, 0);
  DdcReference *binding = ddc_reference_from_certificate_id (&first, default_oid);
  if (binding != NULL)
    g_ptr_array_add (signature->bindings, binding);
  return binding != NULL;
}

/* As stored, and as DER if that differs: real signers have signed either. */
static void
read_message (const DdcSignerInfo *info, DdcBasicSignature *signature)
{
  guint8 *copy = g_memdup2 (info->signed_set.start, info->signed_set.size);
  copy[0] = DDC_TAG_SET;
  g_autoptr (GBytes) stored = g_bytes_new_take (copy, info->signed_set.size);
  signature->message = ddc_content_new (stored);

  g_autoptr (DdcDerWriter) writer = ddc_der_writer_new ();
  g_autoptr (GBytes) members = ddc_der_body (&info->signed_set);
  ddc_der_begin (writer, DDC_TAG_SET);
  ddc_der_put_raw (writer, members);
  ddc_der_end_sorted (writer);
  g_autoptr (GBytes) sorted = ddc_der_finish (writer);
  if (!g_bytes_equal (stored, sorted))
    signature->other_message = ddc_content_new (sorted);
}

/* Dropping the signed attributes of any signature and offering their encoding as the document
 * gives a signature that verifies, over bytes that the signer never meant to sign. */
static gboolean
looks_like_signed_attributes (const DdcContent *content)
{
  g_autoptr (GBytes) head = ddc_content_read (content, 0, 1, NULL);
  if (head == NULL || ddc_bytes_data (head)[0] != DDC_TAG_SET
      || ddc_content_size (content) > DDC_SIGNATURE_SIZE_LIMIT)
    return FALSE;

  g_autoptr (GBytes) bytes = ddc_content_bytes (content, NULL);
  DdcDer set;
  if (bytes == NULL || !ddc_der_parse (bytes, &set))
    return FALSE;
  g_autoptr (GArray) attributes = read_attributes (&set);
  return attributes != NULL && ddc_attributes_count (attributes, DDC_OID_MESSAGE_DIGEST) > 0;
}

static gboolean
same_algorithm (const DdcDer *a, const DdcDer *b)
{
  DdcDer first = ddc_der_child (a, 0);
  DdcDer second = ddc_der_child (b, 0);
  return ddc_der_equal (&first, &second);
}

static const char *
find_attribute_fault (const DdcSignerInfo *info, const DdcDer *type)
{
  static const char *const single[] = {
    DDC_OID_CONTENT_TYPE,           DDC_OID_MESSAGE_DIGEST,   DDC_OID_SIGNING_CERTIFICATE,
    DDC_OID_SIGNING_CERTIFICATE_V2, OID_ALGORITHM_PROTECTION, DDC_OID_SIGNING_TIME,
  };
  const GArray *attributes = info->signed_attributes;
  for (gsize i = 0; i < G_N_ELEMENTS (single); i++)
    if (ddc_attributes_count (attributes, single[i]) > 1)
      return _ ("A signed attribute that may appear only once is repeated.");

  DdcDer signed_type = ddc_attributes_find (attributes, DDC_OID_CONTENT_TYPE);
  if (type != NULL && !ddc_der_equal (&signed_type, type))
    return _ ("The type of the content is not the type that was signed.");

  /* RFC 6211 */
  DdcDer protection = ddc_attributes_find (attributes, OID_ALGORITHM_PROTECTION);
  DdcDer digest = ddc_der_child (&protection, 0);
  DdcDer algorithm = ddc_der_child (&protection, 1);
  if (protection.start != NULL
      && !(same_algorithm (&digest, &info->digest_algorithm)
           && same_algorithm (&algorithm, &info->algorithm)))
    return _ ("The algorithms are not those that the signed attributes name.");
  return NULL;
}

DdcBasicSignature *
ddc_signer_info_basic (const DdcSignerInfo *info, const DdcDer *type, DdcContent *content,
                       const char **fault)
{
  DdcBasicSignature *signature = ddc_basic_signature_new ();
  DdcDer issuer = ddc_der_child (&info->sid, 0);
  DdcDer serial = ddc_der_child (&info->sid, 1);
  if (info->sid.tag == DDC_TAG_SEQUENCE)
    {
      signature->issuer = ddc_der_bytes (&issuer);
      signature->serial = ddc_der_bytes (&serial);
    }
  else
    signature->key_id = ddc_der_body (&info->sid);
  signature->algorithm = ddc_der_bytes (&info->algorithm);
  signature->digest_oid = ddc_identifier_oid (&info->digest_algorithm);
  signature->value = g_bytes_ref (info->value);

  *fault = NULL;
  if (info->signed_set.start == NULL)
    {
      signature->message = content != NULL ? ddc_content_ref (content) : NULL;
      if ((type != NULL && !ddc_der_is_oid (type, DDC_OID_DATA))
          || (content != NULL && looks_like_signed_attributes (content)))
        *fault = _ ("The signed attributes are missing.");
      return signature;
    }

  /* Without a readable message-digest the value is empty, which no document matches. */
  DdcDer stated = ddc_attributes_find (info->signed_attributes, DDC_OID_MESSAGE_DIGEST);
  g_autoptr (GBytes) digest = ddc_der_octets (&stated);
  DdcReference *object = ddc_reference_new (signature->digest_oid, digest);
  object->content = content != NULL ? ddc_content_ref (content) : NULL;
  g_ptr_array_add (signature->objects, object);
  read_message (info, signature);

  *fault = read_binding (info, signature)
             ? find_attribute_fault (info, type)
             : _ ("The attribute that names the signer's certificate is malformed.");
  return signature;
}
